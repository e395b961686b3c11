package script

import (
	"bytes"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// replyReader turns a command's reply into a Lua value. The bytes are this
// node's own, so it trusts their form.
type replyReader struct {
	vm   *interp.VM
	rest []byte
}

func (r *replyReader) value() lua.LValue {
	if len(r.rest) == 0 {
		return lua.LFalse // a command such as REPLCONF ACK, let in by DEBUG
	}
	end := bytes.IndexByte(r.rest, '\r')
	kind, line := resp.Kind(r.rest[0]), r.rest[1:end]
	r.rest = r.rest[end+2:]
	r.vm.Work(1)
	switch kind {
	case resp.KindSimple:
		return interp.Record("ok", lua.LString(line))
	case resp.KindError:
		t := errorTable(resp.Error(line))
		t.RawSetString(countedField, lua.LTrue)
		return t
	case resp.KindNull:
		return lua.LNil
	case resp.KindBool:
		return lua.LBool(line[0] == 't')
	case resp.KindDouble:
		f, _ := interp.ParseNumber(string(line))
		return interp.Record("double", lua.LNumber(f))
	case resp.KindBigNumber:
		return interp.Record("big_number", lua.LString(line))
	}
	switch n, _ := number.ParseInt(line); {
	case kind == resp.KindInteger:
		return lua.LNumber(n)
	case n < 0:
		return lua.LFalse
	default:
		return r.body(kind, int(n))
	}
}

func (r *replyReader) body(kind resp.Kind, n int) lua.LValue {
	switch kind {
	case resp.KindBulk:
		return r.text(n)
	case resp.KindVerbatim:
		text := r.text(n)
		verbatim := interp.Record("string", text[len("txt:"):])
		verbatim.RawSetString("format", text[:len("txt")])
		return interp.Record("verbatim_string", verbatim)
	case resp.KindMap:
		return interp.Record("map", r.keyed(n, r.value))
	case resp.KindSet:
		return interp.Record("set", r.keyed(n, func() lua.LValue { return lua.LTrue }))
	case resp.KindAttribute:
		r.keyed(n, r.value)
		return r.value()
	}
	r.vm.Reserve(n * interp.ValueSize)
	t := interp.NewTable(n, 0)
	for i := range n {
		t.RawSetInt(i+1, r.value())
	}
	return t
}

func (r *replyReader) text(n int) lua.LString {
	r.vm.Reserve(n)
	text := lua.LString(r.rest[:n])
	r.rest = r.rest[n+2:]
	return text
}

func (r *replyReader) keyed(n int, value func() lua.LValue) *lua.LTable {
	t := interp.NewTable(0, 1)
	for range n {
		key := r.value()
		interp.Put(t, key, value())
	}
	return t
}
