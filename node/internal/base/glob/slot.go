package glob

import (
	"strings"

	"github.com/shardlab/shardlab/node/slot"
)

// Slot returns the one slot that every match of a pattern lies in, if the
// pattern pins that down: it has a hash tag before its first wildcard, or none.
func Slot(pattern string) (only int, ok bool) {
	literal := pattern
	if wildcard := strings.IndexAny(pattern, `*?[\`); wildcard >= 0 {
		literal = pattern[:wildcard]
		if _, tagged := slot.Tag(literal); !tagged {
			return 0, false
		}
	}
	return slot.Of(literal), true
}
