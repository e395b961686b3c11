package store

import (
	"math"
	"math/bits"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// listEncoding follows which encoding a real server would give a list. A List
// has one form at every size, so this only decides the name.
type listEncoding struct {
	bytes     int // that the elements would take in a listpack
	quicklist bool
}

const listpackFrame = 7

// growing is told of elements before they join a list that has count of them.
func (e *listEncoding) growing(count int, elements []string, limits *config.Config) {
	if e.quicklist {
		return
	}
	bytes := listpackFrame + e.bytes
	for _, element := range elements {
		bytes += len(element)
	}
	maxBytes, maxCount := listpackLimits(limits)
	e.quicklist = bytes > maxBytes || count+len(elements) > maxCount
}

// shrunk goes back to a listpack only at half of the limit, so that a list that
// hovers there does not flip to and fro.
func (e *listEncoding) shrunk(count int, limits *config.Config) {
	if !e.quicklist {
		return
	}
	maxBytes, maxCount := listpackLimits(limits)
	if limits.ListMaxListpackSize < 0 {
		maxBytes /= 2
	}
	e.quicklist = listpackFrame+e.bytes > maxBytes || count > maxCount/2
}

func listpackLimits(limits *config.Config) (bytes, count int) {
	const smallestClass, classes, whenCounted = 4 << 10, 5, 8 << 10
	if size := limits.ListMaxListpackSize; size >= 0 {
		return whenCounted, max(size, 1)
	}
	return smallestClass << (min(-limits.ListMaxListpackSize, classes) - 1), math.MaxInt
}

// listpackSize returns the bytes that an element takes in a listpack: a header,
// the data, and their length again for walking backwards.
func listpackSize(element string) int {
	size := len(element)
	n, isInt := number.ParseInt(element)
	switch width := bits.Len64(uint64(max(n, ^n))) + 1; {
	case isInt && 0 <= n && n < 1<<7:
		size = 1
	case isInt && width <= 13:
		size = 2
	case isInt && width <= 32:
		size = 1 + (width+7)/8
	case isInt:
		size = 9
	case size < 1<<6:
		size++
	case size < 1<<12:
		size += 2
	default:
		size += 5
	}
	return size + (bits.Len(uint(size))+6)/7
}
