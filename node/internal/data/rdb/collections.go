package rdb

import (
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// Each layout is read as a sequence, and each type is built from a sequence, so
// the checks on a type hold whatever its layout.
type (
	elements   = iter.Seq[string]
	scores     = iter.Seq2[string, float64]
	packParser func(blob []byte) ([]string, error)
)

func (d *decoder) list(from elements) *store.List {
	list := store.NewList()
	for element := range from {
		list.Push(store.Tail, d.config, element)
	}
	return list
}

func (d *decoder) set(from elements) *store.Set {
	set := store.NewSet()
	for member := range readAhead(set, from, 1) {
		if !set.Add(member, d.config) {
			d.failf("duplicate set member %.64q", member)
		}
		d.makeRoom(set)
	}
	return set
}

func (d *decoder) hash(from elements) *store.Hash {
	hash := store.NewHash()
	for name, value := range d.pairs(readAhead(hash, from, 2)) {
		if !hash.Set(name, value, d.config) {
			d.failf("duplicate hash field %.64q", name)
		}
		d.makeRoom(hash)
	}
	return hash
}

func (d *decoder) zset(from scores) *store.ZSet {
	zset := store.NewZSet()
	for member, score := range from {
		if math.IsNaN(score) {
			d.failf("the score of %.64q is not a number", member)
		} else if !zset.Set(member, score, d.config) {
			d.failf("duplicate sorted set member %.64q", member)
		}
		d.makeRoom(zset)
	}
	return zset
}

const largeCollection = 1024

// readAhead passes on the elements that go into a collection, where each group of
// them starts with its key. Once that is large, it prefetches the keys in batches.
func readAhead(into store.Value, from elements, group int) elements {
	return func(yield func(string) bool) {
		var batch, keys []string
		flush := func() bool {
			store.PrefetchIn(into, keys)
			for _, element := range batch {
				if !yield(element) {
					return false
				}
			}
			batch, keys = batch[:0], keys[:0]
			return true
		}
		for element := range from {
			if into.Len() < largeCollection {
				if !yield(element) {
					return
				}
				continue
			}
			if len(batch)%group == 0 {
				keys = append(keys, element)
			}
			if batch = append(batch, element); len(batch) == group*store.PrefetchBatch && !flush() {
				return
			}
		}
		flush()
	}
}

// makeRoom believes a large collection's count, as far as the input at hand bears it out.
func (d *decoder) makeRoom(value store.Value) {
	if value.Len() == largeCollection {
		store.Reserve(value, int(min(d.announced, uint64(len(d.window)/2))))
	}
}

// plain reads a count, and then that many groups of strings.
func (d *decoder) plain(group int) elements {
	return func(yield func(string) bool) {
		for range d.counted() {
			for range group {
				if !yield(d.element()) {
					return
				}
			}
		}
	}
}

// packed reads a string that holds the elements.
func (d *decoder) packed(parse packParser) elements {
	all, err := parse(d.bytes())
	d.fail(err)
	return slices.Values(all)
}

// chained reads a count, and then that many nodes.
func (d *decoder) chained(node func() elements) elements {
	return func(yield func(string) bool) {
		for range d.counted() {
			for element := range node() {
				if !yield(element) {
					return
				}
			}
		}
	}
}

func (d *decoder) quicklistNode() elements {
	const oneElement, manyElements = 1, 2
	container := d.uint()
	if container == oneElement {
		return slices.Values([]string{d.string()})
	}
	if container != manyElements {
		d.failf("unknown kind of list node %d", container)
	}
	return d.packed(parseListpack)
}

func (d *decoder) pairs(from elements) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		first, held := "", false
		for element := range from {
			if held && !yield(first, element) {
				return
			}
			first, held = element, !held
		}
		if held {
			d.failf("%.64q has no value", first)
		}
	}
}

func (d *decoder) plainScores(score func() float64) scores {
	return func(yield func(string, float64) bool) {
		for range d.counted() {
			if !yield(d.element(), score()) {
				return
			}
		}
	}
}

func (d *decoder) packedScores(parse packParser) scores {
	return func(yield func(string, float64) bool) {
		for member, score := range d.pairs(d.packed(parse)) {
			if !yield(member, parseScore(score)) {
				return
			}
		}
	}
}

// textScore reads digits behind a length, whose top three values are the special numbers.
func (d *decoder) textScore() float64 {
	const firstSpecial = 253
	length := d.byte()
	if length >= firstSpecial {
		return [...]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[length-firstSpecial]
	}
	return parseScore(string(d.raw(uint64(length))))
}

func parseScore(text string) float64 {
	score, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return score
}
