package status

import (
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Find returns the node that a name stands for, in any of the forms that package
// sandbox's documentation lists.
func (s Status) Find(name string) (NodeStatus, error) {
	form, rest, hasForm := strings.Cut(name, ":")
	switch {
	case !hasForm:
		return s.findByNumberOrID(name)
	case form == "key":
		return s.findOwner(slot.Of(rest))
	case form == "slot":
		n, err := strconv.Atoi(rest)
		if err != nil || n < 0 || n >= slot.Count {
			return NodeStatus{}, failure.Usagef("%q is not a slot: they go from 0 to %d", rest, slot.Count-1)
		}
		return s.findOwner(n)
	case form == "zone":
		return s.findOnlyOneIn(rest)
	case form == "replica-of":
		primary, err := s.Find(rest)
		if err != nil {
			return NodeStatus{}, err
		}
		return s.bestReplica(primary)
	}
	if n, found := s.findByAddr(name); found {
		return n, nil
	}
	return NodeStatus{}, s.unknownNode(name, words.Suggestion(form+":", []string{"key:", "slot:", "replica-of:", "zone:"}))
}

// findByAddr prefers an announced address, which may have another node's own port.
func (s Status) findByAddr(addr string) (NodeStatus, bool) {
	host, port := words.SplitAddr(addr)
	if i := slices.IndexFunc(s.Nodes, func(n NodeStatus) bool { return n.Addr == words.Addr(host, port) }); i >= 0 {
		return s.Nodes[i], true
	}
	n, found := s.Node(port)
	return n, found && (host == "localhost" || net.ParseIP(host).IsLoopback())
}

func (s Status) findByNumberOrID(name string) (NodeStatus, error) {
	// A mistyped port must not pick the node whose ID happens to start that way.
	const longestPort = len("65535")
	if number, err := strconv.Atoi(name); err == nil && len(name) <= longestPort {
		if n, ok := s.Node(number); ok {
			return n, nil
		}
		if 1 <= number && number <= len(s.Nodes) {
			return s.Nodes[number-1], nil
		}
		return NodeStatus{}, s.unknownNode(name, "")
	}
	var matches []NodeStatus
	for _, n := range s.Nodes {
		if name != "" && strings.HasPrefix(n.ID, strings.ToLower(name)) {
			matches = append(matches, n)
		}
	}
	switch len(matches) {
	case 0:
		return NodeStatus{}, s.unknownNode(name, "")
	case 1:
		return matches[0], nil
	}
	return NodeStatus{}, fmt.Errorf("the IDs of %d and %d both start with %s: give more of one", matches[0].Port, matches[1].Port, name)
}

func (s Status) unknownNode(name, hint string) error {
	var ports []int
	for _, n := range s.Nodes {
		ports = append(ports, n.Port)
	}
	for _, g := range s.Guests {
		if name == strconv.Itoa(g.Port) || name == g.Addr || name == g.ID {
			return fmt.Errorf("%s is a server from outside, which the sandbox does not run", g.Addr)
		}
	}
	if meant := s.meant(name); meant != "" {
		hint = "; did you mean " + meant + "?"
	} else if hint == "" {
		hint = fmt.Sprintf(": give a port (%s), a position (1-%d), an ID, key:KEY, slot:N or replica-of:NODE", words.Runs(ranges.Of(ports)), len(ports))
	}
	return fmt.Errorf("no node is named %q%s", name, hint)
}

// meant returns the one name that differs from a wrong one by a slip, or nothing.
func (s Status) meant(name string) string {
	for _, form := range []string{"key", "slot", "replica-of"} {
		if rest, ok := strings.CutPrefix(name, form); ok && len(rest) > 1 && strings.ContainsAny(rest[:1], "=;0123456789") {
			return form + ":" + strings.TrimLeft(rest, "=;")
		}
	}
	// A wrong last digit is as near to one port as to the next.
	var near []string
	for _, n := range s.Nodes {
		if port := strconv.Itoa(n.Port); levenshtein.ComputeDistance(name, port) == 1 {
			near = append(near, port)
		}
	}
	if len(near) != 1 {
		return ""
	}
	return near[0]
}

func (s Status) findOwner(n int) (NodeStatus, error) {
	port := s.ownerOf(n)
	switch owner, ours := s.Node(port); {
	case ours:
		return owner, nil
	case port != 0:
		return NodeStatus{}, fmt.Errorf("slot %d is served by %d, a server that the sandbox does not run", n, port)
	case !s.Formed:
		return NodeStatus{}, fmt.Errorf("no node serves slot %d: %w", n, failure.ErrUnformed)
	}
	return NodeStatus{}, fmt.Errorf("no node serves slot %d", n)
}

// ownerOf returns the port of the primary that serves a slot, or 0. Of two
// that claim it, that is the one with the greater configEpoch.
func (s Status) ownerOf(n int) (port int) {
	var best uint64
	claim := func(claimant int, epoch uint64, slots []slot.Range) {
		if ranges.Contain(slots, n) && (port == 0 || epoch > best) {
			port, best = claimant, epoch
		}
	}
	for _, c := range s.Nodes {
		claim(c.Port, c.ConfigEpoch, c.Slots)
	}
	for _, g := range s.Guests {
		claim(g.Port, g.ConfigEpoch, g.Slots)
	}
	return port
}

// bestReplica prefers one that is running, and then the one with the most data.
func (s Status) bestReplica(primary NodeStatus) (NodeStatus, error) {
	if primary.ReplicaOf != nil {
		return NodeStatus{}, fmt.Errorf("%d has no replica: it is itself a replica of %d", primary.Port, *primary.ReplicaOf)
	}
	replicas := s.replicasOf(primary.Port)
	if len(replicas) == 0 {
		return NodeStatus{}, fmt.Errorf("%d has no replica", primary.Port)
	}
	best := replicas[0]
	for _, r := range replicas[1:] {
		if r.State == Running && (best.State != Running || r.ReplicationOffset > best.ReplicationOffset) {
			best = r
		}
	}
	return best, nil
}

func (s Status) replicasOf(port int) []NodeStatus {
	return slices.DeleteFunc(slices.Clone(s.Nodes), func(n NodeStatus) bool { return n.ReplicaOf == nil || *n.ReplicaOf != port })
}
