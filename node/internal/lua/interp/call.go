package interp

import (
	"cmp"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// Call is a call of a Func. Its arguments count from 1. The methods that check
// them raise Lua's errors.
type Call struct {
	*VM
	thread *lua.LState
}

// Count returns the number of arguments, and of results pushed since.
func (c Call) Count() int { return c.thread.GetTop() }

// Arg returns an argument, or LNil.
func (c Call) Arg(i int) lua.LValue { return c.thread.Get(i) }

// Args returns a copy of the arguments from the given one on.
func (c Call) Args(from int) []lua.LValue {
	args := make([]lua.LValue, max(0, c.Count()-from+1))
	for i := range args {
		args[i] = c.Arg(from + i)
	}
	return args
}

// Any returns an argument that must have been given, if only as nil.
func (c Call) Any(i int) lua.LValue {
	c.Check(i <= c.Count(), i, "value expected")
	return c.Arg(i)
}

// Text returns an argument that is a string or a number.
func (c Call) Text(i int) string {
	s, ok := ToString(c.Arg(i))
	if !ok {
		c.WrongType(i, "string")
	}
	return s
}

// OptText is Text with a default.
func (c Call) OptText(i int, otherwise string) string {
	if c.Arg(i) == lua.LNil {
		return otherwise
	}
	return c.Text(i)
}

// Number returns an argument that is a number, or a string that spells one.
func (c Call) Number(i int) float64 {
	f, ok := ToNumber(c.Arg(i))
	if !ok {
		c.WrongType(i, "number")
	}
	return f
}

// Int is Number without its fraction, held to a range in which sums cannot overflow.
func (c Call) Int(i int) int {
	const bound = math.MaxInt / 4
	return int(max(-bound, min(Truncate(c.Number(i)), bound)))
}

// OptInt is Int with a default.
func (c Call) OptInt(i, otherwise int) int {
	if c.Arg(i) == lua.LNil {
		return otherwise
	}
	return c.Int(i)
}

// Table returns an argument that is a table.
func (c Call) Table(i int) *lua.LTable {
	t, ok := c.Arg(i).(*lua.LTable)
	if !ok {
		c.WrongType(i, "table")
	}
	return t
}

// Callback returns an argument that is a function.
func (c Call) Callback(i int) *lua.LFunction {
	fn, ok := c.Arg(i).(*lua.LFunction)
	if !ok {
		c.WrongType(i, "function")
	}
	return fn
}

// Check complains of an argument unless ok.
func (c Call) Check(ok bool, i int, complaint string) {
	if ok {
		return
	}
	callee := c.frame(1).site().operand(0)
	if callee.kind == "method" {
		if i--; i == 0 {
			c.Fail("calling '%s' on bad self (%s)", callee.name, complaint)
		}
	}
	c.Fail("bad argument #%d to '%s' (%s)", i, cmp.Or(callee.name, "?"), complaint)
}

// WrongType complains of an argument's type.
func (c Call) WrongType(i int, expected string) {
	got := "no value"
	if i <= c.Count() {
		got = c.Arg(i).Type().String()
	}
	c.Check(false, i, expected+" expected, got "+got)
}

// Fail raises a message, behind the place that made the call.
func (c Call) Fail(format string, args ...any) {
	message := c.Where(1) + fmt.Sprintf(format, args...)
	c.Reserve(len(message))
	c.Raise(lua.LString(message))
}

// Raise raises a value as it is.
func (Call) Raise(value lua.LValue) { panic(&Error{Value: value}) }

// Return pushes results and returns their number.
func (c Call) Return(values ...lua.LValue) int {
	for _, value := range values {
		c.thread.Push(value)
	}
	return len(values)
}

// ReturnText pushes one string.
func (c Call) ReturnText(s string) int { return c.Return(lua.LString(s)) }

// ReturnNumber pushes one number.
func (c Call) ReturnNumber(f float64) int { return c.Return(lua.LNumber(f)) }

// Less is Lua's < operator.
func (c Call) Less(a, b lua.LValue) bool {
	c.Work(1)
	if a, ok := a.(lua.LString); ok {
		if b, ok := b.(lua.LString); ok {
			c.Scan(min(len(a), len(b)))
			return a < b
		}
	}
	return c.thread.LessThan(a, b)
}

// ReserveString is Reserve for a string, and refuses one that is too long.
func (c Call) ReserveString(length int) {
	c.checkLength(length)
	c.Reserve(length)
}

func (c Call) checkLength(length int) {
	if length > MaxString {
		c.Fail("string length overflow: a string may have %d MB", MaxString>>20)
	}
}

// Builder builds a string within the limits.
type Builder struct {
	call Call
	text []byte
}

// Builder returns an empty Builder.
func (c Call) Builder() *Builder { return &Builder{call: c} }

// Add appends s.
func (b *Builder) Add(s string) {
	b.grow(len(s))
	b.text = append(b.text, s...)
}

// AddBytes appends bytes.
func (b *Builder) AddBytes(p ...byte) {
	b.grow(len(p))
	b.text = append(b.text, p...)
}

func (b *Builder) grow(n int) {
	b.call.Scan(n)
	if need := len(b.text) + n; need > cap(b.text) {
		b.call.checkLength(need)
		size := min(max(need, 2*cap(b.text), 64), MaxString)
		b.call.Reserve(size)
		b.text = append(make([]byte, 0, size), b.text...)
	}
}

// Len returns the length so far.
func (b *Builder) Len() int { return len(b.text) }

// Return pushes the string as a result.
func (b *Builder) Return() int { return b.call.ReturnText(b.String()) }

func (b *Builder) String() string {
	b.call.Reserve(len(b.text))
	return string(b.text)
}
