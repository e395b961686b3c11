package cluster

import "github.com/shardlab/shardlab/node/internal/wire/bus"

// Census counts the voters and their slots.
type Census struct {
	// Voters are the primaries that serve slots: the size of the cluster.
	Voters, Reachable int
	// Assigned counts the slots with an owner. Suspected and Failed count those
	// whose owner is flagged PFAIL and FAIL.
	Assigned, Suspected, Failed int
	// followers are the replicas whose primary is known.
	followers int
}

// censusEntry is what a node is counted as. The zero entry counts for nothing.
type censusEntry struct {
	slots          uint16
	flags          bus.Flags
	votes, follows bool
}

func (n *Node) censusEntry() censusEntry {
	return censusEntry{slots: uint16(n.slots.Count()), flags: n.flags, votes: n.Votes(), follows: n.primary != nil}
}

// add counts an entry once, or with a weight of -1 takes it back.
func (c *Census) add(e censusEntry, weight int) {
	slots := weight * int(e.slots)
	c.Assigned += slots
	switch {
	case e.flags.Has(bus.FlagFail):
		c.Failed += slots
	case e.flags.Has(bus.FlagPFail):
		c.Suspected += slots
	case e.votes:
		c.Reachable += weight
	}
	if e.votes {
		c.Voters += weight
	}
	if e.follows {
		c.followers += weight
	}
}

// recount goes with any change to a node's role, primary, slots or health. The
// census is asked for with each piece of news, so it is mended and not taken anew.
func (s *State) recount(n *Node) {
	if last := len(s.uncounted) - 1; last < 0 || s.uncounted[last] != n {
		s.uncounted = append(s.uncounted, n)
	}
}

// Census counts the voters and their slots as they are now.
func (s *State) Census() Census {
	for _, n := range s.uncounted {
		s.census.add(n.counted, -1)
		n.counted = n.censusEntry()
		s.census.add(n.counted, +1)
	}
	s.uncounted = s.uncounted[:0]
	return s.census
}

// Voters counts the primaries that serve slots, whether or not they have failed.
func (s *State) Voters() int { return s.Census().Voters }

func majority(voters int) int { return voters/2 + 1 }
