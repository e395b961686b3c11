package interp

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// operator names a Func that rewritten code calls in place of an instruction.
type operator string

const (
	opIndex     operator = "index"      // (object, key)
	opAssign    operator = "assign"     // (object, key, value)
	opSetGlobal operator = "set global" // (name, value)
	opConcat    operator = "concat"     // (values...)
	opModulo    operator = "modulo"     // (a, b)
	opLoopBound operator = "loop bound" // (value)
	opFieldKey  operator = "field key"  // (key), in a constructor
	opExtend    operator = "extend"     // (table, its number of elements, next piece), for a constructor
	opSettle    operator = "settle"     // (table), after a constructor with such keys
)

func (vm *VM) defineOperators() {
	vm.operators = map[string]*lua.LFunction{}
	for name, f := range map[operator]Func{
		opIndex:     func(c Call) int { return c.Return(c.Index(c.Arg(1), c.Arg(2))) },
		opAssign:    func(c Call) int { return c.assign(c.Arg(1), c.Arg(2), c.Arg(3)) },
		opSetGlobal: func(c Call) int { return c.assign(c.frame(1).fn.Env, c.Arg(1), c.Arg(2)) },
		opModulo:    func(c Call) int { return c.arithmetic("__mod", modulo) },
		opConcat:    concat, opLoopBound: loopBound, opFieldKey: fieldKey, opExtend: extend, opSettle: settle,
	} {
		fn := vm.Function(f)
		fn.Env, vm.operators[vm.marker+string(name)] = nil, fn
	}
}

// maxMetaChain is how many __index or __newindex tables Lua follows.
const maxMetaChain = 100

// Index is object[key].
func (c Call) Index(object, key lua.LValue) lua.LValue {
	for range maxMetaChain {
		t, isTable := object.(*lua.LTable)
		if isTable {
			if value := Get(t, key); value != lua.LNil {
				return value
			}
		}
		switch handler := c.Metafield(object, "__index"); {
		case handler.Type() == lua.LTFunction:
			return c.Invoke(handler, object, key)
		case handler != lua.LNil:
			object = handler
		case isTable:
			return lua.LNil
		default:
			c.misused("index", 1, object)
		}
	}
	c.Fail("loop in gettable")
	return nil
}

func (c Call) assign(object, key, value lua.LValue) int {
	for range maxMetaChain {
		t, isTable := object.(*lua.LTable)
		if isTable && c.frozen[t] {
			c.Fail(errReadOnly)
		}
		switch handler := c.Metafield(object, "__newindex"); {
		case isTable && (handler == lua.LNil || Get(t, key) != lua.LNil):
			if complaint := badKey(key); complaint != "" {
				c.Fail("%s", complaint)
			}
			Put(t, key, value)
			return 0
		case handler.Type() == lua.LTFunction:
			c.Invoke(handler, object, key, value)
			return 0
		case handler != lua.LNil:
			object = handler
		default:
			c.misused("index", 1, object)
		}
	}
	c.Fail("loop in settable")
	return 0
}

func (c Call) binaryHandler(event string, a, b lua.LValue) lua.LValue {
	if handler := c.Metafield(a, event); handler != lua.LNil {
		return handler
	}
	return c.Metafield(b, event)
}

// concat works from the right, as the operator associates, and joins each run of
// strings and numbers in one go.
func concat(c Call) int {
	last := c.Count()
	right := c.Arg(last)
	for last > 1 {
		first := last
		for lua.LVCanConvToString(right) && first > 1 && lua.LVCanConvToString(c.Arg(first-1)) {
			first--
		}
		if first < last {
			right, last = c.join(first, last, right), first
			continue
		}
		left := c.Arg(last - 1)
		handler := c.binaryHandler("__concat", left, right)
		switch {
		case handler != lua.LNil:
			right, last = c.Invoke(handler, left, right), last-1
		case lua.LVCanConvToString(left):
			c.misused("concatenate", last, right)
		default:
			c.misused("concatenate", last-1, left)
		}
	}
	return c.Return(right)
}

// join concatenates the arguments from first to last, with tail in place of the last.
func (c Call) join(first, last int, tail lua.LValue) lua.LValue {
	parts, length := make([]string, 0, 8), 0
	for i := first; i <= last; i++ {
		value := tail
		if i < last {
			value = c.Arg(i)
		}
		part, _ := ToString(value)
		parts, length = append(parts, part), length+len(part)
	}
	c.ReserveString(length)
	return lua.LString(strings.Join(parts, ""))
}

var arithmetic = map[string]func(a, b float64) float64{
	"__add": func(a, b float64) float64 { return a + b },
	"__sub": func(a, b float64) float64 { return a - b },
	"__mul": func(a, b float64) float64 { return a * b },
	"__div": func(a, b float64) float64 { return a / b },
	"__pow": math.Pow,
	"__unm": func(a, _ float64) float64 { return -a },
}

// modulo rounds as Lua's formula does, which hashes written in Lua depend on.
// The conversion keeps the compiler from fusing the last two steps.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

func (c Call) arithmetic(event string, apply func(a, b float64) float64) int {
	left, right := c.Arg(1), c.Arg(c.Count())
	a, leftOK := c.coerce(left)
	b, rightOK := c.coerce(right)
	if leftOK && rightOK {
		return c.ReturnNumber(apply(a, b))
	}
	switch handler := c.binaryHandler(event, left, right); {
	case handler != lua.LNil:
		return c.Return(c.Invoke(handler, left, right))
	case leftOK:
		c.misused(doArithmetic, 2, right)
	default:
		c.misused(doArithmetic, 1, left)
	}
	return 0
}

func (c Call) coerce(value lua.LValue) (float64, bool) {
	if s, ok := value.(lua.LString); ok {
		c.Scan(len(s))
	}
	return ToNumber(value)
}

// loopBound lets "for i = 1, ARGV[1]" work.
func loopBound(c Call) int {
	if f, ok := c.coerce(c.Arg(1)); ok {
		return c.ReturnNumber(f)
	}
	return c.Return(c.Arg(1))
}

func fieldKey(c Call) int {
	if i, ok := position(c.Arg(1)); ok {
		return c.Return(sparse(i))
	}
	return c.Return(c.Arg(1))
}

func extend(c Call) int {
	t, elements, piece := c.Table(1), c.Int(2), c.Table(3)
	for key, value := piece.Next(lua.LNil); key != lua.LNil; key, value = piece.Next(key) {
		c.Work(1)
		if i, ok := position(key); ok {
			t.RawSetInt(elements+i, value)
		} else {
			t.RawSetH(key, value)
		}
	}
	return c.Return(t)
}

// settle sorts out the keys that fieldKey made. An element of the list wins over them.
func settle(c Call) int {
	t := c.Table(1)
	for i := t.Len(); i > 0; i-- {
		if value := takeSparse(t, i); t.RawGetInt(i) == lua.LNil {
			t.RawSetInt(i, value)
		}
	}
	absorb(t)
	return c.Return(t)
}
