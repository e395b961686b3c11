// Package cjson is the JSON library of scripts. It gives the output and the
// errors of lua-cjson 2.1, and so is as lenient as that is.
package cjson

import (
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// null is JSON's null, which a table can hold where it cannot hold nil.
type null struct{}

func (null) Type() lua.LValueType { return lua.LTUserData }
func (null) String() string       { return "userdata: (nil)" }

// maxDepth bounds the Go stack, whatever depth a script asks for.
const maxDepth = 10_000

// arrayField in a metatable makes its table an array, even an empty one.
const arrayField = "__is_cjson_array"

// The values of a switch.
const (
	off = iota
	on
	asNull
)

// settings belong to one table of the library, and outlast the script that changes them.
type settings struct {
	// An array is too sparse if its highest index is above both sparseSafe and
	// sparseRatio times its number of elements.
	sparseConvert, sparseRatio, sparseSafe int
	encodeDepth, decodeDepth               int
	encodeInvalid, decodeInvalid           int // numbers that JSON lacks
	precision                              int
	keepBuffer                             int // only reported: there is no buffer to keep
	markArrays                             int
	// arrayMark is the metatable of a decoded array, or nil in a version without one.
	arrayMark *lua.LTable
}

// Open returns a table of the library, with settings of its own.
func Open(vm *interp.VM, f flavor.Flavor) *lua.LTable {
	var mark *lua.LTable
	if f.Has(flavor.MarkedJSONArrays) {
		mark = interp.Record(arrayField, lua.LTrue)
		vm.Freeze(mark)
	}
	return open(vm, mark)
}

func open(vm *interp.VM, arrayMark *lua.LTable) *lua.LTable {
	s := &settings{
		sparseRatio: 2, sparseSafe: 10, encodeDepth: 1000, decodeDepth: 1000,
		decodeInvalid: on, precision: interp.Digits, keepBuffer: on, arrayMark: arrayMark,
	}
	t := vm.Define(interp.NewTable(0, 0), interp.Library{
		"encode": s.encode, "decode": s.decode,
		"new": func(c interp.Call) int {
			const size = 4 << 10
			c.Reserve(size)
			return c.Return(open(vm, arrayMark))
		},
		"encode_sparse_array": accessor(toggle(&s.sparseConvert),
			integer(&s.sparseRatio, 0, math.MaxInt32), integer(&s.sparseSafe, 0, math.MaxInt32)),
		"encode_max_depth":        accessor(integer(&s.encodeDepth, 1, math.MaxInt32)),
		"decode_max_depth":        accessor(integer(&s.decodeDepth, 1, math.MaxInt32)),
		"encode_number_precision": accessor(integer(&s.precision, 1, interp.Digits)),
		"encode_keep_buffer":      accessor(toggle(&s.keepBuffer)),
		"encode_invalid_numbers":  accessor(toggle(&s.encodeInvalid, "null")),
		"decode_invalid_numbers":  accessor(toggle(&s.decodeInvalid)),
	})
	if arrayMark != nil {
		vm.Define(t, interp.Library{"decode_array_with_array_mt": accessor(toggle(&s.markArrays))})
	}
	t.RawSetString("null", null{})
	t.RawSetString("_NAME", lua.LString("cjson"))
	t.RawSetString("_VERSION", lua.LString("2.1.0"))
	return t
}

// setting takes a new value from an argument, unless that is nil, and returns the value.
type setting func(c interp.Call, arg int) lua.LValue

func accessor(settings ...setting) interp.Func {
	return func(c interp.Call) int {
		c.Check(c.Count() <= len(settings), len(settings)+1, "found too many arguments")
		values := make([]lua.LValue, len(settings))
		for i, access := range settings {
			values[i] = access(c, i+1)
		}
		return c.Return(values...)
	}
}

func integer(value *int, lowest, highest int) setting {
	return func(c interp.Call, arg int) lua.LValue {
		n := c.OptInt(arg, *value)
		c.Check(n >= lowest && n <= highest, 1, fmt.Sprintf("expected integer between %d and %d", lowest, highest))
		*value = n
		return lua.LNumber(n)
	}
}

func toggle(value *int, more ...string) setting {
	names := append([]string{"off", "on"}, more...)
	return func(c interp.Call, arg int) lua.LValue {
		switch c.Arg(arg) {
		case lua.LNil:
		case lua.LFalse:
			*value = off
		case lua.LTrue:
			*value = on
		default:
			chosen := slices.Index(names, c.Text(arg))
			c.Check(chosen >= 0, arg, "invalid option '"+c.Text(arg)+"'")
			*value = chosen
		}
		if *value > on {
			return lua.LString(names[*value])
		}
		return lua.LBool(*value == on)
	}
}
