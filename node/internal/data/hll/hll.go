// Package hll is HyperLogLog in Valkey's byte format, so that a sketch can move
// between a node and a real server, and gives the same estimate on both.
package hll

import (
	"encoding/binary"
	"errors"
	"math/bits"
)

// Sketch is a header and then the registers, either sparse or dense. The header
// is the magic, the form, three unused bytes, and the last estimate.
type Sketch []byte

const (
	magic      = "HYLL"
	formAt     = 4
	estimateAt = 8
	headerSize = 16
	// stale is set in the header's last byte when the estimate there is out of date.
	stale = 0x80

	dense, sparse = 0, 1

	indexBits     = 14
	registerCount = 1 << indexBits
	// rankBits is what is left of a hash after the register's index.
	rankBits = 64 - indexBits
)

// ErrCorrupt says that a sparse sketch's runs do not add up.
var ErrCorrupt = errors.New("corrupt HyperLogLog")

// New returns an empty sketch.
func New() Sketch {
	return run{length: registerCount}.appendTo(newHeader(sparse))
}

func newHeader(form byte) Sketch {
	s := make(Sketch, headerSize)
	copy(s, magic)
	s[formAt], s[headerSize-1] = form, stale
	return s
}

// Valid reports whether a string has the header and the size of a sketch. The
// other methods need one that has.
func (s Sketch) Valid() bool {
	return len(s) >= headerSize && string(s[:len(magic)]) == magic &&
		(s[formAt] == sparse || s.Dense() && len(s) == denseSize)
}

// Dense reports whether the sketch has every register written out.
func (s Sketch) Dense() bool { return s[formAt] == dense }

// Add counts an element, and reports whether that changed a register. A sparse
// sketch turns dense rather than grow past maxSparse bytes.
func (s *Sketch) Add(element string, maxSparse int64) (changed bool, err error) {
	hash := murmur64A(element)
	rank := bits.TrailingZeros64(hash>>indexBits|1<<rankBits) + 1
	if changed, err = s.raise(int(hash%registerCount), uint8(rank), maxSparse); changed {
		(*s)[headerSize-1] |= stale
	}
	return changed, err
}

// Absorb makes the sketch count all that is in a union too.
func (s *Sketch) Absorb(u *Union, maxSparse int64) (err error) {
	if u.dense {
		err = s.makeDense()
	}
	for i := 0; i < registerCount && err == nil; i++ {
		if rank := u.registers[i]; rank > 0 {
			_, err = s.raise(i, rank, maxSparse)
		}
	}
	(*s)[headerSize-1] |= stale
	return err
}

func (s *Sketch) raise(index int, rank uint8, maxSparse int64) (changed bool, err error) {
	if !s.Dense() {
		if changed, err = s.raiseSparse(index, rank, maxSparse); !errors.Is(err, errOutgrown) {
			return changed, err
		}
		if err := s.makeDense(); err != nil {
			return false, err
		}
	}
	return s.raiseDense(index, rank), nil
}

// Cached returns the estimate in the header, unless it is out of date.
func (s Sketch) Cached() (estimate int64, fresh bool) {
	return int64(binary.LittleEndian.Uint64(s[estimateAt:])), s[headerSize-1]&stale == 0
}

// Refresh works out the estimate, and keeps it in the header.
func (s Sketch) Refresh() (estimate int64, err error) {
	var u Union
	if err := u.Include(s); err != nil {
		return 0, err
	}
	estimate = u.Estimate()
	binary.LittleEndian.PutUint64(s[estimateAt:], uint64(estimate))
	return estimate, nil
}

// Union gathers the registers of any number of sketches. The zero value is empty.
type Union struct {
	registers [registerCount]uint8
	dense     bool // one of them was
}

// Include adds a sketch.
func (u *Union) Include(s Sketch) error {
	if !s.Dense() {
		return u.includeSparse(s)
	}
	u.dense = true
	for i := range u.registers {
		u.registers[i] = max(u.registers[i], s.register(i))
	}
	return nil
}
