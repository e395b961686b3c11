package status

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
)

const mostRedirects = 16

// FollowRedirects sends a command to a node, and on to wherever MOVED and ASK lead
// among the nodes of a status. send carries each hop, and the ASKING before one.
func FollowRedirects(s Status, n NodeStatus, args []string, send func(to NodeStatus, args ...string) (node.Reply, error)) (node.Reply, error) {
	var last node.Redirect
	for range mostRedirects + 1 {
		if last.Ask {
			if _, err := send(n, "ASKING"); err != nil {
				return node.Reply{}, err
			}
		}
		reply, err := send(n, args...)
		next, redirected := reply.Redirect()
		if !redirected {
			return reply, err
		}
		target, ours := redirectTarget(s, next)
		if !ours {
			return node.Reply{}, fmt.Errorf("cannot follow %s from %d: that is no node of the sandbox, so use a client such as valkey-cli -c", reply.Text, n.Port)
		}
		n, last = target, next
	}
	return node.Reply{}, fmt.Errorf("gave up after %d redirects, the last to %d: the nodes disagree on the slot, as status shows", mostRedirects, n.Port)
}

// redirectTarget goes by the address that a node announces, and else by its port, since it may have been given any host.
func redirectTarget(s Status, r node.Redirect) (NodeStatus, bool) {
	for _, n := range s.Nodes {
		if strings.NewReplacer("[", "", "]", "").Replace(n.Addr) == r.Addr {
			return n, true
		}
	}
	n, ours := s.Node(r.Port)
	return n, ours && !slices.ContainsFunc(s.Guests, func(g Guest) bool { return g.Addr == r.Addr })
}
