package cluster

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A node may be pinged by one that it has yet to learn of. The next frame on that
// link shows whose it is. But in a large cluster gossip makes pings needless, so
// that may never come, and the peer would seem not to have dialled at all.

// stranger is an inbound link whose first ping came from an unknown node.
type stranger struct {
	id   bus.ID
	link *link
}

func (s *State) noteStranger(l *link, f *bus.Frame) {
	if f.Type == bus.Ping && !l.greeted {
		s.strangers = append(s.strangers, stranger{f.Sender, l})
	}
}

// recogniseStranger gives a new peer the link that it dialled before it was known.
func (s *State) recogniseStranger(n *Node) {
	if n.in != nil || !s.isLarge() {
		return
	}
	if at := slices.IndexFunc(s.strangers, func(st stranger) bool { return st.id == n.id }); at >= 0 {
		s.adoptInbound(s.strangers[at].link, n)
	}
}

// forgetStranger is called when a link gets a node, or ends without one.
func (s *State) forgetStranger(l *link) {
	if s.strangers = slices.DeleteFunc(s.strangers, func(st stranger) bool { return st.link == l }); len(s.strangers) == 0 {
		s.strangers = nil
	}
}
