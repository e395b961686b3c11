package slotsync

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// export is what only the source has.
type export struct {
	// SnapshotSent says that the snapshot's last byte is on its way.
	SnapshotSent bool
	// Offset counts the bytes that have been given to the main session, beside the snapshot.
	Offset int64

	// walk is the snapshot, until it has been sent.
	walk *snapshot.Walk
	// forwarding starts at the moment of the snapshot.
	forwarding bool
	// held is what waits behind a snapshot that goes over the main session.
	held     []byte
	holding  bool
	selected engine.Selected

	pausedUntil time.Time
	pauseEnd    *process.Timer
}

// Export begins to move slots that this node serves.
func (m *Mover) Export(plan Plan) *Migration { return m.begin(plan, true) }

// Backlog returns how many bytes have yet to leave for the target.
func (x *Migration) Backlog() int {
	if x.main == nil || !x.Outgoing {
		return 0
	}
	return len(x.held) + x.main.Conn.Queued()
}

// MayPause reports whether the source is ready for the handover.
func (x *Migration) MayPause() bool { return x.Stage == Streaming && !x.Held() }

// Pause holds back the node's writes. Unless the target has taken over within the limit, the migration fails.
func (x *Migration) Pause(limit time.Duration) {
	x.reach(Paused)
	x.pauseFor(limit)
	x.emit(event.Event{Kind: event.MigrationPaused, Peer: x.Peer.Port()},
		fmt.Sprintf("pauses its writes for up to %v, so that %v can take over %s", limit, x.Peer, x.Slots.Describe()))
}

// Grant lets the target take the slots, and leaves at least so much time for that news to come back.
func (x *Migration) Grant(atLeast time.Duration) {
	x.reach(Granted)
	x.pauseFor(atLeast)
	x.offer()
}

func (x *Migration) pauseFor(d time.Duration) {
	if until := x.engine.Process.ProtocolClock.Now().Add(d); until.After(x.pausedUntil) {
		x.pauseEnd.Stop()
		x.pausedUntil, x.pauseEnd = until, x.After(d, func() { x.Fail(event.PauseExpired, "") })
		x.engine.TimePause(engine.ByMigration, x.pauseEnd)
	}
}

func (x *Migration) pausesWrites() bool { return x.Outgoing && x.Stage == Paused || x.awaitsClaim() }

func (x *Migration) awaitsClaim() bool { return x.Outgoing && x.Stage == Granted }

func (x *Migration) offer() {
	x.mover.Cluster.Step().Offer(x.mover.slotsWhere((*Migration).awaitsClaim))
}

func (x *Migration) stopExport() {
	if x.walk != nil {
		x.walk.Stop()
	}
	x.walk, x.forwarding, x.held = nil, false, nil
	if x.pauseEnd != nil {
		x.pauseEnd = nil
		x.offer()
	}
}

// reviewExport ends an export whose slots have changed hands. The target's
// replica may have succeeded it before this node heard of the first claim.
func (x *Migration) reviewExport() {
	switch owner := x.mover.Cluster.State().SoleOwner(x.Slots); {
	case !x.Live() || owner == x.mover.me():
	case x.Stage == Granted && owner != nil && owner.Shard() == x.Peer.Shard():
		x.tell(event.Event{Kind: event.MigrationDone, Epoch: owner.ConfigEpoch(), Count: x.Keys()},
			"has handed %[2]s over to %[1]v, and deletes its own copy", "")
		x.end(true)
	default:
		x.Fail(event.OwnerChanged, "")
	}
}

func (x *Migration) send(p []byte) {
	if x.main == nil {
		return
	}
	if x.Offset += int64(len(p)); x.holding {
		x.held = append(x.held, p...)
	} else {
		x.main.Push(func(w *resp.Writer) { w.Raw(p) })
	}
}

// accountForHeld has the output limit apply. That can end the migration, so it waits for the end of the turn.
func (x *Migration) accountForHeld() {
	if x.holding && x.main != nil {
		x.main.Hold(len(x.held))
	}
}

// forward passes each command of a unit of change to the export of its slot. MULTI
// and EXEC are left out, as nobody sees the target's copy until it is whole.
func (m *Mover) forward(effects engine.Effects) {
	if m.Exporting().Empty() {
		return
	}
	var parser resp.Parser
	database := effects.StreamIn.First
	for rest := effects.Stream; len(rest) > 0; {
		request, whole, _ := parser.Parse(rest, resp.Limits{MaxBulk: math.MaxInt64})
		if !whole {
			panic("slotsync: an effect is not a request")
		}
		rest = rest[len(request.Raw):]
		spec, _ := m.engine.Table.Resolve(request.Args)
		if spec != nil && spec.Name == "select" {
			database, _ = strconv.Atoi(request.Args[1])
		}
		at := slotChangedBy(spec, request.Args)
		for _, x := range m.running {
			if x.forwarding && x.Slots.Contains(at) {
				x.forward(database, request.Raw)
			}
		}
	}
}

func (x *Migration) forward(database int, request string) {
	p := append(x.selected.Follow(nil, in(database)), request...)
	x.mover.BytesOut += int64(len(p))
	x.send(p)
}

func slotChangedBy(spec *command.Spec, args []string) int {
	if spec == nil || spec.Flags.Any(command.PubSub) {
		return engine.NoSlot
	}
	if spec.Name == "cluster|flushslot" {
		at, _ := strconv.Atoi(args[2])
		return at
	}
	if keys := spec.AppendKeys(nil, args); len(keys) > 0 {
		return slot.Of(args[keys[0].Index])
	}
	return engine.NoSlot
}
