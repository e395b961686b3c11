// Package lineage keeps track of where a node's data came from, so that the
// node can tell which of the writes that it acknowledged another node lacks.
//
// A replication stream is a line of branches. A promotion or a restart starts a
// branch under a new replication ID, and offsets count on from the old one. Two
// nodes hold the same writes up to the point where their lines part.
package lineage

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// maxAncestors bounds how many branches back a node remembers.
const maxAncestors = 64

// Branch is a stretch of the stream under one replication ID.
type Branch struct {
	ID string
	// End is the last offset that the line took from it.
	End int64
}

// Line is a node's branches, newest first.
type Line []Branch

// Record is a node's place in the stream, and its own part in it.
type Record struct {
	ID        string
	Offset    int64
	Ancestors Line
	// Own are the writes that this node acknowledged as a primary.
	Own Tally
	// HandedOver is the offset up to which a later primary was seen to hold them.
	HandedOver int64
}

// NewID returns a replication ID.
func NewID(random *rand.Rand) string {
	return fmt.Sprintf("%016x%016x%08x", random.Uint64(), random.Uint64(), random.Uint32())
}

// ValidID reports whether id has the form of a replication ID.
func ValidID(id string) bool { return len(id) == 40 && strings.Trim(id, "0123456789abcdef") == "" }

// Line returns the current branch and its ancestors.
func (r *Record) Line() Line { return append(Line{{r.ID, r.Offset}}, r.Ancestors...) }

// Fork starts a new branch here.
func (r *Record) Fork(id string) {
	// A replica that has resumed knows of more than it has received.
	r.Ancestors = slices.Clone(r.Ancestors)
	for i := range r.Ancestors {
		r.Ancestors[i].End = min(r.Ancestors[i].End, r.Offset)
	}
	// An empty branch says nothing, and many restarts would crowd out the rest.
	if r.Offset > 0 && (len(r.Ancestors) == 0 || r.Offset > r.Ancestors[0].End) {
		r.Ancestors = r.Line()[:min(len(r.Ancestors)+1, maxAncestors)]
	}
	r.ID = id
}

// Adopt takes on a primary's line, at an offset. The two share everything up to
// parted, and the node's own writes beyond that are forgotten.
func (r *Record) Adopt(theirs Line, offset, parted int64) {
	ancestors := append(Line(nil), theirs[1:]...)
	// A real server tells of one ancestor at most. Ours make up for the rest, but
	// those that are newer than a shared one are no part of their line.
	ours := r.Line()
	shared := slices.IndexFunc(ours, func(b Branch) bool { return theirs.has(b.ID) })
	for _, branch := range ours[shared+1:] {
		if parted > 0 && branch.End <= parted && !theirs.has(branch.ID) {
			ancestors = append(ancestors, branch)
		}
	}
	r.ID, r.Offset, r.Ancestors = theirs[0].ID, offset, ancestors[:min(len(ancestors), maxAncestors)]
	r.Own.Truncate(parted)
	r.HandedOver = parted
}

// Parting returns the offset up to which two lines are the same, and whether
// they have any branch in common.
func (l Line) Parting(other Line) (offset int64, related bool) {
	for _, ours := range l {
		for _, theirs := range other {
			if ours.ID == theirs.ID {
				offset, related = max(offset, min(ours.End, theirs.End)), true
			}
		}
	}
	return offset, related
}

func (l Line) has(id string) bool {
	_, found := l.Parting(Line{{ID: id}})
	return found
}

// String writes the line as ParseLine reads it.
func (l Line) String() string {
	parts := make([]string, len(l))
	for i, branch := range l {
		parts[i] = branch.ID + "=" + strconv.FormatInt(branch.End, 10)
	}
	return strings.Join(parts, ",")
}

// ParseLine reads a line, which may be empty.
func ParseLine(text string) (line Line, ok bool) {
	if text == "" {
		return nil, true
	}
	for part := range strings.SplitSeq(text, ",") {
		id, digits, _ := strings.Cut(part, "=")
		end, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || end < 0 || !ValidID(id) || len(line) == maxAncestors {
			return nil, false
		}
		line = append(line, Branch{id, end})
	}
	return line, true
}
