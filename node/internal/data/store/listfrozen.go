package store

import "slices"

// frozenRing is a list's ring as it was at one moment. It shares the cells with
// the list, which has it copy a page of them before it writes to one.
type frozenRing struct {
	cells []string
	head  int
	pages map[int][]string
	// earlier is another that shares the same cells.
	earlier *frozenRing
}

const ringPage = 256

func (l *List) freeze() *frozenRing {
	l.frozen = &frozenRing{cells: l.ring, head: l.head, pages: map[int][]string{}, earlier: l.frozen}
	return l.frozen
}

func (l *List) thaw(r *frozenRing) {
	for link := &l.frozen; *link != nil; link = &(*link).earlier {
		if *link == r {
			*link = r.earlier
			return
		}
	}
}

// keep is told of a cell that is about to change.
func (r *frozenRing) keep(cell int) {
	for page := cell / ringPage; r != nil; r = r.earlier {
		if r.pages[page] == nil {
			r.pages[page] = slices.Clone(r.cells[page*ringPage : min((page+1)*ringPage, len(r.cells))])
		}
	}
}

func (r *frozenRing) at(index int) string {
	cell := (r.head + index) % len(r.cells)
	if page := r.pages[cell/ringPage]; page != nil {
		return page[cell%ringPage]
	}
	return r.cells[cell]
}
