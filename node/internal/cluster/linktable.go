package cluster

// LinkID names a connection on the bus. One node never uses an ID twice, and a
// later link has a greater one.
type LinkID uint64

// placeBits are the low bits of an ID: far more than there can be sockets.
const placeBits = 24

// Place is a small number that no other open link has, so links can be kept in
// a slice. One that a batch frees is given out again only in a later step.
func (id LinkID) Place() int { return int(id & (1<<placeBits - 1)) }

// linkTable holds the open links, by place.
type linkTable struct {
	places []*link
	// free places can be given out, and those that are freed once the step has ended.
	free, freed []int
	added       LinkID
}

// get returns nil for a link that has ended.
func (t *linkTable) get(id LinkID) *link {
	if at := id.Place(); at < len(t.places) && t.places[at] != nil && t.places[at].id == id {
		return t.places[at]
	}
	return nil
}

// add gives a link its ID.
func (t *linkTable) add(l *link) {
	at := len(t.places)
	if last := len(t.free) - 1; last >= 0 {
		at, t.free = t.free[last], t.free[:last]
	} else {
		t.places = append(t.places, nil)
	}
	t.added++
	l.id, t.places[at] = t.added<<placeBits|LinkID(at), l
}

func (t *linkTable) remove(l *link) {
	if at := l.id.Place(); t.places[at] == l {
		t.places[at], t.freed = nil, append(t.freed, at)
	}
}

func (t *linkTable) endStep() { t.free, t.freed = append(t.free, t.freed...), nil }
