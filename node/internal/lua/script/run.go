package script

import (
	"context"
	"errors"
	"runtime"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/interp"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// program is a script or a function, ready to run.
type program struct {
	name  string
	flags flags
	world *world
	fn    *lua.LFunction
}

// run is one run of a program.
type run struct {
	*program
	engine   *engine.Engine
	caller   *engine.Call
	readOnly bool
	slot     int
	muted    engine.Destination
	wrote    bool

	// began is the machine's time, since it is the machine's work that overruns.
	// It is set by the first poll, which most scripts end before.
	began, paused time.Time
	killed        bool

	// These serve one run after another.
	session *engine.Session
	nested  *engine.Call
	args    []string
	pollRun func() error
}

// execute runs a program for a call that has so many keys, and answers the call.
func (h *host) execute(c *engine.Call, p *program, keyCount int) error {
	r := &h.run
	if r.caller != nil {
		return errNotFromScript
	}
	if r.session == nil {
		r.session, r.nested, r.pollRun = h.engine.NewSession(engine.Script, nil), &engine.Call{}, r.poll
	}
	*r = run{
		engine:  h.engine,
		program: p, caller: c, slot: c.Slot, readOnly: c.Spec.Flags.Any(command.ReadOnly) || p.flags.any(noWrites),
		session: r.session, nested: r.nested, args: r.args, pollRun: r.pollRun,
	}
	defer r.end()
	if err := r.startRefusal(); err != nil {
		return err
	}
	if p.flags.any(undeclared | allowCrossSlot) {
		c.Slot = engine.NoSlot // what it costs is no one slot's
	}
	s := r.session
	s.Out.RESP3, s.User, s.Database = false, c.Session.User, c.Session.Database
	s.ReadOnly, s.Asking, s.NoTouch = c.Session.ReadOnly, c.Session.Asking, c.Session.NoTouch

	result, failure := p.call(r.pollRun, stringList(c.Args[3:3+keyCount]), stringList(c.Args[3+keyCount:]))
	if failure != nil {
		return failureReply(failure, p.name, c.Config.Flavor)
	}
	return r.reply(result)
}

func (p *program) call(poll func() error, keys, args *lua.LTable) (lua.LValue, *interp.Error) {
	w := p.world
	if w.kind == functionKind {
		return w.Run(poll, p.fn, keys, args)
	}
	w.Globals.RawSetString("KEYS", keys)
	w.Globals.RawSetString("ARGV", args)
	p.fn.Env = w.Globals // whatever setfenv made it last time
	return w.Run(poll, p.fn)
}

func stringList(items []string) *lua.LTable {
	t := interp.NewTable(len(items), 0)
	for i, item := range items {
		t.RawSetInt(i+1, lua.LString(item))
	}
	return t
}

func (r *run) end() {
	if e := r.engine; e.Busy != nil {
		e.Busy = nil
		e.Process.OnChange()
		e.Process.Logf(config.LogWarning, "The slow script %s has ended after %v", r.name, r.elapsed())
	}
	r.program, r.caller = nil, nil
	r.session.Out.Reset() // the last command's reply may have been large
}

func (r *run) elapsed() time.Duration { return time.Since(r.began).Round(time.Millisecond) }

const errKilled resp.Error = "ERR Script killed by user with SCRIPT KILL..."

// poll is called all through a long script, and returns why it must end.
func (r *run) poll() error {
	const betweenPauses = time.Millisecond
	now, e := time.Now(), r.engine
	if r.began.IsZero() {
		r.began, r.paused = now, now
	}
	if now.Sub(r.paused) >= betweenPauses {
		r.pause(now)
		r.paused = time.Now()
	}
	switch {
	case e.Process.Exited():
		return errExited
	case r.killed && e.Config.Flavor.Has(flavor.ScriptEngines):
		return resp.Errorf("ERR Script killed by user with %s KILL.", r.world.kind)
	case r.killed:
		return errKilled
	}
	return nil
}

var errExited = errors.New("the node has stopped")

// pause lets the sandbox look at the node, or freeze it. Once the script has
// overrun, it lets clients in too, most of whom are told BUSY.
func (r *run) pause(now time.Time) {
	e := r.engine
	if limit := e.Config.BusyReplyThreshold; e.Busy == nil && limit > 0 && now.Sub(r.began) >= limit {
		e.Busy = busy(e, r.world.kind)
		e.Process.OnChange()
		e.Process.Logf(config.LogWarning, "Slow script detected: %s is still running after %v. %s KILL may end it",
			r.name, r.elapsed(), r.world.kind)
	}
	if e.Busy != nil {
		e.Process.Yield()
	} else {
		e.Process.Stall(func(context.Context) { runtime.Gosched() })
	}
}

func busy(e *engine.Engine, running kind) error {
	return resp.Errorf("BUSY %s is busy running a script. You can only call %s KILL or SHUTDOWN NOSAVE.", e.ServerName(), running)
}

// kill is SCRIPT KILL or FUNCTION KILL.
func (r *run) kill(c *engine.Call, target kind) error {
	switch {
	case r.caller == nil:
		return resp.Error("NOTBUSY No scripts in execution right now.")
	case r.obeyed():
		return resp.Error("UNKILLABLE The busy script was sent by a master instance in the context of replication and cannot be killed.")
	case r.wrote:
		return resp.Error("UNKILLABLE Sorry the script already executed write commands against the dataset. " +
			"You can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.")
	case r.world.kind != target:
		return busy(r.engine, r.world.kind)
	}
	r.killed = true
	c.Logf(config.LogNotice, "Lua script killed by user with %s KILL.", target)
	c.Reply.OK()
	return nil
}
