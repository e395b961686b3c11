package survey

import (
	"iter"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// LargeAbove is the size beyond which a cluster is dear to survey. Views cost the
// square of the size, so they are read only when asked for. And as most nodes
// agree, in a large cluster one view is read for all that have the same digest.
const LargeAbove = 128

// Views returns what each node that is not down believes, by port.
func (sv *Survey) Views() map[int][]node.Belief {
	views := map[int][]node.Belief{}
	for _, n := range sv.Nodes {
		if n.State != status.Down {
			views[n.Port] = n.View()
		}
	}
	return views
}

// Detach reads the views now, so that the nodes need never be asked again.
func (sv *Survey) Detach() {
	for _, n := range sv.Nodes {
		sv.speaker(n).View()
		n.ReadView, n.ReadDigest = nil, nil
	}
}

// speaker returns a node whose view stands for n's, as it differs only in its
// order and in Myself. It may be n.
func (sv *Survey) speaker(n *Node) *Node {
	if n.agreesWith != nil {
		return n.agreesWith
	}
	if len(sv.Nodes) <= LargeAbove || n.ReadDigest == nil || n.beliefs != nil {
		return n
	}
	digest, ok := n.ReadDigest()
	if first := sv.byDigest[digest]; ok && first != nil {
		n.agreesWith = first
		return first
	}
	n.View()
	if after, _ := n.ReadDigest(); ok && after == digest { // The node has run on meanwhile.
		sv.byDigest[digest] = n
	}
	return n
}

// distinctViews yields the views of some nodes, each with the first node that holds it.
func (sv *Survey) distinctViews(nodes []*Node) iter.Seq2[*Node, []node.Belief] {
	return func(yield func(*Node, []node.Belief) bool) {
		seen := map[*Node]bool{}
		for _, n := range nodes {
			speaker := sv.speaker(n)
			if !seen[speaker] && !yield(n, speaker.View()) {
				return
			}
			seen[speaker] = true
		}
	}
}

// View returns what the node believes.
func (n *Node) View() []node.Belief {
	switch {
	case n.beliefs != nil:
	case n.ReadView != nil:
		n.beliefs = n.ReadView()
	case n.agreesWith != nil:
		n.beliefs = slices.Clone(n.agreesWith.beliefs)
		for i := range n.beliefs {
			n.beliefs[i].Myself = n.beliefs[i].ID == n.ID
		}
	}
	return n.beliefs
}

// Belief returns what the node believes of the one with an ID, if it knows it.
func (n *Node) Belief(id string) (node.Belief, bool) {
	view := n.View()
	for i := range view {
		if view[i].ID == id && !view[i].Handshake {
			return view[i], true
		}
	}
	return node.Belief{}, false
}

// Knows reports whether the node has the one with an ID in its table.
func (n *Node) Knows(id string) bool {
	_, known := n.Belief(id)
	return known
}
