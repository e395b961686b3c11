package slotsync

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Stage is how far a migration has got.
type Stage uint8

// The stages of both ends, in order, and then those off the way.
const (
	Connecting Stage = iota
	// Copying lasts until the target has the snapshot.
	Copying
	// Streaming sends the writes that came after it.
	Streaming
	// Paused says that the source has sent its last write.
	Paused
	// Granted says that the target may take the slots.
	Granted

	// Followed is an import that this node knows of only from its primary or its files.
	Followed
	// Failing waits for a moment at which the node may undo what is left.
	Failing
	Ended
)

// Protocol is one end's part in the talk between two nodes.
type Protocol interface {
	// Advance is called at the end of each turn, and Heartbeat once a second, until the migration fails or ends.
	Advance()
	Heartbeat()
	// Failed is called as it fails, which may be in the midst of anything.
	Failed(Failure)
	// Demoted says that an import has become Followed, as its node is now a replica.
	Demoted()
	// Ended is called last. A source that has succeeded, and a target that [Mover.Leads],
	// must then delete the keys that are not their own, and tell their replicas.
	Ended(succeeded bool)
}

// Failure is why a migration failed.
type Failure struct {
	Rule event.Rule
	// Detail is the error behind the rule, if there is one.
	Detail string
}

// Plan is what a migration is to do.
type Plan struct {
	Name  string
	Slots slotset.Set
	// Peer is the node at the other end. A Followed import has none.
	Peer     *cluster.Node
	Protocol Protocol
	// Repeats, if set, is a failure to connect that has been told of already.
	Repeats event.Rule
}

// Migration is one end of one attempt to move slots.
type Migration struct {
	Plan
	Outgoing bool
	Stage    Stage
	Failure  Failure
	// Started says that it got as far as Copying.
	Started bool

	mover  *Mover
	engine *engine.Engine
	// ctx ends when the migration hangs up.
	ctx    context.Context
	hangUp context.CancelFunc
	// main carries the writes and the talk. It is one of sessions, whose loss is a failure.
	main     *engine.Session
	sessions []*engine.Session
	timers   []*process.Timer

	// progress counts the bytes that show the other end to be alive, beside those of the sessions.
	progress, lastProgress int64
	silence                time.Duration

	export
	// orphanedBy is why a Followed import fails, should this node be a primary.
	orphanedBy event.Rule
}

func (m *Mover) begin(plan Plan, outgoing bool) *Migration {
	x := &Migration{Plan: plan, Outgoing: outgoing, mover: m, engine: m.engine}
	x.ctx, x.hangUp = context.WithCancel(m.engine.Process.Context())
	var heartbeat *process.Timer
	heartbeat = x.After(time.Second, func() {
		heartbeat.Reset(time.Second)
		x.beat()
	})
	return m.add(x)
}

// Live reports whether the migration may yet succeed.
func (x *Migration) Live() bool { return x.Stage < Failing }

// Held reports whether only DEBUG SLOTMIGRATION keeps this end from its next step.
func (x *Migration) Held() bool {
	if x.Outgoing {
		return x.Stage == Streaming && x.mover.holdPause
	}
	return x.Stage == Granted && x.mover.holdTakeOver
}

// Keys counts this node's keys in the slots.
func (x *Migration) Keys() (count int) {
	for _, keyspace := range x.engine.Databases.All() {
		for _, within := range x.Slots {
			for _, keys := range keyspace.FilledSlots(within) {
				count += keys
			}
		}
	}
	return count
}

// Send says something to the other end, after all that has been sent so far.
func (x *Migration) Send(args ...string) {
	x.send(resp.AppendRequest(nil, args...))
}

// After runs f after some protocol time, unless the migration has hung up by then.
func (x *Migration) After(d time.Duration, f func()) *process.Timer {
	p := x.engine.Process
	timer := p.After(p.ProtocolClock, d, f)
	x.timers = append(slices.DeleteFunc(x.timers, func(t *process.Timer) bool { return !t.Pending() }), timer)
	return timer
}

// Synced says that the target has the whole snapshot.
func (x *Migration) Synced() {
	x.reach(Streaming)
	x.tell(event.Event{Kind: event.MigrationSynced, Count: x.Keys()},
		"has sent %[1]v a snapshot of %[2]s, and now sends it their writes", "has a snapshot of %[2]s from %[1]v, and now gets their writes")
}

func (x *Migration) reach(stage Stage) {
	x.Stage, x.Started = stage, x.Started || stage == Copying
	x.mover.changed()
}

func (x *Migration) beat() {
	progress := x.progress
	for _, s := range x.sessions {
		progress += s.BytesIn
	}
	if x.silence += time.Second; progress != x.lastProgress {
		x.silence, x.lastProgress = 0, progress
	}
	switch {
	case x.awaitsClaim():
	case x.silence > x.engine.Config.ReplTimeout:
		x.Fail(event.TimedOut, "")
	default:
		x.Protocol.Heartbeat()
	}
}

func (x *Migration) advance() {
	m := x.mover
	if !x.Outgoing {
		x.reviewImport() // The frames of this turn may have changed the view.
	}
	if x.Stage == Followed && m.Leads() {
		x.Fail(x.orphanedBy, "")
	}
	if x.Stage < Followed {
		x.Protocol.Advance()
		x.proceed()
	}
	// A pause for a failover promises that the replication offset stands still.
	if x.Stage == Failing && (!m.Leads() || !x.engine.ImportsPaused()) {
		x.end(false)
	}
}

func (x *Migration) proceed() {
	if x.Outgoing {
		x.accountForHeld()
	} else {
		x.takeOver()
	}
}

// lose is Fail for a lost connection, which a source that waits only for the bus can do without.
func (x *Migration) lose(rule event.Rule) {
	if x.ctx.Err() == nil && !x.awaitsClaim() {
		x.Fail(rule, "")
	}
}

// Fail gives the migration up, unless it is over.
func (x *Migration) Fail(rule event.Rule, detail string) {
	if !x.Live() {
		return
	}
	m, was := x.mover, x.Stage
	x.Failure = Failure{rule, detail}
	x.Protocol.Failed(x.Failure)
	if was == Followed && !m.Leads() {
		x.end(false) // whoever it follows does the rest
		return
	}
	if x.Started || rule != x.Repeats {
		x.tellFailure()
	}
	x.reach(Failing)
	x.disconnect()
	// This turn's end may be past tidying up.
	x.engine.Process.After(x.engine.Process.KeyClock, 0, func() {})
}

func (x *Migration) disconnect() {
	x.hangUp()
	for _, timer := range x.timers {
		timer.Stop()
	}
	sessions := x.sessions
	x.main, x.sessions, x.timers = nil, nil, nil
	for _, s := range sessions {
		s.Close()
	}
	x.stopExport()
}

func (x *Migration) end(succeeded bool) {
	m := x.mover
	x.Stage = Ended
	x.disconnect()
	m.running = slices.DeleteFunc(slices.Clone(m.running), func(other *Migration) bool { return other == x })
	x.Protocol.Ended(succeeded)
	m.changed()
}

// peer returns the other node, or the slots' owner if only that is known.
func (x *Migration) peer() *cluster.Node {
	if x.Peer != nil {
		return x.Peer
	}
	return x.mover.Cluster.State().SoleOwner(x.Slots)
}

// tell emits a step, in the source's or the target's words. They are given the peer and the slots.
func (x *Migration) tell(e event.Event, asSource, asTarget string) {
	words := asTarget
	if e.Rule = event.Imported; x.Outgoing {
		words, e.Rule = asSource, event.Exported
	}
	e.Peer = x.Peer.Port()
	x.emit(e, fmt.Sprintf(words, x.Peer, x.Slots.Describe()))
}

func (x *Migration) tellFailure() {
	e := event.Event{Kind: event.MigrationFailed, Rule: x.Failure.Rule, Grounds: event.Grounds{Error: x.Failure.Detail}}
	what := "importing " + x.Slots.Describe()
	if peer := x.peer(); x.Outgoing {
		e.Peer, what = peer.Port(), fmt.Sprintf("moving %s to %v", x.Slots.Describe(), peer)
	} else if peer != nil && peer != x.mover.me() {
		e.Peer, what = peer.Port(), fmt.Sprintf("%s from %v", what, peer)
	}
	x.emit(e, fmt.Sprintf("gives up %s: %s", what, e.Reason()))
}

func (x *Migration) emit(e event.Event, predicate string) {
	e.Slots, e.Text = x.Slots, x.mover.me().String()+" "+predicate
	x.engine.Process.Emit(e)
}
