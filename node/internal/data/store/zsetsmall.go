package store

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
)

// smallZSet holds members and the bits of their scores in turn, in rank order.
type smallZSet struct{ packed }

func (z *smallZSet) len() int { return z.count / 2 }

func (z *smallZSet) size() int { return collectionOverhead + len(z.data) }

func (z *smallZSet) element(at int) (element Scored, after int) {
	member, score, after := z.pair(at)
	return Scored{member, math.Float64frombits(binary.LittleEndian.Uint64([]byte(score)))}, after
}

func (z *smallZSet) score(member string) (float64, bool) {
	at, found := z.find(member, 2)
	if !found {
		return 0, false
	}
	element, _ := z.element(at)
	return element.Score, true
}

func (z *smallZSet) insert(element Scored) {
	var score [8]byte
	if element.Score != 0 { // a listpack loses the sign of a zero
		binary.LittleEndian.PutUint64(score[:], math.Float64bits(element.Score))
	}
	_, at := z.locate(element.Before)
	z.splice(at, 0, element.Member, string(score[:]))
}

func (z *smallZSet) remove(member string) bool {
	at, found := z.find(member, 2)
	if found {
		z.splice(at, 2)
	}
	return found
}

func (z *smallZSet) removeRanks(start, end int) { z.splice(z.skip(0, 2*start), 2*(end-start)) }

func (z *smallZSet) search(reached func(Scored) bool) int {
	rank, _ := z.locate(reached)
	return rank
}

func (z *smallZSet) locate(reached func(Scored) bool) (rank, at int) {
	for ; at < len(z.data); rank++ {
		element, after := z.element(at)
		if reached(element) {
			break
		}
		at = after
	}
	return rank, at
}

func (z *smallZSet) walk(start, end int, from End, yield func(Scored) bool) {
	var room [16]Scored
	elements := slices.Grow(room[:0], end-start)[:end-start]
	at := z.skip(0, 2*start)
	for i := range elements {
		elements[i], at = z.element(at)
	}
	if from == Tail {
		slices.Reverse(elements)
	}
	for _, element := range elements {
		if !yield(element) {
			return
		}
	}
}

func (z *smallZSet) random(random *rand.Rand) Scored {
	element, _ := z.element(z.skip(0, 2*random.IntN(z.len())))
	return element
}
