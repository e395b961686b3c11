// Package words writes and reads the small phrases that verbs share.
package words

import (
	"cmp"
	"fmt"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
)

// Runs writes runs briefly, as in "30001-30003, 30005". Of a long list it writes the start.
func Runs(runs []slot.Range) string {
	const most = 8
	var parts []string
	for _, r := range runs[:min(len(runs), most)] {
		parts = append(parts, r.String())
	}
	if len(runs) > most {
		parts = append(parts, fmt.Sprint("and ", ranges.Count(runs[most:]), " more"))
	}
	return strings.Join(parts, ", ")
}

// Slots names some slots, as in "slot 5" or "slots 0-99, 866".
func Slots(runs []slot.Range) string {
	if ranges.Count(runs) == 1 {
		return "slot " + Runs(runs)
	}
	return "slots " + Runs(runs)
}

// List writes all of some sorted numbers as one word, as in "30001-30003,30005".
func List(numbers []int) string {
	var parts []string
	for _, r := range ranges.Of(numbers) {
		parts = append(parts, r.String())
	}
	return strings.Join(parts, ",")
}

// Each writes each number as a word.
func Each(numbers []int) []string {
	list := make([]string, len(numbers))
	for i, n := range numbers {
		list[i] = strconv.Itoa(n)
	}
	return list
}

// Addr returns host:port.
func Addr(host string, port int) string { return net.JoinHostPort(host, strconv.Itoa(port)) }

// SplitAddr is the reverse of Addr. It also takes an IPv6 host without brackets,
// as a redirect has it. The port is 0 if there is none.
func SplitAddr(addr string) (host string, port int) {
	colon := strings.LastIndexByte(addr, ':')
	port, _ = strconv.Atoi(addr[colon+1:])
	return strings.Trim(addr[:max(colon, 0)], "[]"), port
}

// CheckChoice returns a usage error unless a word is one of those known.
func CheckChoice(what, word string, known []string) error {
	if slices.Contains(known, word) {
		return nil
	}
	hint := cmp.Or(Suggestion(word, known), ": give one of "+strings.Join(known, ", "))
	return failure.Usagef("there is no %s %q%s", what, word, hint)
}

// Suggestion returns the end of an error message that offers the known word
// closest to a misspelt one, or nothing if none is close.
func Suggestion(word string, known []string) string {
	best := input.Nearest(word, known)
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// ParseDuration also takes days, as in 30d.
func ParseDuration(text string) (time.Duration, error) {
	const day = 24 * time.Hour
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		if days, err := strconv.ParseUint(number, 10, 64); err == nil && days <= uint64(math.MaxInt64/day) {
			return time.Duration(days) * day, nil
		}
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, failure.Usagef("%q is not a duration, such as 200ms, 1.5s or 1h", text)
	}
	return d, nil
}

// Bytes writes a size for people, such as "1.5 MB".
func Bytes(n int64) string {
	size, unit := float64(n), "B"
	for _, larger := range []string{"kB", "MB", "GB", "TB"} {
		if size >= 999.5 {
			size, unit = size/1000, larger
		}
	}
	return fmt.Sprintf("%.3g %s", size, unit)
}
