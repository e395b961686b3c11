package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	errSetSlotOnReplica resp.Error = "ERR Please use SETSLOT only with masters."
	errSetSlotSyntax    resp.Error = "ERR Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP"
	errNoReplicas       resp.Error = "NOREPLICAS Not enough good replicas to write."

	defaultSetSlotTimeoutMs = 2000
	// setSlotVersion is the first major version whose replicas apply SETSLOT.
	setSlotVersion = 8
)

func (h *commands) addSlots(c *engine.Call) error      { return assign(c, 1, h.Step().AddSlots) }
func (h *commands) addSlotsRange(c *engine.Call) error { return assign(c, 2, h.Step().AddSlots) }
func (h *commands) delSlots(c *engine.Call) error      { return assign(c, 1, h.Step().DeleteSlots) }
func (h *commands) delSlotsRange(c *engine.Call) error { return assign(c, 2, h.Step().DeleteSlots) }

// assign applies a change to the ranges in the arguments, of which each takes one or two.
func assign(c *engine.Call, argsPerRange int, change func(...slot.Range) error) error {
	if len(c.Args)%argsPerRange != 0 {
		return c.Spec.ArityError()
	}
	var ranges []slot.Range
	for i := 2; i < len(c.Args); i += argsPerRange {
		first, err := SlotArg(c, i)
		if err != nil {
			return err
		}
		last, err := SlotArg(c, i+argsPerRange-1)
		if err != nil {
			return err
		}
		if first > last {
			return resp.Errorf("ERR start slot number %d is greater than end slot number %d", first, last)
		}
		ranges = append(ranges, slot.Range{first, last})
	}
	return answer(c, change(ranges...))
}

func (h *commands) flushSlots(c *engine.Call) error {
	return answer(c, h.Step().FlushSlots(c.Databases().Len() > 0))
}

// setSlot is CLUSTER SETSLOT slot IMPORTING|MIGRATING|NODE id|STABLE [TIMEOUT ms].
// A primary makes the change only after its replicas have, so that whichever
// of them replaces it knows of the change too.
func (h *commands) setSlot(c *engine.Call) error {
	if h.State().Myself().IsReplica() && c.Session.Kind != engine.Primary {
		return errSetSlotOnReplica
	}
	change, timeout, err := parseSetSlot(c)
	if err != nil {
		return err
	}
	if h.SlotGuard != nil && !c.Obeying() {
		if err := h.SlotGuard(change.Slot); err != nil {
			return err
		}
	}
	apply := func(c *engine.Call) error {
		if c.IsReplica() && c.Session.Kind != engine.Primary {
			return errSetSlotOnReplica // it was demoted while it waited
		}
		change.HoldsKeys = c.Databases().SlotLen(change.Slot) > 0
		return answer(c, h.Step().SetSlot(change))
	}
	replicas := h.replicas.OnlineReplicas(setSlotVersion)
	if replicas == 0 || c.IsReplica() {
		return apply(c)
	}
	if refusal := h.State().CheckSlotChange(change); refusal != nil {
		return answer(c, refusal)
	}
	c.Emit(engine.ToReplicas, c.Args...)
	// Redis tells its replicas nothing. As Redis, a node tells them without waiting,
	// or else a failover would strand the keys of a slot that is half moved.
	if !c.CanWait() || !c.Has(flavor.ReplicatedSetSlot) {
		return apply(c)
	}
	return h.replicas.AwaitReplicas(c, replicas, timeout, apply, func(*engine.Call) error { return errNoReplicas })
}

func parseSetSlot(c *engine.Call) (change cluster.SlotChange, timeoutMs int64, err error) {
	if change.Slot, err = SlotArg(c, 2); err != nil {
		return change, 0, err
	}
	change.HoldsKeys = c.Databases().SlotLen(change.Slot) > 0
	switch {
	case c.Is(3, "stable"):
		change.Action = cluster.Stable
	case len(c.Args) < 5:
		return change, 0, errSetSlotSyntax
	case c.Is(3, "importing"):
		change.Action, change.Node = cluster.Importing, c.Args[4]
	case c.Is(3, "migrating"):
		change.Action, change.Node = cluster.Migrating, c.Args[4]
	case c.Is(3, "node"):
		change.Action, change.Node = cluster.Assign, c.Args[4]
	default:
		return change, 0, errSetSlotSyntax
	}
	if plain := len(c.Args) == 4 || len(c.Args) == 5 && change.Action != cluster.Stable; !plain && !c.HasOption("timeout") && !c.Obeying() {
		return change, 0, errSetSlotSyntax
	}
	timeoutMs = defaultSetSlotTimeoutMs
	for i := 4; i < len(c.Args) && err == nil; i++ {
		switch {
		case !c.Is(i, "timeout"):
		case i+1 == len(c.Args):
			err = resp.Error("ERR Missing timeout value")
		default:
			timeoutMs, err = c.TimeoutMillis(i + 1)
		}
	}
	return change, timeoutMs, err
}
