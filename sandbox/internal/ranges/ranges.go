// Package ranges turns sorted slots or ports into runs, and back.
package ranges

import (
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// Of joins sorted numbers into runs. It never returns nil.
func Of(numbers []int) []slot.Range {
	runs := []slot.Range{}
	for _, n := range numbers {
		if last := len(runs) - 1; last >= 0 && runs[last][1] == n-1 {
			runs[last][1] = n
		} else {
			runs = append(runs, slot.Range{n, n})
		}
	}
	return runs
}

// Numbers returns every number in the runs.
func Numbers(runs []slot.Range) (numbers []int) {
	for _, r := range runs {
		for n := r[0]; n <= r[1]; n++ {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// Count returns how many numbers the runs have.
func Count(runs []slot.Range) (count int) {
	for _, r := range runs {
		count += r.Len()
	}
	return count
}

// Contain reports whether a number is in one of the runs.
func Contain(runs []slot.Range, n int) bool {
	return slices.ContainsFunc(runs, func(r slot.Range) bool { return r.Contains(n) })
}

// Distinct returns numbers sorted, each once.
func Distinct(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }
