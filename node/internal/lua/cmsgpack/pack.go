// Package cmsgpack is the MessagePack library of scripts. It gives the bytes
// and the errors of lua-cmsgpack 0.4, which knows neither bin nor ext.
package cmsgpack

import (
	"encoding/binary"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// Open returns the library's table.
func Open(vm *interp.VM) *lua.LTable {
	t := vm.Define(interp.NewTable(0, 0), interp.Library{
		"pack":         pack,
		"unpack":       func(c interp.Call) int { return unpack(c, 0, 0) },
		"unpack_one":   func(c interp.Call) int { return unpack(c, 1, c.OptInt(2, 0)) },
		"unpack_limit": func(c interp.Call) int { return unpack(c, c.Int(2), c.OptInt(3, 0)) },
	})
	t.RawSetString("_NAME", lua.LString("cmsgpack"))
	t.RawSetString("_VERSION", lua.LString("lua-cmsgpack 0.4.0"))
	return t
}

// The first bytes of values. Each of the sized ones is followed by its wider kin.
const (
	fixMap    = 0x80
	fixArray  = 0x90
	fixString = 0xa0
	tagNil    = 0xc0
	tagFalse  = 0xc2
	tagTrue   = 0xc3
	tagFloat  = 0xca
	tagDouble = 0xcb
	tagUint8  = 0xcc
	tagInt8   = 0xd0
	tagStr8   = 0xd9
	tagArray  = 0xdc
	tagMap    = 0xde
	fixMinus  = 0xe0
)

// maxPackDepth is where a table turns into nil, which is how cycles end.
const maxPackDepth = 16

type packer struct {
	call interp.Call
	out  *interp.Builder
}

func pack(c interp.Call) int {
	c.Check(c.Count() > 0, 0, "MessagePack pack needs input.")
	p := packer{c, c.Builder()}
	for _, value := range c.Args(1) {
		p.value(value, 0)
	}
	return p.out.Return()
}

func (p packer) value(value lua.LValue, depth int) {
	switch value := value.(type) {
	case lua.LString:
		if len(value) < 32 {
			p.out.AddBytes(fixString | byte(len(value)))
		} else {
			p.unsigned(tagStr8, 1, uint64(len(value)))
		}
		p.out.Add(string(value))
	case lua.LNumber:
		p.number(float64(value))
	case lua.LBool:
		if value {
			p.out.AddBytes(tagTrue)
		} else {
			p.out.AddBytes(tagFalse)
		}
	case *lua.LTable:
		if depth < maxPackDepth {
			p.table(value, depth+1)
		} else {
			p.out.AddBytes(tagNil)
		}
	default:
		p.out.AddBytes(tagNil)
	}
}

func (p packer) tagged(tag byte, size int, n uint64) {
	var digits [8]byte
	binary.BigEndian.PutUint64(digits[:], n)
	p.out.AddBytes(tag)
	p.out.AddBytes(digits[8-size:]...)
}

// unsigned writes n in the narrowest of the forms that start with the given tag and size.
func (p packer) unsigned(tag byte, size int, n uint64) {
	for n>>(8*size) != 0 {
		tag, size = tag+1, size*2
	}
	p.tagged(tag, size, n)
}

func (p packer) number(f float64) {
	switch n := interp.Truncate(f); {
	case float64(n) != f && float64(float32(f)) == f:
		p.tagged(tagFloat, 4, uint64(math.Float32bits(float32(f))))
	case float64(n) != f:
		p.tagged(tagDouble, 8, math.Float64bits(f))
	case n >= -32 && n < 128:
		p.out.AddBytes(byte(n))
	case n > 0:
		p.unsigned(tagUint8, 1, uint64(n))
	default:
		tag, size := byte(tagInt8), 1
		for n>>(8*size-1) != -1 {
			tag, size = tag+1, size*2
		}
		p.tagged(tag, size, uint64(n))
	}
}

func (p packer) header(fixed, tag byte, n int) {
	if n < 16 {
		p.out.AddBytes(fixed | byte(n))
	} else {
		p.unsigned(tag, 2, uint64(n))
	}
}

// table writes an array if the keys are 1 to n, and otherwise a map.
func (p packer) table(t *lua.LTable, depth int) {
	size, isArray := 0, true
	for key := range interp.All(t) {
		p.call.Work(1)
		size++
		isArray = isArray && key == lua.LNumber(size)
	}
	if isArray {
		p.header(fixArray, tagArray, size)
	} else {
		p.header(fixMap, tagMap, size)
	}
	for key, value := range interp.All(t) {
		if !isArray {
			p.value(key, depth)
		}
		p.value(value, depth)
	}
}
