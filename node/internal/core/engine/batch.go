package engine

import "github.com/shardlab/shardlab/node/internal/wire/resp"

// batch holds commands behind a MULTI, which is left off if there is only one.
type batch struct {
	buf []byte
	// lone is the first command, if it came encoded. It is copied only if another follows.
	lone     string
	commands int
	in       Selection
}

const multiRequest, execRequest = "*1\r\n$5\r\nMULTI\r\n", "*1\r\n$4\r\nEXEC\r\n"

func (b *batch) add(database int, raw string, args []string) {
	if b.commands++; b.commands == 1 {
		b.buf, b.in = append(b.buf[:0], multiRequest...), Selection{database, database}
	}
	b.buf, b.lone = append(b.buf, b.lone...), ""
	if database != b.in.Last {
		b.buf, b.in.Last = appendSelect(b.buf, database), database
	}
	switch {
	case raw == "":
		b.buf = resp.AppendRequest(b.buf, args...)
	case b.commands == 1:
		b.lone = raw
	default:
		b.buf = append(b.buf, raw...)
	}
}

func (b *batch) seal() []byte {
	switch {
	case b.commands == 0:
		return nil
	case b.lone != "":
		return resp.View(b.lone)
	case b.commands == 1:
		return b.buf[len(multiRequest):]
	}
	return append(b.buf, execRequest...)
}

func (b *batch) reset() {
	const keep = 64 << 10
	if b.commands, b.lone = 0, ""; cap(b.buf) > keep {
		b.buf = nil
	}
}
