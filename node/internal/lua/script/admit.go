package script

import (
	"errors"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	errNotFromScript resp.Error = "ERR This Redis command is not allowed from script"
	errNotLocal      resp.Error = "ERR Script attempted to access a non local key in a cluster node"
)

func (r *run) obeyed() bool { return r.caller.Session.Kind.Obeyed() }

// startRefusal returns why the script may not start, or nil. Dispatch has asked
// most of this by the script's flags, but not of a script that was loaded in
// the transaction that runs it.
func (r *run) startRefusal() error {
	e := r.engine
	switch {
	case r.obeyed():
		return nil
	case r.flags.any(undeclared) && e.RefusesStale():
		return engine.ErrPrimaryDown
	case r.flags.any(undeclared):
		return nil
	case r.flags.any(noCluster) && e.Config.ClusterEnabled:
		return resp.Error("ERR Can not run script on cluster, 'no-cluster' flag is set.")
	case !r.flags.any(allowStale) && e.RefusesStale():
		return resp.Error("MASTERDOWN Link with MASTER is down, replica-serve-stale-data is set to 'no' " +
			"and 'allow-stale' flag is not set on the script.")
	case r.flags.any(noWrites):
		return nil
	}
	switch err := e.WriteRefusal(); {
	case errors.Is(err, engine.ErrReadOnly):
		return resp.Error("READONLY Can not run script with write flag on readonly replica")
	case err != nil:
		return err
	case r.readOnly:
		return resp.Error("ERR Can not execute a script with write flag using *_ro command.")
	case e.OutOfMemory && !r.flags.any(allowOOM):
		return resp.Error("OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'")
	}
	return nil
}

// refusal returns why the script may not make a call, or nil. Where several
// reasons hold, the order decides which one it hears, and it is Valkey's.
func (r *run) refusal(c *engine.Call, allowAll bool) error {
	is := c.Spec.Flags.Any
	switch {
	case is(command.NoScript) && !allowAll:
		return errNotFromScript
	case r.obeyed():
		return nil
	case r.engine.RefusesStale() && !is(command.Stale):
		return resp.Error("ERR Can not execute the command on a stale replica")
	}
	if err := r.engine.Authorize(c); err != nil {
		return err
	}
	if r.readOnly && is(command.Write|command.MayReplicate) {
		return resp.Error("ERR Write commands are not allowed from read-only scripts.")
	}
	if err := r.firstWriteRefusal(c); err != nil {
		return err
	}
	return r.route(c)
}

// firstWriteRefusal asks nothing of a script that has written: stopping it
// halfway would be worse than letting it finish.
func (r *run) firstWriteRefusal(c *engine.Call) error {
	if r.wrote {
		return nil
	}
	writes := c.Spec.Flags.Any(command.Write)
	if writes {
		if err := r.engine.WriteRefusal(); err != nil {
			return err
		}
	}
	if r.engine.OutOfMemory && c.Spec.Flags.Any(command.DenyOOM) && !r.flags.any(allowOOM) {
		return engine.ErrOOM
	}
	r.wrote = writes
	return nil
}

// route holds a call to the keys of this node, and to the script's one slot
// unless the script may cross slots. A script cannot follow a redirect.
func (r *run) route(c *engine.Call) error {
	err := r.engine.Route(c)
	if err != nil {
		c.ReportFailure(err)
	}
	switch {
	case err == nil:
	case c.Has(flavor.ScriptEngines):
		return engineRouteError(c, err)
	case errors.Is(err, engine.ErrDownForWrite):
		return resp.Error("ERR Script attempted to execute a write command while the cluster is down and readonly")
	case errors.Is(err, engine.ErrClusterDown):
		return resp.Error("ERR Script attempted to execute a command while the cluster is down")
	case !c.Has(flavor.ScriptRouteReasons):
		return errNotLocal
	case errors.Is(err, engine.ErrCrossSlot):
		return resp.Errorf("ERR Command '%s' in script attempted to access keys that don't hash to the same slot", c.Spec.Name)
	case errors.Is(err, engine.ErrTryAgain):
		return resp.Errorf("ERR Unable to execute command '%s' in script because undeclared keys were accessed "+
			"during rehashing of the slot", c.Spec.Name)
	case errors.Is(err, engine.ErrUnservedSlot):
		return resp.Error("ERR Script attempted to access a slot not served")
	default:
		return errNotLocal
	}
	switch {
	case c.Slot == engine.NoSlot || r.flags.any(undeclared|allowCrossSlot):
	case r.slot == engine.NoSlot:
		r.slot, r.caller.Slot = c.Slot, c.Slot // which is charged for the script
	case r.slot != c.Slot:
		c.ReportFailure(engine.ErrCrossSlot)
		return resp.Error("ERR Script attempted to access keys that do not hash to the same slot")
	}
	return nil
}

// engineRouteError is in the words that a script hears where Lua is one engine of several.
func engineRouteError(c *engine.Call, err error) error {
	switch {
	case errors.Is(err, engine.ErrDownForWrite):
		return resp.Errorf("ERR Can not execute a write command '%s' while the cluster is down and readonly", c.Spec.Name)
	case errors.Is(err, engine.ErrClusterDown):
		return resp.Errorf("ERR Can not execute a command '%s' while the cluster is down", c.Spec.Name)
	}
	return resp.Error("ERR Attempted to access a non local key in a cluster node")
}
