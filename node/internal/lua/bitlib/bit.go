// Package bitlib is the bit library of scripts: LuaBitOp's operations on signed
// 32-bit integers.
package bitlib

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// Open returns the library's table.
func Open(vm *interp.VM) *lua.LTable {
	return vm.Define(interp.NewTable(0, 0), interp.Library{
		"tobit":   unary(func(x uint32) uint32 { return x }),
		"bnot":    unary(func(x uint32) uint32 { return ^x }),
		"bswap":   unary(bits.ReverseBytes32),
		"band":    fold(func(x, y uint32) uint32 { return x & y }),
		"bor":     fold(func(x, y uint32) uint32 { return x | y }),
		"bxor":    fold(func(x, y uint32) uint32 { return x ^ y }),
		"lshift":  shift(func(x uint32, n int) uint32 { return x << n }),
		"rshift":  shift(func(x uint32, n int) uint32 { return x >> n }),
		"arshift": shift(func(x uint32, n int) uint32 { return uint32(int32(x) >> n) }),
		"rol":     shift(bits.RotateLeft32),
		"ror":     shift(func(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) }),
		"tohex":   toHex,
	})
}

// arg returns the low 32 bits of a number, rounded to even. The sum has its
// units in the last place of its mantissa.
func arg(c interp.Call, i int) uint32 { return uint32(math.Float64bits(c.Number(i) + (1<<52 + 1<<51))) }

func result(c interp.Call, x uint32) int { return c.ReturnNumber(float64(int32(x))) }

func unary(f func(uint32) uint32) interp.Func {
	return func(c interp.Call) int { return result(c, f(arg(c, 1))) }
}

func shift(f func(x uint32, n int) uint32) interp.Func {
	return func(c interp.Call) int { return result(c, f(arg(c, 1), int(arg(c, 2)%32))) }
}

func fold(f func(x, y uint32) uint32) interp.Func {
	return func(c interp.Call) int {
		x := arg(c, 1)
		for i := c.Count(); i > 1; i-- {
			x = f(x, arg(c, i))
		}
		return result(c, x)
	}
}

// toHex gives the last digits, in capitals if their number is negative.
func toHex(c interp.Call) int {
	const all = 8
	hex, digits := fmt.Sprintf("%08x", arg(c, 1)), int64(all)
	if c.Count() > 1 {
		digits = int64(int32(arg(c, 2)))
	}
	if digits < 0 {
		hex, digits = strings.ToUpper(hex), -digits
	}
	return c.ReturnText(hex[all-min(digits, all):])
}
