package pattern

import "strings"

// Capture is a part of the subject, as offsets.
type Capture struct{ Start, End int }

// What a Capture has for an End if it is no span.
const (
	Position   = -1 // made by "()"
	Unfinished = -2 // its ")" is missing
)

// Matcher finds a pattern in a subject.
type Matcher struct {
	// Start, End and Captures describe the last match.
	Start, End int
	Captures   []Capture

	subject  string
	items    []item
	anchored bool
	fault    error // of the pattern, after its items
	work     func(steps int)
}

// New returns a matcher that reports its effort to work, which may panic to end
// it. Unless anchors is set, a "^" at the start is an ordinary byte.
func New(pattern string, anchors bool, subject string, work func(steps int)) *Matcher {
	pattern, _, _ = strings.Cut(pattern, "\x00") // to Lua 5.1 it is a C string
	p := parser{rest: pattern}
	anchored := anchors && p.take("^")
	p.parse()
	return &Matcher{
		Captures: make([]Capture, p.captures),
		subject:  subject, items: p.items, anchored: anchored, fault: p.fault, work: work,
	}
}

// Anchored reports whether a match can start only where the search does.
func (m *Matcher) Anchored() bool { return m.anchored }

const noMatch = -1

// Find looks for the first match that starts at or after an offset.
func (m *Matcher) Find(offset int) (found bool, err error) {
	for m.Start = offset; m.Start <= len(m.subject); m.Start++ {
		if m.End = m.match(m.items, m.Start); m.End != noMatch {
			return m.fault == nil, m.fault
		}
		if m.anchored {
			break
		}
	}
	return false, nil
}

// match returns the end of a match of the items that starts at the given offset.
func (m *Matcher) match(items []item, at int) int {
	for i := range items {
		m.work(1)
		switch it, rest := &items[i], items[i+1:]; it.kind {
		case optional, longest:
			return m.greedily(it, rest, at)
		case shortest:
			return m.reluctantly(it, rest, at)
		default:
			if at = m.step(it, at); at == noMatch {
				return noMatch
			}
		}
	}
	return at
}

func (m *Matcher) accepts(it *item, at int) bool {
	return at < len(m.subject) && it.set.has(m.subject[at])
}

// bytesPerStep is how many bytes a tight loop gets through in one step of work.
const bytesPerStep = 16

func (m *Matcher) greedily(it *item, rest []item, at int) int {
	reach := at
	for m.accepts(it, reach) && (it.kind == longest || reach == at) {
		reach++
	}
	for m.work((reach - at) / bytesPerStep); reach >= at; reach-- {
		if end := m.match(rest, reach); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (m *Matcher) reluctantly(it *item, rest []item, at int) int {
	for ; ; at++ {
		if end := m.match(rest, at); end != noMatch || !m.accepts(it, at) {
			return end
		}
	}
}

// step matches an item that leaves no choice.
func (m *Matcher) step(it *item, at int) int {
	ok := true
	switch it.kind {
	case one:
		ok, at = m.accepts(it, at), at+1
	case open:
		m.Captures[it.capture] = Capture{at, Unfinished}
	case position:
		m.Captures[it.capture] = Capture{at, Position}
	case shut:
		m.Captures[it.capture].End = at
	case reference:
		return m.again(m.Captures[it.capture], at)
	case balanced:
		return m.balance(it.pair[0], it.pair[1], at)
	case frontier:
		ok = !it.set.has(m.byteAt(at-1)) && it.set.has(m.byteAt(at))
	case end:
		ok = at == len(m.subject)
	}
	if !ok {
		return noMatch
	}
	return at
}

// byteAt is 0 beyond the ends.
func (m *Matcher) byteAt(at int) byte {
	if at < 0 || at >= len(m.subject) {
		return 0
	}
	return m.subject[at]
}

func (m *Matcher) again(earlier Capture, at int) int {
	if earlier.End == Position {
		return noMatch
	}
	text := m.subject[earlier.Start:earlier.End]
	if m.work(len(text) / bytesPerStep); !strings.HasPrefix(m.subject[at:], text) {
		return noMatch
	}
	return at + len(text)
}

func (m *Matcher) balance(opener, closer byte, at int) int {
	if at >= len(m.subject) || m.subject[at] != opener {
		return noMatch
	}
	for depth := 1; ; {
		if at++; at == len(m.subject) {
			return noMatch
		}
		m.work(1)
		switch m.subject[at] {
		case closer:
			if depth--; depth == 0 {
				return at + 1
			}
		case opener:
			depth++
		}
	}
}
