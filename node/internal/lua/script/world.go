package script

import (
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/bitlib"
	"github.com/shardlab/shardlab/node/internal/lua/cjson"
	"github.com/shardlab/shardlab/node/internal/lua/cmsgpack"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/lua/stdlib"
	"github.com/shardlab/shardlab/node/internal/lua/structlib"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// kind tells the scripts of EVAL from the functions of FCALL. It is the name of
// the command that manages them.
type kind string

const (
	scriptKind   kind = "SCRIPT"
	functionKind kind = "FUNCTION"
)

// world is a Lua state with its globals. Scripts share one, and functions another.
type world struct {
	*interp.VM
	kind kind
	// The globals of functions are an empty table that looks into one of these
	// two: the first while a library loads, and the second during a call.
	whileLoading, whileRunning *lua.LTable
}

func (h *host) newScriptWorld() *world {
	w := &world{VM: interp.New(), kind: scriptKind}
	api := h.open(w.VM, w.Globals)
	w.Define(api, interp.Library{
		"replicate_commands": func(c interp.Call) int { return c.Return(lua.LTrue) }, // nothing else is done
		// These are what they are in a real server when no debugger is attached.
		"breakpoint": func(c interp.Call) int { return c.Return(lua.LFalse) },
		"debug":      func(interp.Call) int { return 0 },
	})
	w.Freeze(w.Globals)
	return w
}

func (h *host) newFunctionWorld() *world {
	w := &world{VM: interp.New(), kind: functionKind, whileLoading: interp.NewTable(0, 2), whileRunning: interp.NewTable(0, 0)}
	h.open(w.VM, w.whileRunning)
	api := strict(w.VM, h.commonAPI(w.VM))
	w.Define(api, interp.Library{"register_function": h.registerFunction})
	h.publish(strict(w.VM, w.whileLoading), api)
	w.Globals.Metatable = interp.Record("__index", w.whileRunning)
	w.Freeze(w.Globals)
	w.Freeze(w.whileLoading)
	return w
}

func (w *world) showGlobals(globals *lua.LTable) {
	w.Metatable(w.Globals).RawSetString("__index", globals)
}

// open defines all that a running script may use, and returns the server's table.
func (h *host) open(vm *interp.VM, globals *lua.LTable) (api *lua.LTable) {
	stdlib.Open(vm, strict(vm, globals), h.random)
	if !h.engine.Config.Flavor.Has(flavor.ScriptClock) {
		globals.RawSetString("os", lua.LNil)
	}
	if cfg := h.engine.Config; cfg.Flavor.HasDirective("lua-enable-insecure-api") && !cfg.LuaInsecureAPI {
		for _, name := range []string{"getfenv", "setfenv", "newproxy"} {
			globals.RawSetString(name, lua.LNil)
		}
	}
	globals.RawSetString("bit", bitlib.Open(vm))
	globals.RawSetString("cjson", cjson.Open(vm, h.engine.Config.Flavor))
	globals.RawSetString("cmsgpack", cmsgpack.Open(vm))
	globals.RawSetString("struct", structlib.Open(vm))

	api = vm.Define(h.commonAPI(vm), interp.Library{
		"call": h.call, "pcall": h.protectedCall, "acl_check_cmd": h.checkPermission,
		"setresp": h.setProtocol, "set_repl": h.setReplication,
		"sha1hex": sha1Hex, "error_reply": errorReply, "status_reply": statusReply,
	})
	api.RawSetString("REPL_NONE", lua.LNumber(0))
	api.RawSetString("REPL_AOF", lua.LNumber(engine.ToAOF))
	api.RawSetString("REPL_REPLICA", lua.LNumber(engine.ToReplicas))
	api.RawSetString("REPL_SLAVE", lua.LNumber(engine.ToReplicas))
	api.RawSetString("REPL_ALL", lua.LNumber(engine.Everywhere))
	h.publish(globals, api)
	return api
}

// commonAPI returns the part of the server's table that a loading library has too.
func (h *host) commonAPI(vm *interp.VM) *lua.LTable {
	api := vm.Define(interp.NewTable(0, 0), interp.Library{"log": h.log})
	api.RawSetString("LOG_DEBUG", lua.LNumber(config.LogDebug))
	api.RawSetString("LOG_VERBOSE", lua.LNumber(config.LogVerbose))
	api.RawSetString("LOG_NOTICE", lua.LNumber(config.LogNotice))
	api.RawSetString("LOG_WARNING", lua.LNumber(config.LogWarning))
	f := h.engine.Config.Flavor
	if f.Has(flavor.ValkeyNames) {
		api.RawSetString("SERVER_NAME", lua.LString("valkey"))
		api.RawSetString("VALKEY_VERSION", lua.LString(f.Release()))
		api.RawSetString("VALKEY_VERSION_NUM", versionNumber(f.Release()))
	}
	api.RawSetString("REDIS_VERSION", lua.LString(f.RedisRelease()))
	api.RawSetString("REDIS_VERSION_NUM", versionNumber(f.RedisRelease()))
	return api
}

// versionNumber gives each part of a version a byte.
func versionNumber(version string) (number lua.LNumber) {
	for part := range strings.SplitSeq(version, ".") {
		n, _ := strconv.Atoi(part) // the versions are constants
		number = number*256 + lua.LNumber(n)
	}
	return number
}

func (h *host) publish(globals, api *lua.LTable) {
	if h.engine.Config.Flavor.Has(flavor.ValkeyNames) {
		globals.RawSetString("server", api)
	}
	globals.RawSetString("redis", api)
}

// strict makes it an error to read what a table lacks.
func strict(vm *interp.VM, t *lua.LTable) *lua.LTable {
	t.Metatable = interp.Record("__index", vm.Function(func(c interp.Call) int {
		c.Fail("Script attempted to access nonexistent global variable '%.200s'", c.Text(2))
		return 0
	}))
	return t
}
