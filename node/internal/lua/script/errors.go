package script

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/lua/stdlib"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// countedField marks an error table that came from a command, and so is in
// INFO errorstats already.
const countedField = "ignore_error_stats_update"

// errorTable returns an error reply as scripts know it.
func errorTable(err resp.Error) *lua.LTable { return interp.Record("err", lua.LString(err)) }

// fail raises an error reply.
func fail(c interp.Call, message string) { c.Raise(errorTable(resp.Error("ERR " + message))) }

// errorIn returns the error reply that a table stands for, or nil.
func errorIn(t *lua.LTable) error {
	text, ok := t.RawGetString("err").(lua.LString)
	if !ok {
		return nil
	}
	return errorFrom(t, string(text))
}

func errorFrom(t *lua.LTable, text string) error {
	reply := resp.Error(strings.Clone(strings.Trim(line(text), "\r\n")))
	if t != nil && t.RawGetString(countedField) == lua.LTrue {
		return engine.Relayed{Reply: reply}
	}
	return reply
}

// line returns the part of a script's text that goes into an error or a status.
// To Valkey that is a C string.
func line(text string) string {
	const longest = 1 << 20
	text, _, _ = strings.Cut(text[:min(len(text), longest)], "\x00")
	return text
}

// describe returns the text of what a script failed with, starting with a code.
func describe(failure *interp.Error) string {
	if failure.Fatal != nil {
		return string(resp.AsError(failure.Fatal))
	}
	t, ok := failure.Value.(*lua.LTable)
	if !ok {
		return "ERR " + stdlib.Show(failure.Value)
	}
	if text, ok := interp.ToString(t.RawGetString("err")); ok {
		return text
	}
	return "ERR unknown error"
}

// failureReply returns the reply for a script that did not reach its end.
func failureReply(failure *interp.Error, name string, version flavor.Flavor) error {
	text := line(describe(failure))
	switch {
	case failure.Line <= 0:
	case version.Has(flavor.ScriptEngines):
		text = fmt.Sprintf("%s script: on %s:%d.", text, failure.Chunk, failure.Line)
	default:
		text = fmt.Sprintf("%s script: %s, on %s:%d.", text, name, failure.Chunk, failure.Line)
	}
	t, _ := failure.Value.(*lua.LTable)
	return errorFrom(t, text)
}

// NoScriptError is the reply to an EVALSHA of a script that is not loaded.
func NoScriptError(*engine.Engine) error { return errNoScript }

// BusyError is the reply to other clients while an EVAL overruns.
func BusyError(e *engine.Engine) error { return busy(e, scriptKind) }
