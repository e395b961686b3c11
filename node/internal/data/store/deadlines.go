package store

import (
	"container/heap"
	"maps"
	"slices"
)

// deadlines has a time for each of some things, and knows which is first. The zero value is empty.
type deadlines[K comparable] struct {
	heap  []deadline[K]
	index map[K]int
}

type deadline[K comparable] struct {
	of K
	at int64
}

// get returns 0 for a thing that has no deadline.
func (d *deadlines[K]) get(of K) (at int64) {
	if i, found := d.index[of]; found {
		return d.heap[i].at
	}
	return 0
}

// first returns 0 if there is none.
func (d *deadlines[K]) first() (of K, at int64) {
	if len(d.heap) == 0 {
		return of, 0
	}
	return d.heap[0].of, d.heap[0].at
}

// set takes a deadline away if at is 0.
func (d *deadlines[K]) set(of K, at int64) {
	switch i, found := d.index[of]; {
	case found && at == 0:
		heap.Remove(d, i)
	case found:
		d.heap[i].at = at
		heap.Fix(d, i)
	case at != 0:
		heap.Push(d, deadline[K]{of, at})
	}
}

// before returns up to limit things whose deadline is before a time, in no order.
func (d *deadlines[K]) before(time int64, limit int) (due []K) {
	var visit func(i int)
	visit = func(i int) {
		if i < len(d.heap) && len(due) < limit && d.heap[i].at < time {
			due = append(due, d.heap[i].of)
			visit(2*i + 1)
			visit(2*i + 2)
		}
	}
	visit(0)
	return due
}

func (d *deadlines[K]) clone() deadlines[K] {
	return deadlines[K]{slices.Clone(d.heap), maps.Clone(d.index)}
}

func (d *deadlines[K]) Len() int { return len(d.heap) }

func (d *deadlines[K]) Less(i, j int) bool { return d.heap[i].at < d.heap[j].at }

func (d *deadlines[K]) Swap(i, j int) {
	d.heap[i], d.heap[j] = d.heap[j], d.heap[i]
	d.index[d.heap[i].of], d.index[d.heap[j].of] = i, j
}

func (d *deadlines[K]) Push(x any) {
	if d.index == nil {
		d.index = map[K]int{}
	}
	next := x.(deadline[K])
	d.index[next.of] = len(d.heap)
	d.heap = append(d.heap, next)
}

func (d *deadlines[K]) Pop() any {
	last := len(d.heap) - 1
	delete(d.index, d.heap[last].of)
	d.heap = slices.Delete(d.heap, last, last+1)
	return nil
}
