package store

// walk visits the items of a Dict as they were when it began, a few at a time,
// while the Dict goes on changing. It does what fork does for a real server: an
// item that is about to change is visited first. Whoever changes the Dict tells it.
type walk[V any] struct {
	visit func(*Item[V])
	// from is the position of the first item that it has yet to pass.
	from uint32
	// settled are items ahead of it that have been visited already, or are new.
	settled map[*Item[V]]struct{}
}

// change is what is happening to an item.
type change uint8

const (
	justAdded change = iota
	toBeModified
	toBeDeleted
)

func (w *walk[V]) passed(d *Dict[V], item *Item[V]) bool { return d.position(item.Key()) < w.from }

// note hears of a change to an item that the walk has not passed.
func (w *walk[V]) note(item *Item[V], what change) {
	if _, settled := w.settled[item]; !settled && what != justAdded {
		w.visit(item)
	}
	switch {
	case what == toBeDeleted:
		delete(w.settled, item)
	case w.settled == nil:
		w.settled = map[*Item[V]]struct{}{item: {}}
	default:
		w.settled[item] = struct{}{}
	}
}

// step passes about that many items, and reports whether it has reached the end.
// It then stands at the start again, for another Dict.
func (w *walk[V]) step(d *Dict[V], count int) (seen int, done bool) {
	w.from = d.Scan(w.from, count, func(item *Item[V]) {
		seen++
		if _, settled := w.settled[item]; settled {
			delete(w.settled, item)
		} else {
			w.visit(item)
		}
	})
	return seen, w.from == 0
}
