package record

import (
	"errors"
	"fmt"
	"math"

	"github.com/shardlab/shardlab/node/slot"
)

// maxMembers is several times the size of the largest sandbox.
const maxMembers = 4096

// checker holds a file's entries to what whoever draws them relies on.
type checker struct {
	seq   uint64
	ports map[int]bool
}

func (c *checker) next(e *Entry) error {
	if e.Seq <= c.seq {
		return fmt.Errorf("its seq, %d, does not follow %d", e.Seq, c.seq)
	}
	c.seq = e.Seq
	switch event, frame, change := e.Event != nil, e.Frame != nil, e.Change != nil; {
	case event && !frame && !change:
		return checkSlots(e.Event.Slots)
	case frame && !event && !change && e.Fields != nil && e.Skipped >= 0:
		return errors.Join(checkSlots(e.Fields.Slots), checkSlots(e.Fields.ClaimSlots))
	case change && !event && !frame:
		return c.change(e.Change)
	}
	return errors.New("it is not one event, frame or change")
}

func (c *checker) change(change *Change) error {
	if c.ports == nil {
		c.ports = map[int]bool{}
	}
	var sets [][]slot.Range
	for _, n := range change.Status.Nodes {
		if n.Port < 1 || n.Port > math.MaxUint16 {
			return fmt.Errorf("%d is not a port", n.Port)
		}
		c.ports[n.Port], sets = true, append(sets, n.Slots)
		for _, open := range append(n.Migrating[:len(n.Migrating):len(n.Migrating)], n.Importing...) {
			sets = append(sets, []slot.Range{{open.Slot, open.Slot}})
		}
	}
	for _, g := range change.Status.Guests {
		sets = append(sets, g.Slots)
	}
	for _, p := range change.Status.Problems {
		sets = append(sets, p.Slots)
	}
	for _, m := range change.Status.Migrations {
		sets = append(sets, m.Slots)
	}
	if r := change.Status.Reshard; r != nil {
		sets = append(sets, r.Slots)
	}
	for _, view := range change.Views {
		for i := 0; view != nil && i < len(view.Beliefs); i++ {
			sets = append(sets, view.Beliefs[i].Slots)
		}
	}
	if len(c.ports)+len(change.Status.Guests) > maxMembers {
		return fmt.Errorf("it has more than %d nodes", maxMembers)
	}
	for _, set := range sets {
		if err := checkSlots(set); err != nil {
			return err
		}
	}
	return nil
}

func checkSlots(ranges []slot.Range) error {
	for _, r := range ranges {
		if r[0] < 0 || r[0] > r[1] || r[1] >= slot.Count {
			return fmt.Errorf("%d-%d is not a range of slots", r[0], r[1])
		}
	}
	return nil
}
