package survey

import (
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// readyNodes returns primaries 1 and 2, and 3, a replica of 1, all in agreement.
func readyNodes() []*Node {
	view := []node.Belief{
		{ID: "a", Port: 1, Role: node.Primary, Slots: []slot.Range{{0, 99}}, Online: true},
		{ID: "b", Port: 2, Role: node.Primary, Slots: []slot.Range{{100, slot.Count - 1}}, Online: true},
		{ID: "c", Port: 3, Role: node.Replica, PrimaryID: "a", Online: true},
	}
	var nodes []*Node
	for _, b := range view {
		nodes = append(nodes, &Node{Port: b.Port, State: status.Running, beliefs: slices.Clone(view), Snapshot: node.Snapshot{
			ID: b.ID, Role: b.Role, PrimaryID: b.PrimaryID, Slots: b.Slots, KnownNodes: len(view),
			ClusterOK: true, Writable: b.Role == node.Primary, LinkUp: b.Role == node.Replica,
		}})
	}
	return nodes
}

func TestReady(t *testing.T) {
	type nodes = []*Node
	everyoneBelieves := func(n nodes, b node.Belief) nodes {
		for _, observer := range n {
			observer.beliefs = append(slices.DeleteFunc(observer.beliefs, func(old node.Belief) bool { return old.ID == b.ID }), b)
		}
		return n
	}
	guestPrimary := func(n nodes, suspected bool) nodes {
		b := n[0].beliefs[1]
		b.PFail = suspected
		return everyoneBelieves(slices.Delete(n, 1, 2), b)
	}
	for _, test := range []struct {
		name   string
		change func(nodes) nodes
		want   string
	}{
		{"agreement", func(n nodes) nodes { return n }, ""},
		{"dead replica", func(n nodes) nodes { n[2].State, n[0].beliefs[2].Online = status.Down, false; return n }, ""},
		{"handshake", func(n nodes) nodes { return everyoneBelieves(n, node.Belief{ID: "x", Handshake: true}) }, ""},
		{"spare node", func(n nodes) nodes { return append(n, &Node{Port: 4, State: status.Running}) }, ""},
		{"guest primary", func(n nodes) nodes { return guestPrimary(n, false) }, ""},
		{"dead guest replica", func(n nodes) nodes { return everyoneBelieves(n, node.Belief{ID: "x", Role: node.Replica, Fail: true}) }, ""},

		{"ID without an address", func(n nodes) nodes { return everyoneBelieves(n, node.Belief{ID: "x", Role: node.Replica}) }, ""},
		{"busy node", func(n nodes) nodes { n[1].Busy = true; return n }, "2 is busy"},
		{"login refused", func(n nodes) nodes { n[2].LinkUp, n[2].LinkError = false, "NOAUTH"; return n }, "masterauth"},
		{"suspected guest primary", func(n nodes) nodes { return guestPrimary(n, true) }, "2, the primary of slots 100-16383, does not answer"},
		{"loading guest replica", func(n nodes) nodes { return everyoneBelieves(n, node.Belief{ID: "x", Port: 9, Role: node.Replica}) }, "replica 9 as online"},
		{"guest replica known to one", func(n nodes) nodes {
			n[0].beliefs = append(n[0].beliefs, node.Belief{ID: "x", Port: 9, Role: node.Replica, Online: true})
			return n
		}, "does not list replica 9"},
		{"guest's new role unheard", func(n nodes) nodes {
			everyoneBelieves(n, node.Belief{ID: "x", Port: 9, Role: node.Replica, PrimaryID: "b", Online: true})
			n[1].beliefs[3].Role, n[1].beliefs[3].PrimaryID = node.Primary, ""
			return n
		}, "do not agree on the role of 9"},
		{"dead primary", func(n nodes) nodes { n[1].State = status.Down; return n }, "is down"},
		{"paused primary", func(n nodes) nodes { n[0].State = status.Paused; return n }, "is paused"},
		{"all dead", func(n nodes) nodes {
			n[0].State, n[1].State, n[2].State = status.Down, status.Down, status.Down
			return n
		}, "no node is running"},
		{"state fail", func(n nodes) nodes { n[2].ClusterOK = false; return n }, "3 says cluster_state:fail"},
		{"no writes", func(n nodes) nodes { n[1].Writable = false; return n }, "2 takes no writes"},
		{"link down", func(n nodes) nodes { n[2].LinkUp = false; return n }, "3 is not in sync"},
		{"replica loading", func(n nodes) nodes { n[1].beliefs[2].Online = false; return n }, "2 does not list replica 3"},
		{"replica unknown", func(n nodes) nodes { n[1].beliefs = n[1].beliefs[:2]; return n }, "2 does not know replica 3"},
		{"stale role", func(n nodes) nodes { n[1].beliefs[2].PrimaryID = "b"; return n }, "new role of 3"},
		{"stale map", func(n nodes) nodes { n[2].beliefs[0].Slots = []slot.Range{{0, 98}}; return n }, "different slot maps"},
		{"stale owner", func(n nodes) nodes { n[1].Slots = nil; return n }, "which slots 2 serves, as no node claims slots 100-16383"},
		{"hole", func(n nodes) nodes {
			n[0].Slots = nil
			return everyoneBelieves(n, node.Belief{ID: "a", Role: node.Primary})
		}, "100 slots"},
		{"reset but not forgotten", func(n nodes) nodes {
			n[2].Snapshot = node.Snapshot{ID: "c", KnownNodes: 1}
			return n
		}, "3 says cluster_state:fail"},
	} {
		err := New(test.change(readyNodes())).Ready()
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.name, err, test.want)
		}
	}
}
