package aof

import (
	"strings"
	"unsafe"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// Set is an entry that is a SET with no options, as most of most files are.
type Set struct {
	Key, Value string
	// Size is the length of the command in the file.
	Size int64
}

// Sets is a faster Next, for as many of the next entries as are Sets, are at hand
// and fit in room. Their strings are not copied, and last only until the next read.
// Anything unusual is left to Next.
func (r *Reader) Sets(room []Set) []Set {
	unread := r.Buffered()
	rest := unsafe.String(unsafe.SliceData(unread), len(unread))
	for i := range room {
		set, ok := leadingSet(rest)
		if !ok {
			return room[:i]
		}
		room[i], rest = set, rest[set.Size:]
		r.consume(int(set.Size))
		r.whole = r.offset
	}
	return room
}

func leadingSet(input string) (set Set, ok bool) {
	rest, ok := strings.CutPrefix(input, "*3\r\n$3\r\nSET\r\n")
	if !ok {
		rest, ok = strings.CutPrefix(input, "*3\r\n$3\r\nset\r\n")
	}
	if ok {
		set.Key, rest, ok = cutBulk(rest)
	}
	if ok {
		set.Value, rest, ok = cutBulk(rest)
	}
	set.Size = int64(len(input) - len(rest))
	return set, ok
}

func cutBulk(input string) (bulk, rest string, ok bool) {
	end := strings.IndexByte(input, '\r')
	if end < 0 || input[0] != '$' {
		return "", "", false
	}
	length, isNumber := number.ParseInt(input[1:end])
	rest, ok = strings.CutPrefix(input[end:], "\r\n")
	if !ok || !isNumber || length < 0 || length > int64(len(rest)) {
		return "", "", false
	}
	bulk = rest[:length]
	rest, ok = strings.CutPrefix(rest[length:], "\r\n")
	return bulk, rest, ok
}
