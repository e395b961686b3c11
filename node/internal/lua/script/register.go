package script

import (
	"cmp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// registerFunction is server.register_function.
func (h *host) registerFunction(c interp.Call) int {
	r := &h.functions
	l := r.loading
	if l == nil {
		fail(c, "server.register_function can only be called on FUNCTION LOAD command")
	}
	f := &function{program: program{world: r.world}}
	switch c.Count() {
	case 1:
		f.readNamed(c)
	case 2:
		f.name = text(c, c.Arg(1), "first argument to")
		f.fn = callback(c, c.Arg(2), "second argument to")
	default:
		fail(c, "wrong number of arguments to server.register_function")
	}
	c.Work(len(l.functions))
	// Where Lua is one engine of several, names are checked once it has run.
	switch checksLater := h.engine.Config.Flavor.Has(flavor.ScriptEngines); {
	case !validName(f.name) && checksLater:
		l.misnamed = cmp.Or(l.misnamed, "Function"+nameRule)
	case !validName(f.name):
		fail(c, "Library"+nameRule)
	case slices.ContainsFunc(l.functions, func(other *function) bool { return strings.EqualFold(other.name, f.name) }):
		const taken = "Function already exists in the library"
		if !checksLater {
			fail(c, taken)
		}
		l.misnamed = cmp.Or(l.misnamed, taken)
	}
	l.functions = append(l.functions, f)
	return 0
}

func (f *function) readNamed(c interp.Call) {
	args, ok := c.Arg(1).(*lua.LTable)
	if !ok {
		fail(c, "calling server.register_function with a single argument is only applicable to Lua table (representing named arguments).")
	}
	named := false
	for key, value := range interp.All(args) {
		name, ok := interp.ToString(key)
		if !ok {
			fail(c, "named argument key given to server.register_function is not a string")
		}
		switch strings.ToLower(name) {
		case "function_name":
			f.name, named = text(c, value, "function_name argument given to"), true
		case "description":
			f.description = new(text(c, value, "description argument given to"))
		case "callback":
			f.fn = callback(c, value, "callback argument given to")
		case "flags":
			f.flags = flagList(c, value)
		default:
			fail(c, "unknown argument given to server.register_function")
		}
	}
	if !named {
		fail(c, "server.register_function must get a function name argument")
	}
	if f.fn == nil {
		fail(c, "server.register_function must get a callback argument")
	}
}

func text(c interp.Call, value lua.LValue, which string) string {
	s, ok := interp.ToString(value)
	if !ok {
		fail(c, which+" server.register_function must be a string")
	}
	// A copy counts against the library's memory. One string that described every
	// function would not, and FUNCTION LIST repeats it.
	c.Reserve(len(s))
	return strings.Clone(s)
}

func callback(c interp.Call, value lua.LValue, which string) *lua.LFunction {
	fn, ok := value.(*lua.LFunction)
	if !ok {
		fail(c, which+" server.register_function must be a function")
	}
	return fn
}

func flagList(c interp.Call, value lua.LValue) (declared flags) {
	names, ok := value.(*lua.LTable)
	if !ok {
		fail(c, "flags argument to server.register_function must be a table representing function flags")
	}
	for i := 1; names.RawGetInt(i) != lua.LNil; i++ {
		name, _ := interp.ToString(names.RawGetInt(i))
		f, ok := flagNamed(strings.ToLower(name))
		if !ok {
			fail(c, "unknown flag given")
		}
		declared |= f
	}
	return declared
}
