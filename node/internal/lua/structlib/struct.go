// Package structlib is the struct library of scripts, which packs values as C
// would lay them out. Native order and sizes are those of x86-64 on every machine.
package structlib

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// Open returns the library's table.
func Open(vm *interp.VM) *lua.LTable {
	return vm.Define(interp.NewTable(0, 0), interp.Library{"pack": pack, "unpack": unpack, "size": size})
}

func size(c interp.Call) int {
	total := 0
	for f := range fields(c) {
		c.Check(f.option != 's', 1, "option 's' has no fixed size")
		c.Check(f.option != 'c' || f.size > 0, 1, "option 'c0' has no fixed size")
		total += f.padding(total) + f.size
	}
	return c.ReturnNumber(float64(total))
}

func pack(c interp.Call) int {
	out, arg := c.Builder(), 1
	if c.Text(1) != "" {
		c.Return(lua.LNil) // a missing value is called nil
	}
	for f := range fields(c) {
		if out.AddBytes(make([]byte, f.padding(out.Len()))...); f.option == 'x' {
			out.AddBytes(0)
			continue
		}
		switch arg++; f.option {
		case 's':
			out.Add(c.Text(arg))
			out.AddBytes(0)
		case 'c':
			s := c.Text(arg)
			c.Check(len(s) >= f.size, arg+1, "string too short")
			out.Add(s[:cmp.Or(f.size, len(s))])
		default:
			out.AddBytes(f.encode(c.Number(arg))...)
		}
	}
	return out.Return()
}

func (f field) encode(number float64) []byte {
	bits := interp.Unsigned(number)
	switch f.option {
	case 'f':
		bits = uint64(math.Float32bits(float32(number)))
	case 'd':
		bits = math.Float64bits(number)
	}
	data := make([]byte, maxIntegerSize)
	binary.LittleEndian.PutUint64(data, bits)
	if data = data[:f.size]; f.bigEndian {
		slices.Reverse(data)
	}
	return data
}

func (f field) decode(data string) float64 {
	var bits uint64
	for i := range len(data) {
		if !f.bigEndian {
			i = len(data) - 1 - i
		}
		bits = bits<<8 | uint64(data[i])
	}
	switch {
	case f.option == 'f':
		return float64(math.Float32frombits(uint32(bits)))
	case f.option == 'd':
		return math.Float64frombits(bits)
	case f.signed():
		unused := max(0, 64-8*f.size)
		return float64(int64(bits) << unused >> unused)
	}
	return float64(bits)
}

// unpacker reads values, and gives them followed by the position after them.
type unpacker struct {
	call   interp.Call
	data   string
	at     int
	values []lua.LValue
}

func unpack(c interp.Call) int {
	layout := fields(c)
	u := unpacker{call: c, data: c.Text(2), at: c.OptInt(3, 1) - 1}
	c.Check(u.at != -1, 3, "offset must be 1 or greater")
	for f := range layout {
		u.at += f.padding(u.at)
		if u.field(f); len(u.values)+c.Count() >= interp.MaxResults {
			c.Fail("stack overflow (too many results)")
		}
	}
	return c.Return(u.values...) + c.ReturnNumber(float64(u.at+1))
}

func (u *unpacker) take(n int) string {
	u.call.Check(u.at >= 0 && n >= 0 && n <= len(u.data)-u.at, 2, "data string too short")
	u.at += n
	return u.data[u.at-n : u.at]
}

func (u *unpacker) field(f field) {
	switch data := u.take(f.size); {
	case f.option == 'x':
	case f.option == 's':
		text, _, ended := strings.Cut(u.data[u.at:], "\x00")
		if !ended {
			u.call.Fail("unfinished string in data")
		}
		u.take(len(text) + 1)
		u.addText(text)
	case f.option == 'c' && f.size == 0:
		u.addText(u.take(u.lengthBefore()))
	case f.option == 'c':
		u.addText(data)
	default:
		u.values = append(u.values, lua.LNumber(f.decode(data)))
	}
}

// lengthBefore takes back the last value, as the length of a "c0".
func (u *unpacker) lengthBefore() int {
	if last := len(u.values) - 1; last >= 0 {
		if length, ok := interp.ToNumber(u.values[last]); ok {
			u.values = u.values[:last]
			return int(min(interp.Unsigned(length), math.MaxInt32))
		}
	}
	u.call.Fail("format 'c0' needs a previous size")
	return 0
}

func (u *unpacker) addText(s string) {
	u.call.Reserve(len(s))
	u.values = append(u.values, lua.LString(strings.Clone(s)))
}
