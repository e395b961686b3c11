package record

import (
	"cmp"
	"slices"
)

// The bounds of a recording, in about the bytes that it takes in memory. The
// routine has its own, so that an idle hour does not push a failover out.
const (
	mainBudget    = 12 << 20
	routineBudget = 2 << 20
)

// Recording is a history, or the part of one that is new to a reader. Applying
// its changes to a [Moment], in order, gives the cluster at each entry.
type Recording struct {
	Entries []Entry `json:"entries"`

	// main and routine are the weights of the first weighed entries.
	main, routine, weighed int
}

// Append adds later entries, and forgets the oldest that pass the bounds.
func (r *Recording) Append(entries ...Entry) {
	r.Entries = append(r.Entries, entries...)
	for ; r.weighed < len(r.Entries); r.weighed++ {
		// The first may stand for all that has been forgotten, and is always kept.
		if e := &r.Entries[r.weighed]; e.Routine {
			r.routine += e.weight()
		} else if r.weighed > 0 {
			r.main += e.weight()
		}
	}
	if r.main > mainBudget || r.routine > routineBudget {
		r.forget()
	}
}

// forget makes room for many more, so that it seldom has to.
func (r *Recording) forget() {
	const share = 4
	mainExcess, routineExcess := r.main-mainBudget*(share-1)/share, r.routine-routineBudget*(share-1)/share
	if r.main <= mainBudget {
		mainExcess = 0
	}
	first := 0
	if mainExcess > 0 {
		for first = 1; mainExcess > 0; first++ {
			if e := &r.Entries[first]; !e.Routine {
				mainExcess -= e.weight()
			}
		}
	}
	kept := append(make([]Entry, 0, len(r.Entries)), summary(r.Entries[:first])...)
	for _, e := range r.Entries[first:] {
		if e.Routine && routineExcess > 0 {
			routineExcess -= e.weight()
		} else {
			kept = append(kept, e)
		}
	}
	*r = Recording{Entries: kept}
	r.Append()
}

// summary returns one entry that leaves the same moment as some do, or none if they have no change.
func summary(entries []Entry) []Entry {
	var m Moment
	for _, e := range entries {
		if e.Change != nil {
			m.Apply(e.Change)
		}
	}
	if m.Status.Nodes == nil {
		return nil
	}
	whole, _ := new(Moment).changeTo(m)
	last := entries[len(entries)-1]
	return []Entry{{Seq: last.Seq, Time: last.Time, Change: whole}}
}

// after returns the entries whose Seq is greater than seq.
func (r *Recording) after(seq uint64) []Entry {
	at, found := slices.BinarySearchFunc(r.Entries, seq, func(e Entry, seq uint64) int { return cmp.Compare(e.Seq, seq) })
	if found {
		at++
	}
	return r.Entries[at:]
}

func (e *Entry) weight() int {
	const entry, event, frame, change, node, belief, pair, port = 100, 300, 400, 500, 450, 200, 16, 8
	weight := entry
	if e.Event != nil {
		weight += event + len(e.Event.Text) + pair*len(e.Event.Slots)
	}
	if f := e.Fields; f != nil {
		weight += frame + 2*pair*len(f.Entries) + pair*(len(f.Slots)+len(f.ClaimSlots))
	}
	if e.Change == nil {
		return weight
	}
	for _, n := range e.Change.Status.Nodes {
		weight += node + pair*(len(n.Slots)+len(n.Migrating)+len(n.Importing)) + port*(len(n.PFailBy)+len(n.FailBy)+len(n.CutFrom)) + belief*len(n.Refusals)
	}
	for _, view := range e.Change.Views {
		for i := 0; view != nil && i < len(view.Beliefs); i++ {
			weight += belief + pair*len(view.Beliefs[i].Slots)
		}
	}
	return weight + change + belief*(len(e.Change.Status.Faults)+len(e.Change.Status.Injections)+len(e.Change.Status.Guests))
}
