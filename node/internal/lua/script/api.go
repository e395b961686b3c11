package script

import (
	"math"
	"strconv"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// call is server.call.
func (h *host) call(c interp.Call) int {
	reply, failed := h.command(c)
	if failed {
		c.Raise(reply)
	}
	return c.Return(reply)
}

// protectedCall is server.pcall.
func (h *host) protectedCall(c interp.Call) int {
	reply, _ := h.command(c)
	return c.Return(reply)
}

// command runs the command in a call's arguments, and converts its reply.
func (h *host) command(c interp.Call) (reply lua.LValue, failed bool) {
	r := h.running(c)
	args, err := r.commandArgs(c)
	if err != nil {
		return errorTable(resp.AsError(err)), true
	}
	out := &r.session.Out
	out.Reset()
	c.Outside(func() { failed = r.perform(args, h.allowAll) })
	clear(args)
	// A command that took long may have stored much, so its time counts as work.
	const stepsPerCommand, step = 16, 50 * time.Nanosecond
	c.Work(stepsPerCommand + int(r.nested.Duration/step))
	return (&replyReader{vm: c.VM, rest: out.Bytes()}).value(), failed
}

// running returns the run in progress. A library can keep a function of the
// server's table, but not the means to call it while another library loads.
func (h *host) running(c interp.Call) *run {
	if h.run.caller == nil {
		fail(c, "only a running script or function can call this")
	}
	return &h.run
}

func (r *run) perform(args []string, allowAll bool) (failed bool) {
	e, nested := r.engine, r.nested
	spec, err := e.Resolve(args)
	*nested = *r.caller.Nested(r.session, spec, args)
	nested.Slot = engine.NoSlot
	switch {
	case spec == nil && r.caller.Has(flavor.ScriptEngines) && e.Table.Named(args[0]) != nil: // The error names the subcommand.
	case spec == nil:
		err = resp.Error("ERR Unknown command called from script")
	case err != nil:
		err = resp.Error("ERR Wrong number of args calling command from script")
	default:
		err = r.refusal(nested, allowAll)
	}
	nested.Announce(err)
	if err != nil {
		e.Refuse(nested, err)
		return true
	}
	if r.caller.Session.Kind == engine.Loader {
		r.muted = engine.Everywhere // it is in the AOF already
	}
	e.MuteEffects(r.muted)
	e.Run(nested)
	e.MuteEffects(0)
	return nested.Err != nil
}

// commandArgs returns a call's arguments as a request, valid until the next one.
func (r *run) commandArgs(c interp.Call) ([]string, error) {
	if c.Count() == 0 {
		return nil, resp.Error("ERR Please specify at least one argument for this call")
	}
	size := 0
	r.args = r.args[:0]
	for i := range c.Count() {
		switch arg := c.Arg(i + 1).(type) {
		case lua.LString:
			r.args = append(r.args, string(arg))
		case lua.LNumber:
			r.args = append(r.args, numberArg(r.engine.Config.Flavor, float64(arg)))
		default:
			return nil, resp.Error("ERR Command arguments must be strings or integers")
		}
		size += len(r.args[i])
	}
	c.Reserve(size) // the command's effect is a copy
	return r.args, nil
}

// numberArg keeps every digit, where tostring would keep 14.
func numberArg(version flavor.Flavor, f float64) string {
	if !version.Has(flavor.ShortDoubles) && !math.IsNaN(f) {
		return number.FormatLongFloat(f)
	}
	if f == math.Trunc(f) && math.Abs(f) <= 1<<62 {
		return strconv.FormatInt(int64(f), 10)
	}
	if math.IsNaN(f) {
		return interp.FormatNumber(f, interp.Digits)
	}
	return number.FormatFloat(f)
}

func (h *host) checkPermission(c interp.Call) int {
	r := h.running(c)
	args, err := r.commandArgs(c)
	if err != nil {
		c.Raise(errorTable(resp.AsError(err)))
	}
	spec, err := h.engine.Resolve(args)
	switch {
	case spec == nil:
		fail(c, "Invalid command passed to server.acl_check_cmd()")
	case err != nil:
		fail(c, "Wrong number of args for server.acl_check_cmd()")
	}
	access := h.engine.Hooks.Access
	return c.Return(lua.LBool(access == nil || access.Allows(r.caller.Nested(r.session, spec, args))))
}

// onlyNumber returns the one argument of a function. What is no number counts as 0.
func onlyNumber(c interp.Call, function string) int64 {
	if c.Count() != 1 {
		fail(c, "server."+function+"() requires one argument.")
	}
	f, _ := interp.ToNumber(c.Arg(1))
	return interp.Truncate(f)
}

func (h *host) setProtocol(c interp.Call) int {
	version := onlyNumber(c, "setresp")
	if version != 2 && version != 3 {
		fail(c, "RESP version must be 2 or 3.")
	}
	h.running(c).session.Out.RESP3 = version == 3
	return 0
}

func (h *host) setReplication(c interp.Call) int {
	to := onlyNumber(c, "set_repl")
	if to < 0 || to > int64(engine.Everywhere) {
		fail(c, "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.")
	}
	h.running(c).muted = engine.Everywhere &^ engine.Destination(to)
	return 0
}

func (h *host) log(c interp.Call) int {
	level, isNumber := interp.ToNumber(c.Arg(1))
	switch {
	case c.Count() < 2:
		fail(c, "server.log() requires two arguments or more.")
	case !isNumber:
		fail(c, "First argument must be a number (log level).")
	case interp.Truncate(level) < int64(config.LogDebug) || level >= float64(config.LogWarning+1):
		fail(c, "Invalid log level.")
	}
	const longest = 64 << 10
	var words []byte
	for _, arg := range c.Args(2) {
		if word, ok := interp.ToString(arg); ok && len(words) < longest {
			words = append(append(words, ' '), word[:min(len(word), longest)]...)
		}
	}
	c.Reserve(len(words))
	h.engine.Process.Logf(config.LogLevel(level), "%s", strings.TrimPrefix(string(words), " "))
	return 0
}

func sha1Hex(c interp.Call) int {
	if c.Count() != 1 {
		fail(c, "wrong number of arguments")
	}
	s, _ := interp.ToString(c.Arg(1))
	c.Reserve(len(s))
	return c.ReturnText(digest(s))
}

const errReplyArgs resp.Error = "ERR wrong number or type of arguments"

func statusReply(c interp.Call) int {
	if c.Count() != 1 || c.Arg(1).Type() != lua.LTString {
		return c.Return(errorTable(errReplyArgs))
	}
	return c.Return(interp.Record("ok", c.Arg(1)))
}

// errorReply takes the first of several words for the error's code.
func errorReply(c interp.Call) int {
	if c.Count() != 1 || c.Arg(1).Type() != lua.LTString {
		return c.Return(errorTable(errReplyArgs))
	}
	c.Reserve(len(c.Text(1)))
	code, message, hasCode := strings.Cut(strings.TrimPrefix(c.Text(1), "-"), " ")
	if !hasCode {
		code, message = "ERR", code
	}
	return c.Return(errorTable(resp.Error(code + " " + strings.Trim(message, "\r\n"))))
}
