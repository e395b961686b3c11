package cjson

import (
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

type encoder struct {
	*settings
	call interp.Call
	out  *interp.Builder
}

func (s *settings) encode(c interp.Call) int {
	c.Check(c.Count() == 1, 1, "expected 1 argument")
	e := encoder{s, c, c.Builder()}
	e.value(c.Arg(1), 0)
	return e.out.Return()
}

func (e *encoder) refuse(value lua.LValue, why string) {
	e.call.Fail("Cannot serialise %s: %s", value.Type(), why)
}

func (e *encoder) value(value lua.LValue, depth int) {
	switch value := value.(type) {
	case lua.LString:
		e.text(string(value))
	case lua.LNumber:
		e.number(value)
	case lua.LBool:
		e.out.Add(value.String())
	case *lua.LNilType, null:
		e.out.Add("null")
	case *lua.LTable:
		if depth++; depth > min(e.encodeDepth, maxDepth) {
			e.call.Fail("Cannot serialise, excessive nesting (%d)", depth)
		}
		if e.arrayMark != nil && lua.LVAsBool(e.call.Metafield(value, arrayField)) {
			e.array(value, value.Len(), depth)
		} else if length := e.arrayLength(value); length > 0 {
			e.array(value, length, depth)
		} else {
			e.object(value, depth)
		}
	default:
		e.refuse(value, "type not supported")
	}
}

func (e *encoder) number(n lua.LNumber) {
	f := float64(n)
	switch invalid := math.IsNaN(f) || math.IsInf(f, 0); {
	case invalid && e.encodeInvalid == off:
		e.refuse(n, "must not be NaN or Inf")
	case invalid && e.encodeInvalid == asNull:
		e.out.Add("null")
	case math.IsNaN(f):
		e.out.Add("nan")
	default:
		e.out.Add(interp.FormatNumber(f, e.precision))
	}
}

// escapes holds what is written for each byte that is not written as it is.
var escapes = func() (escapes [256]string) {
	for b := range byte(0x80) {
		if b < ' ' || b == 0x7f {
			escapes[b] = fmt.Sprintf(`\u%04x`, b)
		}
	}
	for i, b := range []byte(escapedBytes) {
		escapes[b] = `\` + escapeLetters[i:i+1]
	}
	return escapes
}()

// The bytes that have a letter for an escape, and those letters.
const escapedBytes, escapeLetters = "\"\\/\b\f\n\r\t", `"\/bfnrt`

func (e *encoder) text(s string) {
	e.out.Add(`"`)
	plain := 0
	for i := range len(s) {
		if escape := escapes[s[i]]; escape != "" {
			e.out.Add(s[plain:i])
			e.out.Add(escape)
			plain = i + 1
		}
	}
	e.out.Add(s[plain:])
	e.out.Add(`"`)
}

// arrayLength returns 0 for a table that is to be an object, as an empty one is.
func (e *encoder) arrayLength(t *lua.LTable) int {
	highest, elements := 0.0, 0
	for key := range interp.All(t) {
		e.call.Work(1)
		n, ok := key.(lua.LNumber)
		index := float64(n)
		if !ok || index < 1 || index != math.Floor(index) {
			return 0
		}
		highest, elements = max(highest, index), elements+1
	}
	switch {
	case highest > math.MaxInt32: // lua-cjson holds it in a C int, where it turns negative
		return 0
	case e.sparseRatio == 0 || highest <= float64(elements)*float64(e.sparseRatio) || highest <= float64(e.sparseSafe):
		return int(highest)
	case e.sparseConvert == off:
		e.refuse(t, "excessively sparse array")
	}
	return 0
}

func (e *encoder) array(t *lua.LTable, length, depth int) {
	e.out.Add("[")
	separator := ""
	for i := range length {
		e.out.Add(separator)
		e.value(interp.GetAt(t, i+1), depth)
		separator = ","
	}
	e.out.Add("]")
}

func (e *encoder) object(t *lua.LTable, depth int) {
	e.out.Add("{")
	separator := ""
	for key, value := range interp.All(t) {
		e.out.Add(separator)
		switch key := key.(type) {
		case lua.LString:
			e.text(string(key))
		case lua.LNumber:
			e.out.Add(`"`)
			e.number(key)
			e.out.Add(`"`)
		default:
			e.refuse(key, "table key must be a number or string")
		}
		e.out.Add(":")
		e.value(value, depth)
		separator = ","
	}
	e.out.Add("}")
}
