package store

import (
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// A group's lag is the number of entries ever added, less the number that it has
// read. Counting either way fails when an entry has been deleted from the
// middle, since a stream remembers only the highest such ID.

// UnknownPlace is a place that cannot be worked out.
const UnknownPlace = -1

// Place returns how many entries had been added up to and including an ID, or UnknownPlace.
func (s *Stream) Place(id StreamID) int64 {
	first, gone := s.FirstID(), s.Added-int64(s.Len())
	unbroken := s.MaxDeletedID.IsZero() || s.MaxDeletedID.Before(first)
	switch {
	case s.Added == 0:
		return 0
	case s.LastID.Before(id):
		return UnknownPlace
	case id == s.LastID, s.length == 0:
		return s.Added
	case unbroken && id.Before(first):
		return gone
	case unbroken && id == first:
		return gone + 1
	}
	return UnknownPlace
}

// placeAs is Place as a version has it.
func (s *Stream) placeAs(id StreamID, f flavor.Flavor) int64 {
	if f.Has(flavor.LastingGaps) && s.length > 0 && !id.IsZero() && id.Before(s.MaxDeletedID) {
		return UnknownPlace
	}
	return s.Place(id)
}

// hasGapFrom reports whether an entry at or above id was deleted from among those that remain,
// or where gaps last, from anywhere.
func (s *Stream) hasGapFrom(id StreamID, f flavor.Flavor) bool {
	gap := s.MaxDeletedID
	return s.length > 0 && !gap.IsZero() && !gap.Before(id) && (!gap.Before(s.FirstID()) || f.Has(flavor.LastingGaps))
}

// Advance moves the group on to the entry after its LastID.
func (g *Group) Advance(id StreamID, f flavor.Flavor) {
	skips := g.stream.hasGapFrom(id, f)
	if f.Has(flavor.TrimAwareLag) || f.Has(flavor.LastingGaps) {
		skips = g.stream.hasGapFrom(g.LastID, f) || g.LastID.Before(g.stream.FirstID())
	}
	if g.LastID = id; g.Read == UnknownPlace || skips {
		g.Read = g.stream.placeAs(id, f)
	} else {
		g.Read++
	}
}

// Lag returns how many entries the group has yet to read, if that can be told.
func (g *Group) Lag(f flavor.Flavor) (lag int64, known bool) {
	s, read := g.stream, g.Read
	if first := s.FirstID(); f.Has(flavor.TrimAwareLag) && (s.length == 0 || g.LastID.Before(first) && s.MaxDeletedID.Before(first)) {
		return int64(s.Len()), true
	}
	if read == UnknownPlace || s.Added == 0 || s.hasGapFrom(g.LastID, f) {
		read = s.placeAs(g.LastID, f)
	}
	return s.Added - read, read != UnknownPlace
}
