package slotset

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestOperationsAgreeWithListsOfSlots(t *testing.T) {
	const universe = 40
	rapid.Check(t, func(t *rapid.T) {
		slots := rapid.SliceOf(rapid.IntRange(0, universe-1))
		inA, inB := slots.Draw(t, "a"), slots.Draw(t, "b")
		a, b := Of(inA...), Of(inB...)
		check := func(name string, got Set, holds func(a, b bool) bool) {
			var want []int
			for n := range universe {
				if holds(slices.Contains(inA, n), slices.Contains(inB, n)) {
					want = append(want, n)
				}
				if got.Contains(n) != slices.Contains(want, n) {
					t.Fatalf("%s = %v: wrong about slot %d", name, got, n)
				}
			}
			if !slices.Equal(slices.Collect(got.All()), want) || got.Count() != len(want) || !got.Equal(Of(want...)) {
				t.Fatalf("%s = %v, want %v", name, got, want)
			}
		}
		check("union", a.Union(b), func(a, b bool) bool { return a || b })
		check("minus", a.Minus(b), func(a, b bool) bool { return a && !b })
		check("intersection", a.Intersect(b), func(a, b bool) bool { return a && b })
		check("a afterwards", a, func(a, _ bool) bool { return a })
	})
}

func TestNeighboursMerge(t *testing.T) {
	if got, want := Of(866, 2, 0, 1, 1).String(), "0-2,866"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
