package stringcmd

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type lcsOptions struct {
	length, indexes, withLengths bool
	shortest                     int64
}

// match is a run of bytes that two strings share, by where it starts in each.
type match struct{ a, b, length int }

func lcs(c *engine.Call) error {
	a, errA := bytesOf(c.Read(c.Args[1]))
	b, errB := bytesOf(c.Read(c.Args[2]))
	if errA != nil || errB != nil {
		return resp.Error("ERR The specified keys must contain string values")
	}
	opts, err := parseLCSOptions(c)
	if err != nil {
		return err
	}
	const cellSize = 4
	if int64(len(a)+1)*int64(len(b)+1) > min(c.Config.ProtoMaxBulkLen, maxAllocation)/cellSize {
		return resp.Error("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len")
	}
	matches := commonRuns(a, b)
	var common []byte
	for _, m := range slices.Backward(matches) {
		common = append(common, a[m.a:m.a+m.length]...)
	}
	switch {
	case opts.indexes:
		c.Reply.Map(2)
		c.Reply.Bulk("matches")
		writeMatches(c.Reply, matches, opts)
		c.Reply.Bulk("len")
		c.Reply.Int(len(common))
	case opts.length:
		c.Reply.Int(len(common))
	default:
		c.Reply.BulkBytes(common)
	}
	return nil
}

func parseLCSOptions(c *engine.Call) (opts lcsOptions, err error) {
	for i := 3; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "len"):
			opts.length = true
		case c.Is(i, "idx"):
			opts.indexes = true
		case c.Is(i, "withmatchlen"):
			opts.withLengths = true
		case c.Is(i, "minmatchlen") && i+1 < len(c.Args):
			i++
			opts.shortest, err = c.Int(i)
		default:
			err = resp.ErrSyntax
		}
	}
	if err == nil && opts.length && opts.indexes {
		err = resp.Error("ERR If you want both the length and indexes, please just use IDX.")
	}
	return opts, err
}

// commonRuns returns the runs of a longest common subsequence, from the last to the first.
func commonRuns(a, b []byte) []match {
	// longest[at(i, j)] is the length of the answer for a[:i] and b[:j].
	longest := make([]uint32, (len(a)+1)*(len(b)+1))
	at := func(i, j int) int { return i*(len(b)+1) + j }
	for i := range a {
		for j := range b {
			if a[i] == b[j] {
				longest[at(i+1, j+1)] = longest[at(i, j)] + 1
			} else {
				longest[at(i+1, j+1)] = max(longest[at(i, j+1)], longest[at(i+1, j)])
			}
		}
	}
	var runs []match
	for i, j := len(a), len(b); i > 0 && j > 0; {
		switch {
		case a[i-1] == b[j-1]:
			end := i
			for i > 0 && j > 0 && a[i-1] == b[j-1] {
				i, j = i-1, j-1
			}
			runs = append(runs, match{i, j, end - i})
		case longest[at(i-1, j)] > longest[at(i, j-1)]:
			i--
		default:
			j--
		}
	}
	return runs
}

func writeMatches(w *resp.Writer, matches []match, opts lcsOptions) {
	matches = slices.DeleteFunc(matches, func(m match) bool { return int64(m.length) < opts.shortest })
	w.Array(len(matches))
	for _, m := range matches {
		if opts.withLengths {
			w.Array(3)
		} else {
			w.Array(2)
		}
		for _, start := range []int{m.a, m.b} {
			w.Array(2)
			w.Int(start)
			w.Int(start + m.length - 1)
		}
		if opts.withLengths {
			w.Int(m.length)
		}
	}
}
