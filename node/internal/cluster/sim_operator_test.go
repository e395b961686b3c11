package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
)

// What clients, replication and an administrator do to a simulated cluster.

// write moves the offsets of the primaries that take writes.
func (s *simulation) write() {
	for _, m := range s.members {
		if s.isRunning(m) && m.Myself().IsPrimary() && m.OK() && !m.last.PauseWrites {
			m.stream.Offset += s.random.Int64N(100)
		}
	}
}

// isFed reports whether a replica's link to its primary works.
func (s *simulation) isFed(replica, primary *member) bool {
	if !s.isRunning(replica) || !s.isRunning(primary) || !primary.Myself().IsPrimary() {
		return false
	}
	followed := replica.Myself().Primary()
	return followed != nil && followed.Port() == primary.port &&
		s.isOver(max(s.heldUntil[primary.index()][replica.index()], s.heldUntil[replica.index()][primary.index()]))
}

func (s *simulation) catchUp(replica, primary *member) {
	if s.isFed(replica, primary) {
		primary.stream.Offset = max(primary.stream.Offset, 1)
		replica.stream = Replication{Offset: primary.stream.Offset, LastContact: s.now}
	}
}

// command reports whether a node is there to take a command, and takes it.
func (s *simulation) command(m *member, run func() error) (ok bool) {
	if s.isRunning(m) {
		m.step(func() { ok = run() == nil })
	}
	return ok
}

func (s *simulation) failOver(mode FailoverMode) bool {
	m := s.anyNode((*Node).IsReplica)
	return s.command(m, func() error { return m.Failover(mode) })
}

func (s *simulation) moveReplica() bool {
	m := s.anyNode((*Node).IsReplica)
	return s.command(m, func() error { return m.Replicate(pick(s.random, m.Runs()).Owner, false) })
}

// reshard moves a few slots as valkey-cli does, and like it stops at the first
// error. One reshard runs at a time.
func (s *simulation) reshard() bool {
	source, target := s.anyNode((*Node).Votes), s.anyNode((*Node).IsPrimary)
	if s.resharding || source == nil || source == target {
		return false
	}
	from, to := source.Myself().id.String(), target.Myself().id.String()
	ranges := source.Myself().Slots()
	chosen := pick(s.random, ranges)
	chosen[1] = min(chosen[1], chosen[0]+s.random.IntN(3))
	var steps []slotStep
	for slot := range (slotset.Set{chosen}).All() {
		assign := SlotChange{Slot: slot, Action: Assign, Node: to}
		steps = append(steps,
			slotStep{target, SlotChange{Slot: slot, Action: Importing, Node: from}},
			slotStep{source, SlotChange{Slot: slot, Action: Migrating, Node: to}},
			slotStep{target, assign},
			slotStep{source, assign})
	}
	s.note("slots %v are to move from %d to %d", chosen, source.port, target.port)
	s.resharding = true
	s.takeSteps(steps, pick(s.random, []time.Duration{time.Millisecond, 20 * time.Millisecond, s.timeout / 4}))
	return true
}

type slotStep struct {
	on *member
	SlotChange
}

func (s *simulation) takeSteps(steps []slotStep, pace time.Duration) {
	if len(steps) == 0 || s.isOver(s.calmAt) || !s.setSlot(steps[0].on, steps[0].SlotChange) {
		s.note("the reshard ends with %d steps left", len(steps))
		s.resharding = false
		return
	}
	s.after(s.upTo(pace), func() { s.takeSteps(steps[1:], pace) })
}

// setSlot has a primary's connected replicas make a change before it does.
func (s *simulation) setSlot(m *member, change SlotChange) bool {
	if !s.isRunning(m) || !m.Myself().IsPrimary() || m.CheckSlotChange(change) != nil {
		return false
	}
	s.note("%d is told SETSLOT %d %s", m.port, change.Slot, [...]string{"IMPORTING", "MIGRATING", "NODE"}[change.Action])
	for _, replica := range s.members {
		if s.isFed(replica, m) {
			s.command(replica, func() error { return replica.SetSlot(change) })
		}
	}
	if change.Action == Assign && change.Node == m.Myself().id.String() {
		s.imports[change.Slot] = imported{m, m.State}
	}
	return s.command(m, func() error { return m.SetSlot(change) })
}

// adopt gives slots that nobody claims to a primary, as valkey-cli --cluster fix does.
func (s *simulation) adopt(slots slotset.Set) {
	m := s.anyNode((*Node).Votes)
	s.note("%d is told to adopt slots %v", m.port, slots)
	for slot := range slots.All() {
		s.setSlot(m, SlotChange{Slot: slot, Action: Assign, Node: m.Myself().id.String()})
	}
	m.step(func() { m.BumpEpoch() })
}
