// Package script runs Lua on a node: EVAL and SCRIPT, FCALL and FUNCTION.
//
// A script is one unit of change. Its commands go through the engine one by one,
// under the rules in run.go and admit.go, and it is their effects that reach the
// AOF and the replicas. The language itself is in package interp.
package script

import (
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/lua/stdlib"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// host is a node's scripting.
type host struct {
	engine    *engine.Engine
	scripts   cache
	functions registry
	random    *stdlib.Random
	// run is the script in progress, if its caller is set.
	run run
	// allowAll lets scripts call the commands that are flagged NoScript, for tests.
	allowAll bool
}

// Register binds the commands. No Lua state is made until one needs it.
func Register(e *engine.Engine) { register(e) }

// Cached returns the sources of the scripts that an engine's EVALSHA can run, in order.
func Cached(e *engine.Engine) []string {
	return slices.Sorted(maps.Keys(e.Hooks.Libraries.(*host).scripts.bySource))
}

func register(e *engine.Engine) *host {
	h := &host{engine: e, random: stdlib.NewRandom()}
	e.Handle(map[string]engine.Handler{
		"eval": h.eval, "eval_ro": h.eval, "evalsha": h.evalSHA, "evalsha_ro": h.evalSHA,
		"script|load": h.loadScript, "script|exists": h.scriptsExist, "script|show": h.showScript,
		"script|flush": h.flushScripts, "script|debug": debugScripts,
		"script|kill": func(c *engine.Call) error { return h.run.kill(c, scriptKind) },

		"fcall": h.callFunction, "fcall_ro": h.callFunction,
		"function|load": h.loadLibrary, "function|delete": h.deleteLibrary, "function|flush": h.flushLibraries,
		"function|dump": h.dumpLibraries, "function|restore": h.restoreLibraries,
		"function|list": h.listLibraries, "function|stats": h.functionStats,
		"function|kill": func(c *engine.Call) error { return h.run.kill(c, functionKind) },
	})
	e.HandleDebug("set-disable-deny-scripts", engine.DebugCommand{
		Arity: 3, Usage: "(0 | 1)", Summary: "Lets scripts call the commands that are closed to them.",
		Run: func(c *engine.Call) error {
			h.allowAll = c.Args[2] != "0"
			c.Reply.OK()
			return nil
		},
	})
	e.Hooks.ScriptFlags = h.commandFlags
	e.Hooks.Libraries = h
	e.Hooks.StatsReset.Add(func() { h.scripts.evicted = 0 })
	e.AddInfo("memory", h.memoryInfo)
	e.AddInfo("scriptingengines", h.engineInfo)
	e.OnConfigChange(func(before *config.Config) error {
		if before.LuaInsecureAPI != e.Config.LuaInsecureAPI {
			h.scripts.flush() // Functions keep their globals until FUNCTION FLUSH.
		}
		return nil
	})
	e.AddInfo("stats", func(i *engine.Info) { i.Int("evicted_scripts", h.scripts.evicted) })
	return h
}

// commandFlags gives a request that runs a script the flags which that declares.
func (h *host) commandFlags(spec *command.Spec, args []string) command.Flags {
	declared := undeclared
	switch spec.Name {
	case "eval", "eval_ro":
		if _, f, err := parseScript(h.engine.Config.Flavor, args[1]); err == nil {
			declared = f
		}
	case "evalsha", "evalsha_ro":
		if s := h.scripts.find(args[1]); s != nil {
			declared = s.flags
		}
	case "fcall", "fcall_ro":
		if f := h.functions.find(args[1]); f != nil {
			declared = f.flags
		}
	}
	return declared.applyTo(spec.Flags)
}

// stateSizes estimates, since Go keeps no account of who owns what on its heap.
func (h *host) stateSizes() (evalVM, functionVM int) {
	// Round figures for a Lua state, and for what a byte of source compiles to.
	const stateSize, compiledPerByte = 64 << 10, 16
	stateOf := func(made bool, source int) int {
		if !made {
			return 0
		}
		return stateSize + source*compiledPerByte
	}
	return stateOf(h.scripts.world != nil, h.scripts.sourceBytes), stateOf(h.functions.world != nil, h.functions.sourceBytes())
}

func (h *host) engineInfo(i *engine.Info) {
	evalVM, functionVM := h.stateSizes()
	i.Int("engines_count", 1)
	i.Int("engines_total_used_memory", evalVM+functionVM)
	i.Linef("engine_0:name=LUA,module=lua,used_memory=%d", evalVM+functionVM)
}

func (h *host) memoryInfo(i *engine.Info) {
	scripts, libraries := h.scripts.sourceBytes, h.functions.sourceBytes()
	evalVM, functionVM := h.stateSizes()
	memory.ReportSize(i, "used_memory_lua", int64(evalVM))
	i.Int("used_memory_vm_eval", evalVM)
	i.Int("used_memory_scripts_eval", scripts)
	i.Int("number_of_cached_scripts", len(h.scripts.byDigest))
	i.Int("number_of_functions", len(h.functions.byName))
	i.Int("number_of_libraries", len(h.functions.libraries))
	i.Int("used_memory_vm_functions", functionVM)
	memory.ReportSize(i, "used_memory_vm_total", int64(evalVM+functionVM))
	i.Int("used_memory_functions", libraries)
	memory.ReportSize(i, "used_memory_scripts", int64(scripts+libraries))
}
