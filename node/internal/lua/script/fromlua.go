package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Tables may hold each other many times over, so a small one can stand for an
// endless reply.
const (
	maxReplyDepth  = 1000
	maxReplyValues = 1 << 25

	errTooDeep  resp.Error = "ERR reached lua stack limit"
	errTooLarge resp.Error = "ERR the script's reply is too large: it may have 1 GB and 33 million values"
)

// reply answers the caller with what the script returned.
func (r *run) reply(result lua.LValue) error {
	if t, ok := result.(*lua.LTable); ok {
		if err := errorIn(t); err != nil {
			return err
		}
	}
	w := replyWriter{out: r.caller.Reply, call: r.caller, poll: r.pollRun, booleans: r.session.Out.RESP3}
	w.value(result, 0)
	return w.err
}

// replyWriter turns a Lua value into a reply. It calls no metamethod.
type replyWriter struct {
	out  *resp.Writer
	call *engine.Call
	// booleans is set if the script speaks RESP3. Otherwise false stands for null.
	booleans bool
	poll     func() error
	values   int
	err      error // that ends the writing
}

// fits reports whether the reply may go on, with so many more bytes of text.
func (w *replyWriter) fits(bytes int) bool {
	if w.err == nil && (w.values > maxReplyValues || w.out.Len()+bytes > resp.MaxReply) {
		w.err = errTooLarge
	}
	return w.err == nil
}

// announce counts the elements of an aggregate, and returns their number.
func (w *replyWriter) announce(n int) int {
	const valuesPerPoll = 1 << 10
	before := w.values
	if w.values += n; w.values/valuesPerPoll != before/valuesPerPoll {
		w.err = w.poll()
	}
	return n
}

// size counts a table's keys. Those that were removed take time too, so it always polls.
func (w *replyWriter) size(t *lua.LTable) (n int) {
	for range interp.All(t) {
		n++
	}
	w.values += n
	w.err = w.poll()
	return n
}

func (w *replyWriter) value(value lua.LValue, depth int) {
	text, _ := value.(lua.LString)
	if !w.fits(len(text)) {
		return
	}
	switch value := value.(type) {
	case lua.LString:
		w.out.Bulk(string(value))
	case lua.LNumber:
		w.out.Int64(interp.Truncate(float64(value)))
	case lua.LBool:
		w.boolean(bool(value))
	case *lua.LTable:
		if depth >= maxReplyDepth {
			w.error(errTooDeep)
		} else if !w.scalar(value) && w.err == nil {
			w.aggregate(value, depth+1)
		}
	default:
		w.out.Null()
	}
}

func (w *replyWriter) boolean(b bool) {
	switch {
	case w.booleans:
		w.out.Bool(b)
	case b:
		w.out.Int(1)
	default:
		w.out.Null()
	}
}

func (w *replyWriter) error(err error) {
	if w.fits(len(err.Error())) {
		w.call.ReplyError(err)
	}
}

var onOneLine = strings.NewReplacer("\r", " ", "\n", " ")

// scalar writes a table that stands for one of the types that Lua lacks.
func (w *replyWriter) scalar(t *lua.LTable) (written bool) {
	if err := errorIn(t); err != nil {
		w.error(err)
		return true
	}
	if status, ok := w.field(t, "ok"); ok {
		w.out.Simple(line(status))
		return true
	}
	if f, ok := t.RawGetString("double").(lua.LNumber); ok {
		w.out.Double(float64(f))
		return true
	}
	if digits, ok := w.field(t, "big_number"); ok {
		w.out.BigNumber(onOneLine.Replace(digits))
		return true
	}
	verbatim, ok := t.RawGetString("verbatim_string").(*lua.LTable)
	if !ok {
		return false
	}
	format, hasFormat := w.field(verbatim, "format")
	text, hasText := w.field(verbatim, "string")
	if hasFormat && hasText {
		w.out.Verbatim((format + "   ")[:3], text)
	}
	return hasFormat && hasText
}

func (w *replyWriter) field(t *lua.LTable, name string) (text string, ok bool) {
	s, ok := t.RawGetString(name).(lua.LString)
	return string(s), ok && w.fits(len(s))
}

func (w *replyWriter) aggregate(t *lua.LTable, depth int) {
	if pairs, ok := t.RawGetString("map").(*lua.LTable); ok {
		w.out.Map(w.size(pairs))
		for key, value := range interp.All(pairs) {
			w.value(key, depth)
			if w.value(value, depth); w.err != nil {
				return
			}
		}
		return
	}
	if members, ok := t.RawGetString("set").(*lua.LTable); ok {
		w.out.Set(w.size(members))
		for member := range interp.All(members) {
			if w.value(member, depth); w.err != nil {
				return
			}
		}
		return
	}
	n := 0
	for t.RawGetInt(n+1) != lua.LNil {
		n++
	}
	w.out.Array(w.announce(n))
	for i := 1; i <= n && w.err == nil; i++ {
		w.value(t.RawGetInt(i), depth)
	}
}
