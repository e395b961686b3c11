package operate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
)

// PlanZones returns the zone of each node of a new cluster, by position. The
// primaries take the zones in turn, and a primary's replicas take the others in turn.
func PlanZones(nodes, replicas int, zones []string) (planned, notices []string) {
	if len(zones) == 0 {
		return nil, nil
	}
	planned = make([]string, nodes)
	for i := range planned {
		planned[i] = zones[i%len(zones)]
	}
	shards, _ := plan(nodes, replicas) // Nodes that can form no cluster have no replicas to place.
	for _, sh := range shards {
		others := slices.Concat(zones[sh.primary%len(zones)+1:], zones[:sh.primary%len(zones)])
		if len(others) == 0 && len(sh.replicas) > 0 {
			return planned, []string{"with one zone, no replica can be kept away from its primary"}
		}
		for i, position := range sh.replicas {
			planned[position] = others[i%len(others)]
		}
	}
	return planned, nil
}

// zoneFor returns the zone for a new replica of a primary, or for a new primary if that is 0.
// It is the one with fewest of the new node's like, and then with fewest nodes.
func (o *Operator) zoneFor(primary int) string {
	if len(o.Zones) == 0 {
		return ""
	}
	sv := o.Fleet.Survey()
	leader := sv.At(primary)
	crowding := func(zone string) []int {
		var leaders, like, all int
		for _, n := range sv.Nodes {
			switch {
			case n.Zone != zone:
				continue
			case n == leader:
				leaders++
			case primary == 0 && n.Role == node.Primary, primary != 0 && n.PrimaryID == leader.ID:
				like++
			}
			all++
		}
		return []int{leaders, like, all}
	}
	return slices.MinFunc(o.Zones, func(a, b string) int { return slices.Compare(crowding(a), crowding(b)) })
}

// resolveSources returns the nodes that a reshard takes from. A zone stands for its primaries, but for the target.
func (o *Operator) resolveSources(names []string, target int) (sources []int, err error) {
	for _, name := range names {
		ports, err := o.Fleet.Resolve(name)
		if err != nil {
			return nil, err
		}
		if strings.HasPrefix(name, "zone:") {
			ports = slices.DeleteFunc(ports, func(port int) bool { return port == target || requirePrimary(o.Fleet.Look(port)) != nil })
		}
		if len(ports) == 0 {
			return nil, fmt.Errorf("%s has no primary to take slots from", name)
		}
		sources = append(sources, slices.DeleteFunc(ports, func(port int) bool { return slices.Contains(sources, port) })...)
	}
	return sources, nil
}
