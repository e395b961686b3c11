package stdlib

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

func getMetatable(c interp.Call) int {
	meta := c.Metatable(c.Any(1))
	if meta == nil {
		return c.Return(lua.LNil)
	}
	if cover := meta.RawGetString("__metatable"); cover != lua.LNil {
		return c.Return(cover)
	}
	return c.Return(meta)
}

func setMetatable(c interp.Call) int {
	t, meta := c.Table(1), c.Arg(2)
	c.Check(c.Count() >= 2 && (meta == lua.LNil || meta.Type() == lua.LTTable), 2, "nil or table expected")
	if c.Metafield(t, "__metatable") != lua.LNil {
		c.Fail("cannot change a protected metatable")
	}
	c.CheckWritable(t)
	t.Metatable = meta
	return c.Return(t)
}

func newProxy(c interp.Call) int {
	proxy := &lua.LUserData{Metatable: lua.LNil}
	switch model := c.Arg(1); {
	case model == lua.LTrue:
		proxy.Metatable = interp.NewTable(0, 1)
	case lua.LVAsBool(model):
		c.Check(model.Type() == lua.LTUserData && c.Metatable(model) != nil, 1, "boolean or proxy expected")
		proxy.Metatable = c.Metatable(model)
	}
	return c.Return(proxy)
}

// subject returns the function that the first argument is, or names by its level.
func subject(c interp.Call) *lua.LFunction {
	if fn, ok := c.Arg(1).(*lua.LFunction); ok {
		return fn
	}
	level := c.OptInt(1, 1)
	c.Check(level >= 0, 1, "level must be non-negative")
	fn := c.Caller(level)
	c.Check(fn != nil, 1, "invalid level")
	return fn
}

func getEnvironment(c interp.Call) int {
	if fn := subject(c); !fn.IsG {
		return c.Return(fn.Env)
	}
	return c.Return(c.Globals)
}

func setEnvironment(c interp.Call) int {
	environment, fn := c.Table(2), subject(c)
	if fn.IsG {
		c.Fail("'setfenv' cannot change environment of given object")
	}
	fn.Env = environment
	return c.Return(fn)
}

func loadString(c interp.Call) int { return compile(c, c.Text(1), c.OptText(2, c.Text(1))) }

func load(c interp.Call) int {
	read, chunk, source := c.Callback(1), c.OptText(2, "=(load)"), c.Builder()
	for {
		piece := c.Invoke(read)
		text, ok := interp.ToString(piece)
		switch {
		case !ok && piece != lua.LNil:
			return c.Return(lua.LNil, lua.LString(c.Where(1)+"reader function must return a string"))
		case text == "":
			return compile(c, source.String(), chunk)
		}
		source.Add(text)
	}
}

func compile(c interp.Call, source, chunk string) int {
	const overhead = 8 << 10
	c.Reserve(overhead + len(source))
	c.Work(len(source))
	fn, err := c.Compile(source, chunk)
	if err != nil {
		return c.Return(lua.LNil, lua.LString(err.Error()))
	}
	return c.Return(fn)
}

// collectGarbage leaves the collector alone, since it serves every node in the process.
func collectGarbage(c interp.Call) int {
	switch option := c.OptText(1, "collect"); option {
	case "count":
		return heapKilobytes(c)
	case "step":
		return c.Return(lua.LTrue)
	default:
		known := []string{"collect", "stop", "restart", "setpause", "setstepmul"}
		c.Check(slices.Contains(known, option), 1, "invalid option '"+option+"'")
		return c.ReturnNumber(0)
	}
}

func heapKilobytes(c interp.Call) int { return c.ReturnNumber(float64(interp.HeapSize() >> 10)) }
