package stdlib

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// sorter is a median-of-three quicksort. Lua's is one too, so elements that
// compare equal end up in the order that they have in a real server.
type sorter struct {
	call  interp.Call
	items []lua.LValue
	less  func(a, b lua.LValue) bool
}

func sortTable(c interp.Call) int {
	t := c.Table(1)
	s := sorter{call: c, less: c.Less}
	if c.Arg(2) != lua.LNil {
		before := c.Callback(2)
		s.less = func(a, b lua.LValue) bool { return lua.LVAsBool(c.Invoke(before, a, b)) }
	}
	c.Reserve(t.Len() * interp.ValueSize)
	s.items = make([]lua.LValue, t.Len())
	for i := range s.items {
		s.items[i] = t.RawGetInt(i + 1)
	}
	s.sort(0, len(s.items)-1)
	for i, item := range s.items {
		interp.SetAt(t, i+1, item)
	}
	return 0
}

// sort recurses into the shorter part only, which bounds the stack.
func (s *sorter) sort(low, high int) {
	for !s.orderEnds(low, high) {
		if pivot := s.partition(low, high); pivot-low < high-pivot {
			s.sort(low, pivot-1)
			low = pivot + 1
		} else {
			s.sort(pivot+1, high)
			high = pivot - 1
		}
	}
}

// orderEnds orders the first, middle and last items, and reports whether that is all of them.
func (s *sorter) orderEnds(low, high int) (sorted bool) {
	if high > low {
		s.order(low, high)
	}
	if middle := (low + high) / 2; middle > low && !s.order(low, middle) {
		s.order(middle, high)
	}
	return high-low <= 2
}

func (s *sorter) order(i, j int) (swapped bool) {
	if swapped = s.less(s.items[j], s.items[i]); swapped {
		s.swap(i, j)
	}
	return swapped
}

func (s *sorter) swap(i, j int) { s.items[i], s.items[j] = s.items[j], s.items[i] }

// partition splits the range around its middle item, and returns where that ends up.
func (s *sorter) partition(low, high int) int {
	parked := high - 1
	s.swap((low+high)/2, parked)
	pivot := s.items[parked]
	for up, down := low+1, parked-1; ; up, down = up+1, down-1 {
		for ; s.less(s.at(up), pivot); up++ {
			s.require(up <= high)
		}
		for ; s.less(pivot, s.at(down)); down-- {
			s.require(down >= low)
		}
		s.require(up < len(s.items) && down >= -1)
		if down < up {
			s.swap(parked, up)
			return up
		}
		s.swap(up, down)
	}
}

// at is nil beyond the ends, where an order that contradicts itself leads.
func (s *sorter) at(i int) lua.LValue {
	if i < 0 || i >= len(s.items) {
		return lua.LNil
	}
	return s.items[i]
}

func (s *sorter) require(ok bool) {
	if !ok {
		s.call.Fail("invalid order function for sorting")
	}
}
