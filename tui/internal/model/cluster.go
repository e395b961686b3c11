package model

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

// Cluster is a status, arranged by shard.
type Cluster struct {
	sandbox.Status
	// Members are in the order of their slots, each primary before its
	// replicas, so that a shard keeps its place through a failover.
	Members []Member
	// Map gives each slot to the claim with the greatest configEpoch.
	Map SlotMap
	// Voters are the primaries that hold slots in Map.
	Voters []int

	index map[int]int
}

// Member is a node or a guest, with what the others make of it.
type Member struct {
	sandbox.NodeStatus
	Guest bool
	// Follows reports whether it is listed under its primary.
	Follows bool
	// Isolated reports whether a partition keeps it from most of the voters.
	Isolated bool
	// Suspected and Failed report whether it is flagged PFAIL or FAIL. The
	// isolated suspect everybody, so their word counts only against each other,
	// and so it is for a while after they are back and still held failed.
	Suspected, Failed bool
	// ReplacedBy is the primary that has taken this primary's slots, if one has.
	// Tied reports whether that only claims them too, in the same configEpoch.
	ReplacedBy int
	Tied       bool
}

// Silent reports whether most of the cluster cannot hear from the member.
func (m Member) Silent() bool { return m.State != sandbox.Running || m.Isolated }

// Primary returns the port of a replica's primary, or a primary's own.
func (m Member) Primary() int {
	if m.ReplicaOf != nil {
		return *m.ReplicaOf
	}
	return m.Port
}

// Member returns the member with a port.
func (c Cluster) Member(port int) (Member, bool) {
	i, ok := c.index[port]
	if !ok {
		return Member{}, false
	}
	return c.Members[i], true
}

// Majority returns how many of the voters are more than half.
func (c Cluster) Majority() int { return len(c.Voters)/2 + 1 }

func newCluster(status sandbox.Status, successor func(port int) int) Cluster {
	c := Cluster{Status: status}
	for _, n := range status.Nodes {
		c.Members = append(c.Members, Member{NodeStatus: n})
	}
	for _, g := range status.Guests {
		c.Members = append(c.Members, Member{Guest: true, Failed: g.Failed, NodeStatus: sandbox.NodeStatus{
			Port: g.Port, Addr: g.Addr, ID: g.ID, State: sandbox.Running, ClusterOK: true, LinkUp: true,
			Role: g.Role, ReplicaOf: g.ReplicaOf, ConfigEpoch: g.ConfigEpoch, Slots: g.Slots,
		}})
	}
	c.reindex()
	claims := make([]claim, len(c.Members))
	for i, m := range c.Members {
		claims[i] = claim{owner: m.Port, epoch: m.ConfigEpoch, slots: m.Slots}
	}
	c.Map = newSlotMap(claims)
	c.Voters = c.Map.owners()
	c.judge(successor)
	c.Map = c.Map.marked(c.unserved, c.openSlots())
	c.arrange()
	return c
}

func (c *Cluster) reindex() {
	c.index = make(map[int]int, len(c.Members))
	for i, m := range c.Members {
		c.index[m.Port] = i
	}
}

func (c *Cluster) judge(successor func(port int) int) {
	for i := range c.Members {
		m := &c.Members[i]
		cut := len(among(m.CutFrom, c.Voters))
		m.Isolated = cut > 0 && len(c.Voters)-cut < c.Majority()
		switch {
		case m.Role != node.Primary || slices.Contains(c.Voters, m.Port):
		case len(m.Slots) > 0:
			m.ReplacedBy = c.Map.At(m.Slots[0][0]).Owner
			m.Tied = c.Members[c.index[m.ReplacedBy]].ConfigEpoch == m.ConfigEpoch
		case m.State == sandbox.Down:
			m.ReplacedBy = successor(m.Port)
		}
	}
	for i := range c.Members {
		m := &c.Members[i]
		credible := func(port int) bool {
			accuser := c.Members[c.index[port]]
			return m.Isolated && accuser.Isolated || !accuser.Isolated && len(accuser.FailBy) == 0
		}
		m.Failed = m.Failed || slices.ContainsFunc(m.FailBy, credible)
		m.Suspected = slices.ContainsFunc(m.PFailBy, credible)
	}
}

// Accusers returns the voters that flag a member PFAIL or FAIL.
func (c Cluster) Accusers(m Member) []int {
	return among(slices.Concat(m.PFailBy, m.FailBy), c.Voters)
}

func (c Cluster) unserved(owner int) bool {
	m, _ := c.Member(owner)
	return m.State != sandbox.Running || m.Failed
}

func (c Cluster) openSlots() (open []int) {
	for _, m := range c.Members {
		for _, o := range slices.Concat(m.Migrating, m.Importing) {
			open = append(open, o.Slot)
		}
	}
	for _, m := range c.Migrations {
		for _, r := range m.Slots {
			for n := r[0]; n <= r[1]; n++ {
				open = append(open, n)
			}
		}
	}
	return open
}

// SlotsInFlight counts the slots that are moving atomically from or to a member.
func (c Cluster) SlotsInFlight(port int) (count int) {
	for _, m := range c.Migrations {
		for _, r := range m.Slots {
			if m.From == port || m.To == port {
				count += r.Len()
			}
		}
	}
	return count
}

func (c *Cluster) arrange() {
	firstSlot := map[int]int{}
	for _, run := range slices.Backward(c.Map) {
		firstSlot[run.Owner] = run.Range[0]
	}
	places := map[int][]int{}
	for i := range c.Members {
		m := &c.Members[i]
		head, known := c.Member(m.Primary())
		if m.Follows = known && m.ReplicaOf != nil && head.ReplicaOf == nil; !m.Follows {
			head = *m
		}
		first, serves := firstSlot[cmp.Or(head.ReplacedBy, head.Port)]
		if !serves {
			first = slot.Count
		}
		places[m.Port] = []int{first, head.ReplacedBy, head.Port}
		if m.Follows {
			places[m.Port] = append(places[m.Port], m.Port)
		}
	}
	slices.SortStableFunc(c.Members, func(a, b Member) int { return slices.Compare(places[a.Port], places[b.Port]) })
	c.reindex()
}

// among returns the ports that are also in a sorted list.
func among(ports, sorted []int) (both []int) {
	for _, port := range ports {
		if _, found := slices.BinarySearch(sorted, port); found {
			both = append(both, port)
		}
	}
	return both
}
