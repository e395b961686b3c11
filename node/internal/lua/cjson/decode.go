package cjson

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

type decoder struct {
	scanner
	maxDepth int
	settings *settings
}

func (s *settings) decode(c interp.Call) int {
	c.Check(c.Count() == 1, 1, "expected 1 argument")
	input := c.Text(1)
	if len(input) >= 2 && (input[0] == 0 || input[1] == 0) {
		c.Fail("JSON parser does not support UTF-16 or UTF-32")
	}
	d := decoder{scanner{call: c, input: input, lenient: s.decodeInvalid == on}, min(s.decodeDepth, maxDepth), s}
	value := d.value(d.next(), 0)
	d.expect(d.next(), theEnd, "the end")
	return c.Return(value)
}

func (d *decoder) expect(t token, kind tokenKind, wanted string) {
	if t.kind != kind {
		d.unexpected(t, wanted)
	}
}

func (d *decoder) unexpected(t token, wanted string) {
	d.call.Fail("Expected %s but found %s at character %d", wanted, t.kind, t.at+1)
}

func (d *decoder) value(t token, depth int) lua.LValue {
	switch {
	case t.value != nil:
		return t.value
	case t.kind != objectStart && t.kind != arrayStart:
		d.unexpected(t, "value")
	case depth >= d.maxDepth:
		d.call.Fail("Found too many nested data structures (%d) at character %d", depth+1, d.at)
	}
	table := interp.NewTable(1, 1)
	if t.kind == arrayStart {
		if d.settings.markArrays == on {
			table.Metatable = d.settings.arrayMark
		}
		d.list(arrayEnd, "comma or array end", func(t token) { table.Append(d.value(t, depth+1)) })
		return table
	}
	d.list(objectEnd, "comma or object end", func(key token) {
		d.expect(key, text, "object key string")
		d.expect(d.next(), colon, "colon")
		table.RawSetH(key.value, d.value(d.next(), depth+1))
	})
	return table
}

// list reads items between commas, giving read the first token of each.
func (d *decoder) list(end tokenKind, wanted string, read func(token)) {
	t := d.next()
	if t.kind == end {
		return
	}
	for ; ; t = d.next() {
		read(t)
		if t = d.next(); t.kind == end {
			return
		}
		d.expect(t, comma, wanted)
	}
}
