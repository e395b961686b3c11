package survey

import (
	"slices"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// largeCluster is a primary on port 1 and its replicas. A node's digest says
// what it believes of the primary.
type largeCluster struct {
	digests   map[int]uint64
	viewsRead int
	// beforeView is called as a view is about to be read.
	beforeView func()
}

const trusts, suspects, takesForReplica = 0, 1, 2

func (c *largeCluster) survey() *Survey {
	lines := []node.Belief{{ID: "1", Port: 1, Role: node.Primary, Slots: []slot.Range{{0, slot.Count - 1}}, Online: true}}
	for port := 2; port <= LargeAbove+1; port++ {
		lines = append(lines, node.Belief{ID: strconv.Itoa(port), Port: port, Role: node.Replica, PrimaryID: "1", Online: true})
	}
	var nodes []*Node
	for i, own := range lines {
		nodes = append(nodes, &Node{
			Port: own.Port, State: status.Running,
			Snapshot: node.Snapshot{
				ID: own.ID, Role: own.Role, PrimaryID: own.PrimaryID, Slots: own.Slots, KnownNodes: len(lines),
				ClusterOK: true, Writable: true, LinkUp: true,
			},
			ReadDigest: func() (uint64, bool) { return c.digests[own.Port], true },
			ReadView: func() []node.Belief {
				if c.viewsRead++; c.beforeView != nil {
					c.beforeView()
				}
				view := slices.Clone(lines)
				view[i].Myself, view[0].PFail = true, c.digests[own.Port] == suspects
				if c.digests[own.Port] == takesForReplica {
					view[0].Role = node.Replica
				}
				return view
			},
		})
	}
	return New(nodes)
}

func TestOneViewIsReadForAllTheNodesThatAgree(t *testing.T) {
	c := &largeCluster{digests: map[int]uint64{7: suspects, 90: suspects}}
	sv := c.survey()
	sv.Detach()
	sv = New(sv.Nodes)
	if got := sv.Describe(""); !got.Ready || !slices.Equal(got.Nodes[0].PFailBy, []int{7, 90}) {
		t.Errorf("not ready: %q; suspected by %v", got.NotReady, got.Nodes[0].PFailBy)
	}
	if view := sv.At(90).View(); !view[0].PFail || !view[89].Myself || view[6].Myself {
		t.Errorf("90 believes %+v", view)
	}
	if c.viewsRead != 2 {
		t.Errorf("%d views were read", c.viewsRead)
	}
}

func TestAViewThatChangesAsItIsReadStandsForNoOther(t *testing.T) {
	c := &largeCluster{digests: map[int]uint64{1: takesForReplica, 50: takesForReplica}}
	c.beforeView = func() { c.digests[1] = trusts }
	if err := c.survey().Ready(); err == nil || err.Error() != "50 has not heard of the new role of 1" {
		t.Errorf("got %v", err)
	}
}
