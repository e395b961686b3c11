package store_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// overSeeds runs a property with several seeds. The limits are low, and differ
// by seed, so that values pass through each of their forms.
func overSeeds(t *testing.T, property func(t *testing.T, random *rand.Rand, limits *config.Config)) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			limits, entries := config.Default(), []int{0, 8, 40, 1000}[seed%4]
			limits.HashMaxListpackEntries, limits.ZSetMaxListpackEntries = entries, entries
			limits.SetMaxListpackEntries, limits.SetMaxIntsetEntries, limits.ListMaxListpackSize = entries, entries, entries
			limits.HashMaxListpackValue, limits.SetMaxListpackValue, limits.ZSetMaxListpackValue = 500, 500, 500
			property(t, rand.New(rand.NewPCG(seed, 0)), &limits)
		})
	}
}

const steps = 600

// growing alternates between stretches that mostly add and mostly remove.
func growing(random *rand.Rand, step int) bool { return (random.IntN(5) > 0) == (step/150%2 == 0) }

// word returns one of about a hundred strings: integers, text, empty and long ones.
func word(random *rand.Rand) string {
	switch n := random.IntN(100); {
	case n < 40:
		return strconv.Itoa(n - 20)
	case n < 45:
		return strings.Repeat("x", (n-40)*70)
	default:
		return "w" + strconv.Itoa(n)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func equalSlices[T comparable](t *testing.T, what string, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s\n got: %v\nwant: %v", what, got, want)
	}
}

// sameElements compares in order if that is promised, and otherwise as sets.
func sameElements[T comparable](t *testing.T, got, want []T, ordered bool) {
	t.Helper()
	if ordered {
		equalSlices(t, "elements", got, want)
		return
	}
	equal(t, "the number of elements", len(got), len(want))
	for _, element := range want {
		if !slices.Contains(got, element) {
			t.Fatalf("%v is not among %v", element, got)
		}
	}
}

func scanAll[T any](scan func(cursor uint32, count int, visit func(T)) uint32) (seen []T) {
	for cursor := uint32(0); ; {
		if cursor = scan(cursor, 3, func(element T) { seen = append(seen, element) }); cursor == 0 {
			return seen
		}
	}
}
