package reshard

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// Member is a node and what it says of itself, or last said.
type Member struct {
	Port int
	// As is its version of the server.
	As string
	// Unavailable is down or paused, or empty if the node is running.
	Unavailable status.State
	node.Snapshot
}

func (m *Member) runningPrimary() bool { return m.Unavailable == "" && m.Role == node.Primary }

// away is the error for needing a member that does not run. A paused one is waited for.
func (m *Member) away(part string) error {
	err := fmt.Errorf("%d, %s, is %s", m.Port, part, m.Unavailable)
	if m.Unavailable == status.Down {
		return wait.Hopeless(err)
	}
	return err
}

// Shard names a primary in a way that outlasts failovers, and nodes that come and go.
type Shard struct {
	ID string
	// Ports are those of its primary and then its replicas, at the time.
	Ports []int
}

// Port returns that of the node which was its primary.
func (s Shard) Port() int { return s.Ports[0] }

func (s Shard) String() string { return fmt.Sprint(s.Ports) }

// Equal reports whether two shards are named alike.
func (s Shard) Equal(other Shard) bool { return s.ID == other.ID && slices.Equal(s.Ports, other.Ports) }

// Move is one slot's journey.
type Move struct {
	Slot     int
	From, To Shard
}

// Survey is the cluster at one moment.
type Survey struct {
	members []Member
	owners  [slot.Count]*Member
	// serving are those that own a slot.
	serving []*Member
}

// NewSurvey works out who serves each slot, by the rule that the nodes go by:
// of the primaries that claim it, the one with the greatest configEpoch.
func NewSurvey(members []Member) *Survey {
	s := &Survey{members: members}
	for i := range members {
		m := &members[i]
		if m.Role != node.Primary {
			continue
		}
		for _, r := range m.Slots {
			for n := r[0]; n <= r[1]; n++ {
				if rival := s.owners[n]; rival == nil || rival.ConfigEpoch < m.ConfigEpoch {
					s.owners[n] = m
				}
			}
		}
	}
	for _, owner := range &s.owners {
		if owner != nil && !slices.Contains(s.serving, owner) {
			s.serving = append(s.serving, owner)
		}
	}
	return s
}

// Owner returns the port of the primary that serves a slot, or 0.
func (s *Survey) Owner(slot int) int {
	if s.owners[slot] == nil {
		return 0
	}
	return s.owners[slot].Port
}

// SlotsOf returns the slots that a node serves, in order.
func (s *Survey) SlotsOf(port int) (slots []int) {
	for n, owner := range &s.owners {
		if owner != nil && owner.Port == port {
			slots = append(slots, n)
		}
	}
	return slots
}

// Shard returns the shard of the primary with a port.
func (s *Survey) Shard(port int) Shard {
	shard := Shard{Ports: []int{port}}
	if primary := s.find(func(m *Member) bool { return m.Port == port }); primary != nil {
		shard.ID = primary.ShardID
		for _, m := range s.members {
			if m.Role == node.Replica && m.PrimaryID == primary.ID {
				shard.Ports = append(shard.Ports, m.Port)
			}
		}
	}
	return shard
}

// Open returns the moves that the nodes' open slots show to be under way.
func (s *Survey) Open() (moves []Move) {
	var open []int
	for _, m := range s.members {
		if m.runningPrimary() {
			for n := range m.Migrating {
				open = append(open, n)
			}
			for n := range m.Importing {
				open = append(open, n)
			}
		}
	}
	slices.Sort(open)
	for _, n := range slices.Compact(open) {
		move := Move{Slot: n, From: s.Shard(s.Owner(n))}
		move.To = move.From // unless it is open to somewhere, it only needs closing
		if importer := s.importer(n); importer != nil {
			move.To = s.Shard(importer.Port)
		}
		moves = append(moves, move)
	}
	return moves
}

// importer returns the primary that an open slot is going to, or nil. Either end
// is enough to tell, as a crash may have left only one of them open.
func (s *Survey) importer(slot int) *Member {
	owner := s.owners[slot]
	importer := s.find(func(m *Member) bool { return m != owner && m.runningPrimary() && m.Importing[slot] != "" })
	if importer == nil && owner != nil {
		importer = s.leader(s.withID(owner.Migrating[slot]))
	}
	if importer == owner {
		return nil
	}
	return importer
}

// primary returns the node that leads a shard now, or nil if it has left. A
// shard that has lost its ID, with its last slot, is looked for by its ports.
func (s *Survey) primary(shard Shard) *Member {
	inShard := func(m *Member) bool { return shard.ID != "" && m.ShardID == shard.ID }
	// A takeover by a replica that had not heard of some slots leaves two primaries with one ID.
	if i := slices.IndexFunc(s.serving, func(m *Member) bool { return m.Port == shard.Port() && inShard(m) }); i >= 0 {
		return s.serving[i]
	}
	if primary := s.newest(inShard); primary != nil {
		return primary
	}
	if primary := s.newest(func(m *Member) bool { return slices.Contains(shard.Ports, m.Port) }); primary != nil {
		return primary
	}
	return s.leader(s.find(func(m *Member) bool { return slices.Contains(shard.Ports, m.Port) }))
}

// newest returns the matching primary that has the greatest configEpoch, or nil.
func (s *Survey) newest(match func(*Member) bool) (primary *Member) {
	for i := range s.members {
		if m := &s.members[i]; m.Role == node.Primary && match(m) && (primary == nil || primary.ConfigEpoch < m.ConfigEpoch) {
			primary = m
		}
	}
	return primary
}

// Involves reports whether a node leads a shard that some moves leave or go to.
func (s *Survey) Involves(moves []Move, port int) bool {
	leads := func(shard Shard) bool { primary := s.primary(shard); return primary != nil && primary.Port == port }
	return slices.ContainsFunc(moves, func(move Move) bool { return leads(move.From) || leads(move.To) })
}

// leader returns a replica's primary, or any other node itself.
func (s *Survey) leader(m *Member) *Member {
	if m != nil && m.Role == node.Replica {
		return s.withID(m.PrimaryID)
	}
	return m
}

func (s *Survey) withID(id string) *Member {
	return s.find(func(m *Member) bool { return id != "" && m.ID == id })
}

func (s *Survey) find(match func(*Member) bool) *Member {
	for i := range s.members {
		if match(&s.members[i]) {
			return &s.members[i]
		}
	}
	return nil
}

// Leg is slots that go from one primary straight to another.
type Leg struct {
	Source, Target *Member
	Slots          []int
}

// Equal reports whether two legs, of any surveys, are the same slots between the same ports.
func (l Leg) Equal(other Leg) bool {
	return l.Source.Port == other.Source.Port && l.Target.Port == other.Target.Port && slices.Equal(l.Slots, other.Slots)
}

// Legs returns the next leg of every move that still needs one.
func (s *Survey) Legs(moves []Move) (legs []Leg, err error) {
	for moves = slices.Clone(moves); ; {
		next, err := s.nextLeg(moves)
		if err != nil || next.Slots == nil {
			return legs, err
		}
		legs, moves = append(legs, next), slices.DeleteFunc(moves, among(next.Slots))
	}
}

// nextLeg returns the first leg that the moves still need, which has no slots if
// they need none. Keys cannot flow against an open slot, so a slot that is open
// towards somewhere else goes there first.
func (s *Survey) nextLeg(moves []Move) (next Leg, err error) {
	for _, move := range moves {
		source, target := s.owners[move.Slot], s.importer(move.Slot)
		if target == nil {
			target = s.primary(move.To)
		}
		switch {
		case source == nil:
			return Leg{}, failure.Lasting("none of the sandbox's nodes serves slot %d", move.Slot)
		case source.Unavailable != "":
			return Leg{}, source.away(fmt.Sprint("which serves slot ", move.Slot))
		case target == nil:
			return Leg{}, failure.Lasting("%d, where slot %d is going, has left the sandbox", move.To.Port(), move.Slot)
		case target.Unavailable != "":
			return Leg{}, target.away(fmt.Sprintf("where slot %d is going", move.Slot))
		case source == target:
		case next.Slots == nil:
			next = Leg{source, target, []int{move.Slot}}
		case next.Source == source && next.Target == target:
			next.Slots = append(next.Slots, move.Slot)
		}
	}
	return next, nil
}

// Arrived counts the moves whose slot is where it is going, and is not leaving.
func (s *Survey) Arrived(moves []Move) (count int) {
	for _, move := range moves {
		if owner := s.owners[move.Slot]; owner != nil && owner == s.primary(move.To) && s.importer(move.Slot) == nil {
			count++
		}
	}
	return count
}

// Check returns what keeps the moves from being made now, or nil.
func (s *Survey) Check(moves []Move, severed func(a, b int) bool) error {
	next, err := s.nextLeg(moves)
	if err == nil && next.Slots != nil && severed(next.Source.Port, next.Target.Port) {
		return fmt.Errorf("a partition lies between %d and %d", next.Source.Port, next.Target.Port)
	}
	return err
}
