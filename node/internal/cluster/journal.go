package cluster

import (
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
)

// emit records a decision. Its text is a sentence whose subject, this node, is
// supplied here.
func (s *State) emit(e event.Event, format string, args ...any) {
	s.emitHeldMove()
	e.Time, e.Node = s.now.time(), s.myself.Port()
	e.Text = s.myself.String() + " " + fmt.Sprintf(format, args...)
	s.batch.Events = append(s.batch.Events, e)
}

// moveWindow is how long like moves are gathered into one event, after the
// first has been told at once. A reshard moves thousands of slots one by one.
const moveWindow = 250 * time.Millisecond

// move is a change of owner. from is nil if the slots had none.
type move struct {
	from, to *Node
	rule     event.Rule
	slots    slotset.Set
}

// moveJournal holds the latest kind of move, with the slots not yet told of.
type moveJournal struct {
	move
	until instant
}

func (s *State) noteMove(m move) {
	j := &s.moves
	// In a reshard, a command and a heartbeat race to bring the same news.
	if m.from == j.from && m.to == j.to && s.now < j.until {
		j.slots, j.rule = j.slots.Union(m.slots), m.rule
		return
	}
	s.emitHeldMove()
	*j = moveJournal{move: m, until: s.now.add(moveWindow)}
	s.emitHeldMove()
}

func (s *State) journalMoves() {
	if j := &s.moves; !j.slots.Empty() && s.reached(j.until) {
		s.emitHeldMove()
		j.until = s.now.add(moveWindow)
	}
}

func (s *State) emitHeldMove() {
	m := s.moves.move
	if m.slots.Empty() {
		return
	}
	s.moves.slots = nil
	if e := m.event(); m.to == s.myself {
		s.emit(e, "takes %s: %s", m.slots.Describe(), m.reason())
	} else {
		s.emit(e, "learns that %v serves %s: %s", m.to, m.slots.Describe(), m.reason())
	}
}

func (m move) event() event.Event {
	return event.Event{Kind: event.SlotsMoved, Peer: m.to.Port(), Epoch: m.to.configEpoch, Rule: m.rule, Slots: m.slots}
}

func (m move) reason() string {
	switch {
	case m.rule == event.ByCommand && m.from == nil:
		return "assigned by a command"
	case m.rule == event.ByCommand:
		return fmt.Sprintf("moved from %v by a command", m.from)
	case m.from == nil:
		return "there was no other claim"
	case m.rule == event.HigherEpoch:
		return fmt.Sprintf("its configEpoch %d beats %v's %d", m.to.configEpoch, m.from, m.from.configEpoch)
	default:
		return fmt.Sprintf("%v has given up its claim", m.from)
	}
}
