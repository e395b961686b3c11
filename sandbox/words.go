package sandbox

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
)

// plural writes a number of things.
func plural(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// runs writes sorted numbers briefly, as in "30001-30003, 30005".
func runs(numbers []int) string {
	var parts []string
	for _, r := range toRanges(numbers) {
		parts = append(parts, r.String())
	}
	return strings.Join(parts, ", ")
}

// toRanges joins sorted numbers into runs. It never returns nil.
func toRanges(numbers []int) []slot.Range {
	ranges := []slot.Range{}
	for _, n := range numbers {
		if last := len(ranges) - 1; last >= 0 && ranges[last][1] == n-1 {
			ranges[last][1] = n
		} else {
			ranges = append(ranges, slot.Range{n, n})
		}
	}
	return ranges
}

func joinPorts(ports []int) string { return strings.ReplaceAll(runs(ports), " ", "") }

// checkChoice returns a usage error unless a word is one of those known.
func checkChoice(what, word string, known []string) error {
	if slices.Contains(known, word) {
		return nil
	}
	hint := suggestion(word, known)
	if hint == "" {
		hint = ": give one of " + strings.Join(known, ", ")
	}
	return usageErrorf("there is no %s %s%s", what, strconv.Quote(word), hint)
}

// suggestion returns the end of an error message that offers the known word
// closest to a misspelt one, or nothing if none is close.
func suggestion(word string, known []string) string {
	best := input.Nearest(word, known)
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// parseDuration also takes days, as in 30d.
func parseDuration(text string) (time.Duration, error) {
	const day = 24 * time.Hour
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		if days, err := strconv.ParseUint(number, 10, 64); err == nil && days <= uint64(math.MaxInt64/day) {
			return time.Duration(days) * day, nil
		}
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, usageErrorf("%q is not a duration, such as 200ms, 1.5s or 1h", text)
	}
	return d, nil
}
