package hll

import (
	"errors"
	"slices"
)

// run is some registers in a row that hold the same rank. A sparse sketch is a
// list of runs, each in one of three forms, whose numbers count from one:
//
//	00llllll           zeros
//	01llllll llllllll  many zeros
//	1rrrrrll           a rank
type run struct {
	rank   uint8
	length int
}

const (
	manyZerosFlag, rankFlag = 0x40, 0x80

	maxShortZeros = 64
	maxRunRank    = 32
	maxRankRun    = 4
)

var errOutgrown = errors.New("the sketch must turn dense")

// runAt decodes the run at an offset, and returns the offset of the next.
func (s Sketch) runAt(at int) (r run, next int) {
	switch b := s[at]; {
	case b >= rankFlag:
		return run{rank: (b-rankFlag)/maxRankRun + 1, length: int(b%maxRankRun) + 1}, at + 1
	case b < manyZerosFlag:
		return run{length: int(b) + 1}, at + 1
	case at+1 == len(s):
		return run{}, at + 1 // cut short, which leaves the total short too
	default:
		return run{length: int(b-manyZerosFlag)<<8 + int(s[at+1]) + 1}, at + 2
	}
}

func (r run) appendTo(dst []byte) []byte {
	switch n := r.length - 1; {
	case r.length == 0:
		return dst
	case r.rank > 0:
		return append(dst, rankFlag+(r.rank-1)*maxRankRun+byte(n))
	case r.length <= maxShortZeros:
		return append(dst, byte(n))
	default:
		return append(dst, manyZerosFlag+byte(n>>8), byte(n))
	}
}

func (u *Union) includeSparse(s Sketch) error {
	index := 0
	for at := headerSize; at < len(s); {
		var r run
		if r, at = s.runAt(at); r.length == 0 || index+r.length > registerCount {
			return ErrCorrupt
		}
		for i := index; r.rank > 0 && i < index+r.length; i++ {
			u.registers[i] = max(u.registers[i], r.rank)
		}
		index += r.length
	}
	if index != registerCount {
		return ErrCorrupt
	}
	return nil
}

// raiseSparse splits the run that holds a register around it.
func (s *Sketch) raiseSparse(index int, rank uint8, maxSparse int64) (changed bool, err error) {
	if rank > maxRunRank {
		return false, errOutgrown
	}
	for previous, at := headerSize, headerSize; at < len(*s); {
		r, next := s.runAt(at)
		if index >= r.length {
			index -= r.length
			previous, at = at, next
			continue
		}
		if r.rank >= rank {
			return false, nil
		}
		split := make([]byte, 0, 5)
		for _, part := range [...]run{{r.rank, index}, {rank, 1}, {r.rank, r.length - index - 1}} {
			split = part.appendTo(split)
		}
		if growth := len(split) - (next - at); growth > 0 && int64(len(*s)+growth) > maxSparse {
			return false, errOutgrown
		}
		*s = slices.Replace(*s, at, next, split...)
		s.joinRuns(previous)
		return true, nil
	}
	return false, ErrCorrupt
}

// joinRuns joins equal ranks among the runs that a split can have touched: its
// three parts and their two neighbours.
func (s *Sketch) joinRuns(at int) {
	for range 5 {
		r, next := s.runAt(at)
		if next >= len(*s) {
			return
		}
		after, end := s.runAt(next)
		if r.length += after.length; r.rank > 0 && r.rank == after.rank && r.length <= maxRankRun {
			*s = slices.Replace(*s, at, end, r.appendTo(make([]byte, 0, 1))...)
		} else {
			at = next
		}
	}
}
