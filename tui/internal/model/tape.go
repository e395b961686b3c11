package model

import (
	"cmp"
	"slices"
	"time"

	"github.com/shardlab/shardlab/sandbox"
)

// aftermath is how long after a step its effects are taken to be part of it.
const aftermath = 20 * time.Millisecond

// Tape is the history as far as it has been heard, to be wound back and forth.
// A position on it is the Seq of an entry.
type Tape struct{ sandbox.Recording }

// Grain is what the tape stops at.
type Grain int

// The grains.
const (
	// ByFrame stops at each event, and at each frame or broadcast that is not a heartbeat without news.
	ByFrame Grain = iota
	ByEvent
)

// index returns that of the last entry at or before a position, or else 0.
func (t *Tape) index(position uint64) int {
	at, found := slices.BinarySearchFunc(t.Entries, position, func(e sandbox.Entry, seq uint64) int { return cmp.Compare(e.Seq, seq) })
	if !found {
		at--
	}
	return max(at, 0)
}

func (t *Tape) stopsAt(i int, grain Grain) bool {
	switch e := t.Entries[i]; {
	case e.Event != nil:
		return !movesClock(*e.Event)
	case grain == ByEvent || !isTelling(e):
		return false
	case i+1 < len(t.Entries) && t.Entries[i+1].Frame != nil:
		return !inOneBurst(e.Frame, t.Entries[i+1].Frame)
	}
	return true
}

// isTelling reports whether an entry is a frame, and not a heartbeat without news.
func isTelling(e sandbox.Entry) bool {
	return e.Frame != nil && (!e.Routine || !isHeartbeat(e.Frame.Type))
}

// End returns the last position, which is 0 while the tape is empty.
func (t *Tape) End() uint64 {
	if len(t.Entries) == 0 {
		return 0
	}
	return t.Entries[len(t.Entries)-1].Seq
}

// Wind returns the position that is some stops on from another, or back, or as many as there are.
func (t *Tape) Wind(from uint64, stops int, grain Grain) uint64 {
	direction := cmp.Compare(stops, 0)
	for i := t.index(from) + direction; stops != 0 && 0 <= i && i < len(t.Entries); i += direction {
		if t.stopsAt(i, grain) {
			from, stops = t.Entries[i].Seq, stops-direction
		}
	}
	return from
}

// WorldAt returns what was known at a position, once that step had taken effect.
func (t *Tape) WorldAt(position uint64) *World {
	w := new(World)
	if len(t.Entries) == 0 {
		return w
	}
	at := t.index(position)
	end, limit := at+1, t.Entries[at].Time.Add(aftermath)
	for ; end < len(t.Entries); end++ {
		if e := t.Entries[end]; e.Event != nil || isTelling(e) || e.Time.After(limit) {
			break
		}
	}
	w.Apply(Update{Entries: t.Entries[:end]})
	return w
}

// Cell is a stretch of a [Slider].
type Cell struct {
	// Position is its first action or else its last stop, and 0 if it has none.
	Position uint64
	Action   bool
}

// Slider is the tape's time in cells of equal length.
type Slider struct {
	Cells []Cell
	// At is the index of the cell that has a position, and Behind is how long that is before the end.
	At     int
	Behind time.Duration
}

// Slider divides a tape that is not empty.
func (t *Tape) Slider(position uint64, cells int) Slider {
	start, end, now := t.Entries[0].Time, t.Entries[len(t.Entries)-1].Time, t.Entries[t.index(position)].Time
	cellOf := func(at time.Time) int {
		return min(max(int(at.Sub(start).Seconds()/max(end.Sub(start), 1).Seconds()*float64(cells)), 0), cells-1)
	}
	s := Slider{Cells: make([]Cell, cells), At: cellOf(now), Behind: end.Sub(now)}
	for i, e := range t.Entries {
		if cell := &s.Cells[cellOf(e.Time)]; !cell.Action && t.stopsAt(i, ByEvent) {
			*cell = Cell{Position: e.Seq, Action: e.Event.Node == 0}
		}
	}
	return s
}

// Seek is Wind by frames, counting only the stops whose step is wanted. It reports false if there are none.
func (t *Tape) Seek(from uint64, stops int, wanted func(*Step) bool) (to uint64, found bool) {
	var w World
	var before, after []uint64
	for i, e := range t.Entries {
		if w.take(e); !t.stopsAt(i, ByFrame) || !wanted(w.Sequence.Latest) {
			continue
		}
		if e.Seq < from {
			before = append(before, e.Seq)
		} else if e.Seq > from {
			after = append(after, e.Seq)
		}
	}
	switch {
	case stops < 0 && before != nil:
		return before[max(len(before)+stops, 0)], true
	case stops > 0 && stops <= len(after):
		return after[stops-1], true
	}
	return 0, false
}

// LastAction returns the position of the newest action, or else the first.
func (t *Tape) LastAction() uint64 {
	for i, e := range slices.Backward(t.Entries) {
		if t.stopsAt(i, ByEvent) && e.Event.Node == 0 {
			return e.Seq
		}
	}
	return t.Entries[0].Seq
}
