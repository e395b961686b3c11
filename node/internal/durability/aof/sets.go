package aof

import "github.com/shardlab/shardlab/node/internal/wire/resp"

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
	for i := range room {
		var args [3]string
		count, size := resp.SkimRequest(r.Buffered(), args[:])
		if count != len(args) || args[0] != "SET" && args[0] != "set" {
			return room[:i]
		}
		room[i] = Set{args[1], args[2], int64(size)}
		r.consume(size)
		r.whole = r.offset
	}
	return room
}
