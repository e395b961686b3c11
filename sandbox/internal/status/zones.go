package status

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// FindAll is Find for a name that may stand for several nodes, as zone:a does.
func (s Status) FindAll(name string) ([]NodeStatus, error) {
	if zone, isZone := strings.CutPrefix(name, "zone:"); isZone {
		return s.findAllIn(zone)
	}
	n, err := s.Find(name)
	if err != nil {
		return nil, err
	}
	return []NodeStatus{n}, nil
}

// Zones returns the zones that have a node, in order.
func Zones(s Status) (zones []string) {
	for _, n := range s.Nodes {
		if n.Zone != "" && !slices.Contains(zones, n.Zone) {
			zones = append(zones, n.Zone)
		}
	}
	slices.Sort(zones)
	return zones
}

func (s Status) findAllIn(zone string) ([]NodeStatus, error) {
	switch zones := Zones(s); {
	case len(zones) == 0:
		return nil, fmt.Errorf("no node is in zone %q, as the cluster has no zones: start a new one with --zones a,b,c", zone)
	case !slices.Contains(zones, zone):
		return nil, fmt.Errorf("no node is in zone %q: give one of %s", zone, strings.Join(zones, ", "))
	}
	return slices.DeleteFunc(slices.Clone(s.Nodes), func(n NodeStatus) bool { return n.Zone != zone }), nil
}

func (s Status) findOnlyOneIn(zone string) (NodeStatus, error) {
	nodes, err := s.findAllIn(zone)
	if err != nil {
		return NodeStatus{}, err
	}
	if len(nodes) == 1 {
		return nodes[0], nil
	}
	var ports []int
	for _, n := range nodes {
		ports = append(ports, n.Port)
	}
	return NodeStatus{}, failure.Usagef("zone:%s has %d nodes, and one is wanted here: name one of %s", zone, len(nodes), words.List(ports))
}
