package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// versionLines says which version the nodes are, and what they were sent that it lacks.
func versionLines(status sandbox.Status) []string {
	ports, lacking := map[string][]int{}, map[string]node.Lacking{}
	for _, n := range status.Nodes {
		ports[n.As] = append(ports[n.As], n.Port)
		for _, l := range n.Lacking {
			l.Count += lacking[l.Command].Count
			lacking[l.Command] = l
		}
	}
	versions := status.Versions()
	for i, version := range versions {
		if len(versions) > 1 {
			versions[i] += " on " + strings.Trim(fmt.Sprint(ports[version]), "[]")
		}
	}
	lines := []string{"Version: " + strings.Join(versions, "; ")}
	for _, command := range slices.Sorted(maps.Keys(lacking)) {
		l := lacking[command]
		lines = append(lines, fmt.Sprintf("Lacking: %s, which was sent %s: %s", command, input.Plural(int(l.Count), "time"), l.Advice))
	}
	return lines
}
