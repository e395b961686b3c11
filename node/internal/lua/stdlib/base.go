// Package stdlib is the part of Lua 5.1's standard library that Valkey gives to
// scripts. Nothing in it reaches a file, a process or the network.
//
// gopher-lua's own libraries are not used: they know no limits and no read-only
// tables, and differ from Lua's in most functions that take or give a number.
package stdlib

import (
	"math"
	"strconv"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// Open defines the libraries in a table of globals.
func Open(vm *interp.VM, globals *lua.LTable, random *Random) {
	next, nextElement := vm.Function(next), vm.Function(nextElement)
	vm.Define(globals, interp.Library{
		"assert": assert, "error": raise, "pcall": pcall, "xpcall": xpcall,
		"getmetatable": getMetatable, "setmetatable": setMetatable, "newproxy": newProxy,
		"getfenv": getEnvironment, "setfenv": setEnvironment, "load": load, "loadstring": loadString,
		"collectgarbage": collectGarbage, "gcinfo": heapKilobytes,
		"select": selectArgs, "unpack": unpack, "tonumber": toNumber, "tostring": toString,
		"type":     func(c interp.Call) int { return c.ReturnText(c.Any(1).Type().String()) },
		"rawequal": func(c interp.Call) int { return c.Return(lua.LBool(c.Any(1) == c.Any(2))) },
		"rawget":   func(c interp.Call) int { return c.Return(interp.Get(c.Table(1), c.Any(2))) },
		"rawset":   rawSet,
		"pairs":    func(c interp.Call) int { return c.Return(next, c.Table(1), lua.LNil) },
		"ipairs":   func(c interp.Call) int { return c.Return(nextElement, c.Table(1), lua.LNumber(0)) },
	})
	globals.RawSetString("next", next)
	globals.RawSetString("_G", vm.Globals)
	globals.RawSetString("_VERSION", lua.LString("Lua 5.1"))

	open := func(name string, functions interp.Library) *lua.LTable {
		library := vm.Define(interp.NewTable(0, len(functions)), functions)
		globals.RawSetString(name, library)
		return library
	}
	vm.SetStringMethods(open("string", stringLibrary()))
	open("table", tableLibrary())
	open("coroutine", coroutineLibrary())
	numbers := open("math", mathLibrary(random))
	numbers.RawSetString("pi", lua.LNumber(math.Pi))
	numbers.RawSetString("huge", lua.LNumber(math.Inf(1)))
	opened := time.Now()
	open("os", interp.Library{"clock": func(c interp.Call) int { return c.ReturnNumber(time.Since(opened).Seconds()) }})
}

func assert(c interp.Call) int {
	if lua.LVIsFalse(c.Any(1)) {
		c.Fail("%s", c.OptText(2, "assertion failed!"))
	}
	return c.Count()
}

func raise(c interp.Call) int {
	value, level := c.Arg(1), c.OptInt(2, 1)
	if message, ok := interp.ToString(value); ok && level > 0 {
		where := c.Where(level)
		c.ReserveString(len(where) + len(message))
		value = lua.LString(where + message)
	}
	c.Raise(value)
	return 0
}

// pcall is Valkey's, which gives an error reply's text in place of its table.
func pcall(c interp.Call) int {
	fn, args, before := c.Any(1), c.Args(2), c.Count()
	c.Return(lua.LTrue)
	raised := c.Try(fn, args...)
	if raised == nil {
		return c.Count() - before
	}
	if t, ok := raised.(*lua.LTable); ok && lua.LVCanConvToString(t.RawGetString("err")) {
		raised = t.RawGetString("err")
	}
	return c.Return(lua.LFalse, raised)
}

func xpcall(c interp.Call) int {
	fn, handler, before := c.Arg(1), c.Any(2), c.Count()
	c.Return(lua.LTrue)
	raised := c.Try(fn)
	if raised == nil {
		return c.Count() - before
	}
	before = c.Count()
	if c.Try(handler, raised) != nil {
		return c.Return(lua.LFalse, lua.LString("error in error handling"))
	}
	return c.Return(lua.LFalse, c.Arg(before+1))
}

func next(c interp.Call) int {
	key, value := interp.Next(c.Table(1), c.Arg(2))
	if key == lua.LNil {
		return c.Return(key)
	}
	return c.Return(key, value)
}

func nextElement(c interp.Call) int {
	i := c.Int(2) + 1
	if value := interp.GetAt(c.Table(1), i); value != lua.LNil {
		return c.Return(lua.LNumber(i), value)
	}
	return 0
}

func rawSet(c interp.Call) int {
	c.Set(c.Table(1), c.Any(2), c.Any(3))
	return c.Return(c.Arg(1))
}

func selectArgs(c interp.Call) int {
	if s, ok := c.Arg(1).(lua.LString); ok && strings.HasPrefix(string(s), "#") {
		return c.ReturnNumber(float64(c.Count() - 1))
	}
	first := min(c.Int(1), c.Count())
	if first < 0 {
		first += c.Count()
	}
	c.Check(first >= 1, 1, "index out of range")
	return c.Count() - first
}

func unpack(c interp.Call) int {
	t := c.Table(1)
	first, last := c.OptInt(2, 1), c.OptInt(3, t.Len())
	n := max(0, last-first+1)
	if n+c.Count() > interp.MaxResults {
		c.Fail("too many results to unpack")
	}
	c.Work(n)
	for i := first; i <= last; i++ {
		c.Return(interp.GetAt(t, i))
	}
	return n
}

func toNumber(c interp.Call) int {
	base := c.OptInt(2, 10)
	if s, ok := c.Any(1).(lua.LString); ok {
		c.Scan(len(s))
	}
	f, ok := interp.ToNumber(c.Arg(1))
	if base != 10 {
		text := c.Text(1)
		c.Check(base >= 2 && base <= 36, 2, "base out of range")
		f, ok = parseInBase(text, base)
	}
	if !ok {
		return c.Return(lua.LNil)
	}
	return c.ReturnNumber(f)
}

// parseInBase reads what C's strtoul does, so a negative number wraps around.
func parseInBase(s string, base int) (f float64, ok bool) {
	s, negative := strings.CutPrefix(strings.Trim(s, interp.Spaces), "-")
	if !negative {
		s = strings.TrimPrefix(s, "+")
	}
	if base == 16 && len(s) > 2 && strings.EqualFold(s[:2], "0x") {
		s = s[2:]
	}
	n, err := strconv.ParseUint(s, base, 64)
	if negative && err == nil {
		n = -n
	}
	return float64(n), err == nil || n == math.MaxUint64
}

func toString(c interp.Call) int {
	value := c.Any(1)
	if handler := c.Metafield(value, "__tostring"); handler != lua.LNil {
		return c.Return(c.Invoke(handler, value))
	}
	return c.ReturnText(Show(value))
}

// Show is tostring without its metamethod.
func Show(value lua.LValue) string {
	if s, ok := interp.ToString(value); ok {
		return s
	}
	return value.String()
}
