package stdlib

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

func stringLibrary() interp.Library {
	return interp.Library{
		"byte": bytesOf, "char": fromBytes, "rep": repeat, "format": format, "dump": dump,
		"find": find, "match": match, "gmatch": matchAll, "gfind": matchAll, "gsub": substitute,
		"len":     func(c interp.Call) int { return c.ReturnNumber(float64(len(c.Text(1)))) },
		"sub":     func(c interp.Call) int { return c.ReturnText(own(c, slice(c.Text(1), c.Int(2), c.OptInt(3, -1)))) },
		"reverse": edit(slices.Reverse[[]byte]),
		"lower":   edit(shiftLetters('A', 'a')),
		"upper":   edit(shiftLetters('a', 'A')),
	}
}

// own copies a part of a string. Otherwise a few bytes that the script stores
// would keep the whole in memory.
func own(c interp.Call, part string) string {
	c.Reserve(len(part))
	return strings.Clone(part)
}

// absolute turns a position that counts from the end into one that counts from 1.
func absolute(position, length int) int {
	if position < 0 {
		return max(0, position+length+1)
	}
	return position
}

func slice(s string, first, last int) string {
	first, last = max(absolute(first, len(s)), 1), min(absolute(last, len(s)), len(s))
	if first > last {
		return ""
	}
	return s[first-1 : last]
}

func bytesOf(c interp.Call) int {
	s := c.Text(1)
	first := absolute(c.OptInt(2, 1), len(s))
	part := slice(s, first, c.OptInt(3, first))
	if len(part)+c.Count() > interp.MaxResults {
		c.Fail("stack overflow (string slice too long)")
	}
	c.Work(len(part))
	for i := range len(part) {
		c.ReturnNumber(float64(part[i]))
	}
	return len(part)
}

func fromBytes(c interp.Call) int {
	text := c.Builder()
	for i := 1; i <= c.Count(); i++ {
		code := c.Int(i)
		c.Check(code >= 0 && code <= 255, i, "invalid value")
		text.AddBytes(byte(code))
	}
	return text.Return()
}

func repeat(c interp.Call) int {
	s, times := c.Text(1), max(0, c.Int(2))
	if s == "" {
		return c.ReturnText("")
	}
	times = min(times, interp.MaxString/len(s)+1)
	c.ReserveString(len(s) * times)
	return c.ReturnText(strings.Repeat(s, times))
}

func edit(change func([]byte)) interp.Func {
	return func(c interp.Call) int {
		s := c.Text(1)
		c.Reserve(2 * len(s))
		text := []byte(s)
		change(text)
		return c.ReturnText(string(text))
	}
}

// shiftLetters moves the 26 letters that start at from, and no other byte.
func shiftLetters(from, to byte) func([]byte) {
	return func(text []byte) {
		for i, b := range text {
			if b-from < 26 {
				text[i] = b - from + to
			}
		}
	}
}

// dump gives the signature of a compiled chunk and no code. Valkey refuses to
// load such a chunk, and so does loadstring here.
func dump(c interp.Call) int {
	if c.Callback(1).IsG {
		c.Fail("unable to dump given function")
	}
	return c.Return(lua.LString("\x1bLuaQ"))
}
