package stdlib

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

func coroutineLibrary() interp.Library {
	return interp.Library{
		"create": func(c interp.Call) int { return c.Return(newCoroutine(c)) },
		"status": func(c interp.Call) int { return c.ReturnText(coroutineArg(c).Status()) },
		"yield":  func(c interp.Call) int { return c.Return(c.Yield(c.Args(1))...) },
		"resume": resume, "wrap": wrap, "running": running,
	}
}

func newCoroutine(c interp.Call) *interp.Coroutine {
	fn, ok := c.Arg(1).(*lua.LFunction)
	c.Check(ok && !fn.IsG, 1, "Lua function expected")
	return interp.NewCoroutine(fn)
}

func coroutineArg(c interp.Call) *interp.Coroutine {
	co, ok := c.Arg(1).(*interp.Coroutine)
	c.Check(ok, 1, "coroutine expected")
	return co
}

func resume(c interp.Call) int {
	results, raised := c.Resume(coroutineArg(c), c.Args(2))
	if raised != nil {
		return c.Return(lua.LFalse, raised)
	}
	return c.Return(lua.LTrue) + c.Return(results...)
}

func wrap(c interp.Call) int {
	co := newCoroutine(c)
	return c.Return(c.Function(func(c interp.Call) int {
		results, raised := c.Resume(co, c.Args(1))
		if raised == nil {
			return c.Return(results...)
		}
		if message, ok := interp.ToString(raised); ok {
			c.Fail("%s", message)
		}
		c.Raise(raised)
		return 0
	}))
}

func running(c interp.Call) int {
	if co := c.Running(); co != nil {
		return c.Return(co)
	}
	return c.Return(lua.LNil)
}
