package store

import "slices"

// References says what the removal of an entry has to do with the groups that refer to it.
type References uint8

// The choices.
const (
	// KeepReferences leaves the entry pending wherever it is.
	KeepReferences References = iota
	// DropReferences ends its deliveries in every group.
	DropReferences
	// AwaitReferences keeps the entry until every group has read and acknowledged it.
	AwaitReferences
)

// Release prepares for an entry's removal, and reports whether that may go ahead.
func (s *Stream) Release(id StreamID, references References) bool {
	for group := range s.Groups() {
		switch {
		case references == DropReferences:
			group.Acknowledge(id)
		case references == AwaitReferences && (group.LastID.Before(id) || group.Pending.Get(id) != nil):
			return false
		}
	}
	return true
}

// trimEach is Trim where the groups have a say, so that entries go one by one, however approximate it is.
func (s *Stream) trimEach(t Trim) (removed int) {
	done := func(id StreamID) bool {
		if t.ByID {
			return !id.Before(t.MinID)
		}
		return int64(s.Len()) <= t.MaxLen
	}
	for node := s.nodes.edge(Head); node != nil; node = s.nodeAfter(node) {
		if t.Approximate && t.Limit > 0 && int64(removed+len(node.Entries)) > t.Limit {
			break
		}
		for _, entry := range slices.Clone(node.Entries) {
			if done(entry.ID) {
				return removed
			}
			if s.Release(entry.ID, t.References) {
				i, _ := node.search(entry.ID)
				node = s.remove(node, i, i+1)
				removed++
			}
		}
	}
	return removed
}

func (s *Stream) nodeAfter(node *StreamNode) (next *StreamNode) {
	if from, ok := node.Base.Next(); ok {
		next, _ = firstOf(s.nodes.ascend(from))
	}
	return next
}
