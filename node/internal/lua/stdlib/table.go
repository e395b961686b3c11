package stdlib

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

func tableLibrary() interp.Library {
	return interp.Library{
		"concat": concat, "insert": insert, "remove": remove, "sort": sortTable,
		"maxn": highestKey, "foreach": forEach, "foreachi": forEachElement,
		"getn": func(c interp.Call) int { return c.ReturnNumber(float64(c.Table(1).Len())) },
		"setn": func(c interp.Call) int {
			c.Table(1)
			c.Fail("'setn' is obsolete")
			return 0
		},
	}
}

func concat(c interp.Call) int {
	separator, t, joined := c.OptText(2, ""), c.Table(1), c.Builder()
	for i, last := c.OptInt(3, 1), c.OptInt(4, t.Len()); i <= last; i++ {
		value := interp.GetAt(t, i)
		text, ok := interp.ToString(value)
		if !ok {
			c.Fail("invalid value (%s) at index %d in table for 'concat'", value.Type(), i)
		}
		if joined.Add(text); i < last {
			joined.Add(separator)
		}
	}
	return joined.Return()
}

// elementsPerStep is how many elements move in the time of an instruction.
const elementsPerStep = 16

func insert(c interp.Call) int {
	t := c.Table(1)
	end := t.Len() + 1
	at := end
	switch c.Count() {
	case 2:
	case 3:
		at = c.Int(2)
	default:
		c.Fail("wrong number of arguments to 'insert'")
	}
	c.CheckWritable(t)
	if at >= 1 && at < end {
		c.Work((end - at) / elementsPerStep)
		interp.InsertAt(t, at, c.Arg(3))
		return 0
	}
	for i := end; i > at; i-- {
		c.Work(1)
		interp.SetAt(t, i, interp.GetAt(t, i-1))
	}
	interp.SetAt(t, at, c.Arg(c.Count()))
	return 0
}

func remove(c interp.Call) int {
	t := c.Table(1)
	last := t.Len()
	at := c.OptInt(2, last)
	if at < 1 || at > last {
		return 0
	}
	c.Work((last - at) / elementsPerStep)
	return c.Return(interp.RemoveAt(t, at))
}

func highestKey(c interp.Call) int {
	var highest lua.LNumber
	for key := range interp.All(c.Table(1)) {
		c.Work(1)
		if n, ok := key.(lua.LNumber); ok {
			highest = max(highest, n)
		}
	}
	return c.Return(highest)
}

func forEach(c interp.Call) int {
	t, visit := c.Table(1), c.Callback(2)
	for key, value := range interp.All(t) {
		if result := c.Invoke(visit, key, value); result != lua.LNil {
			return c.Return(result)
		}
	}
	return 0
}

func forEachElement(c interp.Call) int {
	t, visit := c.Table(1), c.Callback(2)
	for i := range t.Len() {
		if result := c.Invoke(visit, lua.LNumber(i+1), interp.GetAt(t, i+1)); result != lua.LNil {
			return c.Return(result)
		}
	}
	return 0
}
