package network

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// Faults is all that is wrong with a network. Nodes are named by client port.
type Faults struct {
	Partitions []Partition
	Delays     []Delay
}

// Partition silently cuts groups of nodes from each other and from the rest.
// The rest includes any server outside the sandbox.
type Partition struct {
	Groups [][]int
	// OneWay cuts only what the first group sends.
	OneWay bool
	// Clients cuts clients from the first group too.
	Clients bool
	// NoConnect leaves their attempts to connect unanswered. See [CheckNoConnect].
	NoConnect bool
	// Link leaves the rest in touch with every group.
	Link bool
}

// Delay slows what a node sends, and keeps it in order. Bus traffic is delayed
// in protocol time, and the rest in wall time. Delays on one node add up.
type Delay struct {
	Node int
	// By is the delay, give or take up to Jitter.
	By, Jitter time.Duration
	// On is the traffic affected. Empty means all.
	On []host.Traffic
}

// party is one end of a connection: a node's client port, or one of these.
type party int32

const (
	client        party = 0
	outsideServer party = -1
)

// rules is Faults in a form that is quick to consult. It never changes.
type rules struct {
	cuts   []cut
	delays map[party][]Delay
	// silent are the nodes whose client ports ignore attempts to connect.
	silent   []int
	replaced chan struct{}
}

type cut struct {
	group                 map[party]int // from 1, which leaves 0 for the rest
	oneWay, clients, link bool
}

func compile(faults Faults) *rules {
	r := &rules{delays: map[party][]Delay{}, replaced: make(chan struct{})}
	for _, p := range faults.Partitions {
		c := cut{group: map[party]int{}, oneWay: p.OneWay, clients: p.Clients, link: p.Link}
		for i, group := range p.Groups {
			for _, port := range group {
				c.group[party(port)] = i + 1
			}
		}
		r.cuts = append(r.cuts, c)
		if p.NoConnect {
			r.silent = append(r.silent, p.Groups[0]...)
		}
	}
	for _, d := range faults.Delays {
		r.delays[party(d.Node)] = append(r.delays[party(d.Node)], d)
	}
	return r
}

// blocks reports whether what one party sends fails to reach another.
func (r *rules) blocks(from, to party) bool {
	for _, c := range r.cuts {
		if c.blocks(from, to) {
			return true
		}
	}
	return false
}

func (c cut) blocks(from, to party) bool {
	const first = 1
	sender, receiver := c.group[from], c.group[to]
	switch {
	case sender == receiver, c.oneWay && sender != first:
		return false
	case from == client || to == client:
		return c.clients && (sender == first || receiver == first)
	}
	return !c.link || sender != 0 && receiver != 0
}

// delay returns the least and the most by which a party's traffic is delayed.
func (r *rules) delay(from party, traffic host.Traffic) (least, most time.Duration) {
	for _, d := range r.delays[from] {
		if len(d.On) == 0 || slices.Contains(d.On, traffic) {
			least += max(d.By-d.Jitter, 0)
			most += d.By + d.Jitter
		}
	}
	return least, most
}
