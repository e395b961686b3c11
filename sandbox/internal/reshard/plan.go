package reshard

import (
	"cmp"
	"slices"
)

// Send plans the move of some slots to a primary. Those that it has already
// are left out.
func (s *Survey) Send(slots []int, to int) (moves []Move) {
	shards := map[int]Shard{to: s.Shard(to)}
	for _, n := range slots {
		from := s.Owner(n)
		if shards[from].Ports == nil {
			shards[from] = s.Shard(from)
		}
		if from != to {
			moves = append(moves, Move{Slot: n, From: shards[from], To: shards[to]})
		}
	}
	return moves
}

// Take returns count of the slots that some primaries serve, or all if they have
// fewer. It takes each one's lowest, and levels those that have most.
func (s *Survey) Take(from []int, count int) (slots []int) {
	left := make([][]int, len(from))
	for i, port := range from {
		left[i] = s.SlotsOf(port)
	}
	for range count {
		richest := 0
		for i := range left {
			if len(left[i]) > len(left[richest]) {
				richest = i
			}
		}
		if len(left) == 0 || len(left[richest]) == 0 {
			break
		}
		slots, left[richest] = append(slots, left[richest][0]), left[richest][1:]
	}
	slices.Sort(slots)
	return slots
}

// Balance plans the fewest moves that leave some primaries with equal shares of
// their slots, to within one.
func (s *Survey) Balance(primaries []int) []Move {
	have, total := s.counts(primaries)
	// The odd slots stay with those that have most.
	richest := slices.SortedStableFunc(slices.Values(primaries), func(a, b int) int { return cmp.Compare(have[b], have[a]) })
	var spare []int
	for i, port := range richest {
		share := (total + len(primaries) - 1 - i) / len(primaries)
		if have[port] > share {
			spare = append(spare, s.SlotsOf(port)[:have[port]-share]...)
		}
	}
	slices.Sort(spare)
	for _, n := range spare {
		have[s.Owner(n)]--
	}
	return s.deal(spare, primaries, have)
}

// Drain plans the move of all of one primary's slots to some others, and leaves
// those as level as it can.
func (s *Survey) Drain(port int, others []int) []Move {
	have, _ := s.counts(others)
	return s.deal(s.SlotsOf(port), others, have)
}

// deal gives slots to the primaries that have fewest, each in one run.
func (s *Survey) deal(slots, primaries []int, have map[int]int) (moves []Move) {
	gets := map[int]int{}
	for range slots {
		gets[slices.MinFunc(primaries, func(a, b int) int {
			return cmp.Or(cmp.Compare(have[a]+gets[a], have[b]+gets[b]), cmp.Compare(gets[b], gets[a]))
		})]++
	}
	for _, port := range primaries {
		moves = append(moves, s.Send(slots[:gets[port]], port)...)
		slots = slots[gets[port]:]
	}
	return moves
}

func (s *Survey) counts(primaries []int) (have map[int]int, total int) {
	have = map[int]int{}
	for _, port := range primaries {
		have[port] = len(s.SlotsOf(port))
		total += have[port]
	}
	return have, total
}

// Reverse returns the moves that undo some others.
func Reverse(moves []Move) []Move {
	back := make([]Move, len(moves))
	for i, move := range moves {
		back[i] = Move{Slot: move.Slot, From: move.To, To: move.From}
	}
	return back
}
