package cmsgpack

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// maxUnpackDepth bounds the Go stack. Lua's own stack sets the same bound in a real server.
const maxUnpackDepth = interp.MaxResults

type unpacker struct {
	call interp.Call
	rest string
}

// unpack reads up to limit values from an offset, and gives the next offset
// before them, which is -1 at the end. With neither it gives all the values alone.
func unpack(c interp.Call, limit, offset int) int {
	input := c.Text(1)
	switch {
	case limit < 0 || offset < 0:
		c.Fail("Invalid request to unpack with offset of %d and limit of %d.", offset, limit)
	case offset > len(input):
		c.Fail("Start offset %d greater than input length %d.", offset, len(input))
	}
	u, all := unpacker{c, input[offset:]}, limit == 0 && offset == 0
	var values []lua.LValue
	for u.rest != "" && (all || len(values) < limit) {
		if len(values)+c.Count() >= interp.MaxResults {
			c.Fail("stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)")
		}
		values = append(values, u.value(0))
	}
	switch {
	case all:
		return c.Return(values...)
	case u.rest == "":
		return c.ReturnNumber(-1) + c.Return(values...)
	}
	return c.ReturnNumber(float64(len(input)-len(u.rest))) + c.Return(values...)
}

func (u *unpacker) take(n uint64) string {
	if n > uint64(len(u.rest)) {
		u.call.Fail("Missing bytes in input.")
	}
	taken := u.rest[:n]
	u.rest = u.rest[n:]
	return taken
}

func (u *unpacker) unsigned(size int) (n uint64) {
	for _, b := range []byte(u.take(uint64(size))) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (u *unpacker) value(depth int) lua.LValue {
	if u.call.Work(1); depth >= maxUnpackDepth {
		u.call.Fail("stack overflow (the input is nested too deeply)")
	}
	switch tag := u.unsigned(1); {
	case tag < fixMap || tag >= fixMinus:
		return lua.LNumber(int8(tag))
	case tag < fixArray:
		return u.pairs(tag-fixMap, depth)
	case tag < fixString:
		return u.array(tag-fixArray, depth)
	case tag < tagNil:
		return u.text(tag - fixString)
	case tag >= tagMap:
		return u.pairs(u.unsigned(2<<(tag-tagMap)), depth)
	case tag >= tagArray:
		return u.array(u.unsigned(2<<(tag-tagArray)), depth)
	case tag >= tagStr8:
		return u.text(u.unsigned(1 << (tag - tagStr8)))
	default:
		return u.scalar(tag)
	}
}

func (u *unpacker) scalar(tag uint64) lua.LValue {
	switch {
	case tag == tagNil:
		return lua.LNil
	case tag == tagFalse, tag == tagTrue:
		return lua.LBool(tag == tagTrue)
	case tag == tagFloat:
		return lua.LNumber(math.Float32frombits(uint32(u.unsigned(4))))
	case tag == tagDouble:
		return lua.LNumber(math.Float64frombits(u.unsigned(8)))
	case tag >= tagUint8 && tag < tagInt8:
		return lua.LNumber(int64(u.unsigned(1 << (tag - tagUint8)))) // the highest wrap around, as they do in C
	case tag >= tagInt8 && tag < tagInt8+4:
		size := 1 << (tag - tagInt8)
		unused := 64 - 8*size
		return lua.LNumber(int64(u.unsigned(size)) << unused >> unused)
	}
	u.call.Fail("Bad data format in input.")
	return nil
}

func (u *unpacker) text(n uint64) lua.LValue {
	s := u.take(n)
	u.call.Reserve(len(s))
	return lua.LString(strings.Clone(s))
}

// array makes no room beforehand, since the length is only what the input claims.
func (u *unpacker) array(n uint64, depth int) lua.LValue {
	t := interp.NewTable(1, 1)
	for i := range n {
		interp.SetAt(t, int(i)+1, u.value(depth+1))
	}
	return t
}

func (u *unpacker) pairs(n uint64, depth int) lua.LValue {
	t := interp.NewTable(1, 1)
	for range n {
		u.call.Set(t, u.value(depth+1), u.value(depth+1))
	}
	return t
}
