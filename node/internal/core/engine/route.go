package engine

import (
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// Topology is what this node believes about the cluster.
type Topology interface {
	// Healthy is cluster_state:ok.
	Healthy() bool
	Slot(slot int) SlotState
	// OwnerAddr and TargetAddr return the host:port at which this client should
	// look for a slot's owner, and for the node that it is migrating to.
	OwnerAddr(slot int, s *Session) string
	TargetAddr(slot int, s *Session) string
}

// SlotState is a slot's standing on this node.
type SlotState struct {
	Owner Owner
	// Migrating and Importing hold on a shard's replicas as on its primary.
	Migrating, Importing bool
}

// Owner says who serves a slot.
type Owner uint8

// The owners.
const (
	Nobody Owner = iota
	Myself
	MyPrimary
	AnotherShard
)

// The cluster's objections, beside MOVED and ASK.
const (
	ErrCrossSlot    resp.Error = "CROSSSLOT Keys in request don't hash to the same slot"
	ErrTryAgain     resp.Error = "TRYAGAIN Multiple keys request during rehashing of slot"
	ErrClusterDown  resp.Error = "CLUSTERDOWN The cluster is down"
	ErrDownForWrite resp.Error = "CLUSTERDOWN The cluster is down and only accepts read commands"
	ErrUnservedSlot resp.Error = "CLUSTERDOWN Hash slot not served"
)

// Route sets a nested call's Slot, and returns the redirect or error if its keys
// are not to be served here.
func (e *Engine) Route(c *Call) error { return e.route(c, c.Spec.Flags) }

func (e *Engine) route(c *Call, flags command.Flags) error {
	topology := e.Hooks.Topology
	if topology == nil {
		return e.standaloneRedirect(c, flags)
	}
	r := router{call: c, topology: topology, flags: flags, slot: NoSlot, database: c.Session.Database}
	calls := []*Call{c}
	if tx := &c.Session.tx; tx.open && c.Spec.Name == "exec" {
		calls = tx.queue
	}
	for _, call := range calls {
		for _, key := range call.Keys() {
			if err := r.add(call.Args[key.Index]); err != nil {
				return err
			}
		}
		if len(calls) > 1 {
			r.database = call.databaseAfter(r.database)
		}
		if (r.state.Migrating || r.state.Importing) && call.crossesDatabases(r.database) {
			return ErrTryAgain // the key that it would write may be on the other node
		}
	}
	if r.slot == NoSlot {
		return nil
	}
	c.Slot = r.slot
	return r.verdict()
}

// router gathers a request's keys and decides where it belongs.
type router struct {
	call     *Call
	topology Topology
	flags    command.Flags

	slot             int
	database         int // follows the SELECTs of a transaction
	state            SlotState
	firstKey         string
	severalKeys      bool
	present, missing int // counted only while the slot is on the move
}

func (r *router) add(key string) error {
	switch at := slot.Of(key); {
	case r.slot == NoSlot:
		r.slot, r.firstKey, r.state = at, key, r.topology.Slot(at)
		if r.state.Owner == Nobody {
			return ErrUnservedSlot
		}
		serves := !r.call.engine.replica || r.call.Session.ReadOnly
		r.state.Migrating = r.state.Migrating && serves && r.state.Owner != AnotherShard
		r.state.Importing = r.state.Importing && serves && !r.state.Migrating
	case at != r.slot:
		return ErrCrossSlot
	case key != r.firstKey:
		r.severalKeys = true
	}
	if (r.state.Migrating || r.state.Importing) && !r.flags.Any(command.PubSub) && !r.leavesKeysToExec() {
		if entry := r.call.engine.Databases.Find(r.database, key); entry != nil && !r.call.Expired(entry) {
			r.present++
		} else {
			r.missing++
		}
	}
	return nil
}

// leavesKeysToExec reports whether the call is being queued where a SELECT before
// it may decide which keys it means.
func (r *router) leavesKeysToExec() bool {
	c := r.call
	return c.Session.tx.open && c.Spec.Name != "exec" && c.Has(flavor.ClusterDatabases)
}

func (r *router) verdict() error {
	if err := r.downRefusal(); err != nil {
		return err
	}
	c, state := r.call, r.state
	asking := state.Importing && (c.Session.Asking || r.flags.Any(command.Asking))
	readsReplica := (c.Session.ReadOnly || r.flags.Any(command.PubSub)) && !r.flags.Any(command.Write)
	switch {
	case (state.Migrating || state.Importing) && c.Spec.Name == "migrate" && !c.engine.replica:
		return nil // it is what moves the keys, so it runs wherever they are
	case state.Migrating && r.missing > 0 && r.present > 0:
		return ErrTryAgain
	case state.Migrating && r.missing > 0:
		return resp.Errorf("ASK %d %s", r.slot, r.topology.TargetAddr(r.slot, c.Session))
	case asking && r.severalKeys && r.missing > 0:
		return ErrTryAgain
	case asking, state.Owner == Myself, state.Owner == MyPrimary && readsReplica:
		return nil
	}
	return moved(r.topology, r.slot, c.Session)
}

func (r *router) downRefusal() error {
	settings, channels := r.call.Config, r.flags.Any(command.PubSub)
	switch {
	case r.topology.Healthy(), channels && settings.ClusterAllowPubSubShardWhenDown:
		return nil
	case channels, !settings.ClusterAllowReadsWhenDown:
		return ErrClusterDown
	case r.flags.Any(command.Write):
		return ErrDownForWrite
	}
	return nil
}

func moved(topology Topology, at int, s *Session) error {
	return resp.Errorf("MOVED %d %s", at, topology.OwnerAddr(at, s))
}

// standaloneRedirect sends a client that understands it from a replica to its primary.
func (e *Engine) standaloneRedirect(c *Call, flags command.Flags) error {
	s := c.Session
	if e.replica && s.WantsRedirect && (flags.Any(command.Write) || flags.Any(command.ReadOnly) && !s.ReadOnly) {
		return e.redirectToPrimary()
	}
	return nil
}

func (e *Engine) redirectToPrimary() error {
	return resp.Errorf("REDIRECT %s:%d", e.Config.ReplicaOf.Host, e.Config.ReplicaOf.Port)
}

// TopologyChanged redirects the clients that are blocked on keys which this node
// no longer serves. They would otherwise wait for ever.
func (e *Engine) TopologyChanged() {
	topology := e.Hooks.Topology
	for _, s := range e.blocked.onKeys() {
		c := s.wait.call
		state := topology.Slot(c.Slot)
		readsReplica := state.Owner == MyPrimary && s.ReadOnly && !c.Spec.Flags.Any(command.Write)
		switch {
		case !topology.Healthy():
			s.Unblock(ErrClusterDown)
		case state.Owner == Myself || state.Importing || readsReplica:
		case state.Owner == Nobody:
			s.Unblock(ErrUnservedSlot)
		default:
			s.Unblock(moved(topology, c.Slot, s))
		}
	}
}
