package stdlib

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/lua/pattern"
)

// search looks for one pattern in one subject.
type search struct {
	*pattern.Matcher
	call    interp.Call
	subject string
}

func newSearch(c interp.Call, anchors bool) *search {
	subject, source := c.Text(1), c.Text(2)
	c.Work(len(source))
	return &search{pattern.New(source, anchors, subject, c.Work), c, subject}
}

// from looks for the first match that starts at or after an offset.
func (s *search) from(offset int) (found bool) {
	found, err := s.Find(offset)
	if err != nil {
		s.call.Fail("%v", err)
	}
	return found
}

// capture returns capture i, counting from 0. A pattern with none captures its whole match.
func (s *search) capture(i int) lua.LValue {
	if i == 0 && len(s.Captures) == 0 {
		return lua.LString(own(s.call, s.subject[s.Start:s.End]))
	}
	if i >= len(s.Captures) {
		s.call.Fail("%v", pattern.ErrCaptureIndex)
	}
	switch capture := s.Captures[i]; capture.End {
	case pattern.Position:
		return lua.LNumber(capture.Start + 1)
	case pattern.Unfinished:
		s.call.Fail("unfinished capture")
		return nil
	default:
		return lua.LString(own(s.call, s.subject[capture.Start:capture.End]))
	}
}

func (s *search) captures(atLeast int) []lua.LValue {
	values := make([]lua.LValue, max(atLeast, len(s.Captures)))
	for i := range values {
		values[i] = s.capture(i)
	}
	return values
}

func startOffset(c interp.Call) int {
	length := len(c.Text(1))
	return max(0, min(absolute(c.OptInt(3, 1), length)-1, length))
}

func find(c interp.Call) int {
	subject, wanted, offset := c.Text(1), c.Text(2), startOffset(c)
	if lua.LVAsBool(c.Arg(4)) || !strings.ContainsAny(beforeZero(wanted), "^$*+?.([%-") {
		at := strings.Index(subject[offset:], wanted)
		if at < 0 {
			c.Scan(len(subject) - offset)
			return c.Return(lua.LNil)
		}
		c.Scan(at + len(wanted))
		return c.Return(lua.LNumber(offset+at+1), lua.LNumber(offset+at+len(wanted)))
	}
	s := newSearch(c, true)
	if !s.from(offset) {
		return c.Return(lua.LNil)
	}
	return c.Return(lua.LNumber(s.Start+1), lua.LNumber(s.End)) + c.Return(s.captures(0)...)
}

func match(c interp.Call) int {
	s := newSearch(c, true)
	if !s.from(startOffset(c)) {
		return c.Return(lua.LNil)
	}
	return c.Return(s.captures(1)...)
}

func matchAll(c interp.Call) int {
	s, offset := newSearch(c, false), 0
	return c.Return(c.Function(func(c interp.Call) int {
		if s.call = c; !s.from(offset) {
			return 0
		}
		offset = max(s.End, s.Start+1)
		return c.Return(s.captures(1)...)
	}))
}

func substitute(c interp.Call) int {
	s, out := newSearch(c, true), c.Builder()
	limit, replacement := c.OptInt(4, len(s.subject)+1), c.Arg(3)
	template, isTemplate := interp.ToString(replacement)
	kind := replacement.Type()
	c.Check(isTemplate || kind == lua.LTFunction || kind == lua.LTTable, 3, "string/function/table expected")
	if s.Anchored() {
		limit = min(limit, 1)
	}
	count, copied := 0, 0
	for offset := 0; count < limit && s.from(offset); offset = max(s.End, s.Start+1) {
		out.Add(s.subject[copied:s.Start])
		if count, copied = count+1, s.End; isTemplate {
			s.expand(out, template)
		} else {
			out.Add(s.lookUp(replacement))
		}
	}
	out.Add(s.subject[copied:])
	return out.Return() + c.ReturnNumber(float64(count))
}

func (s *search) expand(out *interp.Builder, template string) {
	for {
		literal, rest, more := strings.Cut(template, "%")
		out.Add(literal)
		switch {
		case !more:
			return
		case rest == "":
			out.AddBytes(0) // Lua reads the terminator of the C string
			return
		case rest[0] == '0':
			out.Add(s.subject[s.Start:s.End])
		case rest[0] >= '1' && rest[0] <= '9':
			out.Add(Show(s.capture(int(rest[0] - '1'))))
		default:
			out.Add(rest[:1])
		}
		template = rest[1:]
	}
}

// lookUp asks a table or a function what to put in place of the match.
func (s *search) lookUp(replacement lua.LValue) string {
	var value lua.LValue
	if replacement.Type() == lua.LTTable {
		value = s.call.Index(replacement, s.capture(0))
	} else {
		value = s.call.Invoke(replacement, s.captures(1)...)
	}
	if lua.LVIsFalse(value) {
		return s.subject[s.Start:s.End]
	}
	text, ok := interp.ToString(value)
	if !ok {
		s.call.Fail("invalid replacement value (a %s)", value.Type())
	}
	return text
}
