package explore

import (
	"slices"

	"github.com/shardlab/shardlab/node/input"
)

// crowd is how many keys of one command must differ in one word alone for that
// to count as an ID, as in user:ann, user:bob and so on.
const crowd = 8

// kind is a command's name and the pattern of its key.
type kind struct {
	// pattern is empty for a command with no key.
	command, pattern string
	writes           bool
	// skip counts the commands of other kinds that fit the pattern, and come first.
	skip int
	// copies is how often a run with no fault sends the very command that is hit.
	copies int
}

func (k *kind) fits(command string, keys []string) bool {
	return command == k.command && (k.pattern == "" || slices.ContainsFunc(keys, func(key string) bool { return input.Match(k.pattern, key) }))
}

// kindsOf returns the kinds in a run, in the order in which they came. Another run shows what lasts.
func kindsOf(run, other []sighting) (kinds []*kind) {
	sorter := newSorter(run, other)
	labels, otherLabels := sorter.label(run), sorter.label(other)
	known := map[label]bool{{}: true}
	for i, l := range labels {
		if known[l] {
			continue
		}
		known[l] = true
		k := &kind{command: l.command, pattern: l.pattern, writes: run[i].writes}
		// A count that changes from run to run would have the fault miss.
		if k.skip = k.count(run[:i]); k.skip > 0 {
			k.skip = min(k.skip, k.count(other[:max(slices.Index(otherLabels, l), 0)]))
		}
		for _, later := range run[i:] {
			if later.digest == run[i].digest {
				k.copies++
			}
		}
		kinds = append(kinds, k)
	}
	return kinds
}

func (k *kind) count(run []sighting) (fitting int) {
	for _, s := range run {
		if k.fits(s.command, s.keys) {
			fitting++
		}
	}
	return fitting
}

// label names a kind. It is zero for a command that is not explored.
type label struct{ command, pattern string }

// sorter finds patterns that hold for two runs, and so are likely to for the next.
type sorter struct {
	// words, shapes and cuts have, for each, a bit for each run that has it.
	words        map[string]int
	shapes, cuts map[label]int
	patterns     map[string]pattern // by key
	// siblings counts the shapes that a pattern with one more ID would merge.
	siblings map[label]int
}

const bothRuns = 0b11

func newSorter(runs ...[]sighting) *sorter {
	s := &sorter{words: map[string]int{}, shapes: map[label]int{}, cuts: map[label]int{}, patterns: map[string]pattern{}, siblings: map[label]int{}}
	for i, run := range runs {
		for _, seen := range run {
			for _, word := range wordsOf(seen.key) {
				s.words[word] |= 1 << i
			}
		}
	}
	for i, run := range runs {
		for _, seen := range run {
			p := s.pattern(seen.key)
			l := label{seen.command, p.String()}
			if s.shapes[l] == 0 && seen.explored {
				for _, open := range openings(p) {
					s.siblings[label{seen.command, open.String()}]++
				}
			}
			if s.shapes[l]&(1<<i) == 0 {
				for _, cut := range p.cuts() {
					s.cuts[label{seen.command, cut.String()}] |= 1 << i
				}
			}
			s.shapes[l] |= 1 << i
		}
	}
	return s
}

func (s *sorter) pattern(key string) pattern {
	if s.patterns[key] == nil {
		s.patterns[key] = patternOf(key, func(word string) bool { return s.words[word] == bothRuns })
	}
	return s.patterns[key]
}

// openings returns the pattern with each word in turn as an ID, but for the first, which names the key's purpose.
func openings(p pattern) (open []pattern) {
	for at := slices.IndexFunc(p, isWord) + 1; at < len(p); at++ {
		if isWord(p[at]) {
			open = append(open, p.opened(at))
		}
	}
	return open
}

func (s *sorter) label(run []sighting) []label {
	labels := make([]label, len(run))
	for i, seen := range run {
		if seen.explored {
			labels[i] = label{seen.command, s.glob(seen)}
		}
	}
	return labels
}

func (s *sorter) glob(seen sighting) string {
	if len(seen.keys) == 0 {
		return ""
	}
	p := s.pattern(seen.key)
	if s.shapes[label{seen.command, p.String()}] != bothRuns {
		for _, cut := range p.cuts() {
			if s.cuts[label{seen.command, cut.String()}] == bothRuns {
				return cut.String()
			}
		}
	}
	for _, open := range openings(p) {
		if s.siblings[label{seen.command, open.String()}] >= crowd {
			return open.String()
		}
	}
	return p.String()
}
