package sandbox

import (
	"github.com/shardlab/shardlab/node"
)

// survey is one look at every node. The nodes run on meanwhile.
type survey struct {
	// nodes are in the order of their ports.
	nodes []*sighting
	byID  map[string]*sighting
	// knownGuests is nil until guests has been called.
	knownGuests map[string]node.Belief
}

// sighting is one node in a survey. For a node that is down, the snapshot is its last.
type sighting struct {
	node.Snapshot
	member *member
	port   int
	state  State
	cause  string

	// readView is nil once beliefs has been filled, or if the node is down.
	readView func() []node.Belief
	beliefs  []node.Belief
}

func (s *Sandbox) survey() *survey {
	var nodes []*sighting
	for _, m := range s.allMembers() {
		nodes = append(nodes, m.look())
	}
	return newSurvey(nodes)
}

func newSurvey(nodes []*sighting) *survey {
	sv := &survey{nodes: nodes, byID: make(map[string]*sighting, len(nodes))}
	for _, n := range nodes {
		sv.byID[n.ID] = n
	}
	return sv
}

// of returns a member's sighting. One that has been removed is down.
func (sv *survey) of(m *member) *sighting {
	for _, n := range sv.nodes {
		if n.member == m {
			return n
		}
	}
	return &sighting{member: m, port: m.port, state: Down}
}

func (sv *survey) running() []*sighting {
	var running []*sighting
	for _, n := range sv.nodes {
		if n.state == Running {
			running = append(running, n)
		}
	}
	return running
}

// formed reports whether any node knows another or serves a slot.
func (sv *survey) formed() bool {
	for _, n := range sv.nodes {
		if !n.alone() {
			return true
		}
	}
	return false
}

func (n *sighting) alone() bool { return n.KnownNodes <= 1 && len(n.Slots) == 0 }

// view returns what the node believes. Views cost the square of the cluster's
// size, so they are read only when asked for.
func (n *sighting) view() []node.Belief {
	if n.readView != nil {
		n.beliefs, n.readView = n.readView(), nil
	}
	return n.beliefs
}

// belief returns what the node believes of the one with an ID, if it knows it.
func (n *sighting) belief(id string) (node.Belief, bool) {
	view := n.view()
	for i := range view {
		if view[i].ID == id && !view[i].Handshake {
			return view[i], true
		}
	}
	return node.Belief{}, false
}
