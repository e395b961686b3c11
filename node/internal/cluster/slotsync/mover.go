// Package slotsync moves slots between nodes atomically. The source sends a
// snapshot of their keys and then their writes, while the target keeps them
// hidden. The source pauses its writes, the target takes the slots under a new
// epoch, and the source deletes its keys when it hears of that on the bus.
//
// That much is common to Valkey and Redis. What two nodes say to each other on
// the way is a [Protocol]. Everything runs in the node's turns.
package slotsync

import (
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Mover runs a node's migrations.
type Mover struct {
	Cluster *clusternet.Driver
	// BytesIn and BytesOut count the keys and writes that migrations have carried.
	BytesIn, BytesOut int64

	engine *engine.Engine
	// running is replaced and never changed, so a migration may end while it is walked.
	running []*Migration
	// watching says that the hooks are in place, which a node that never migrates is spared.
	watching                bool
	holdPause, holdTakeOver bool
}

// New returns the mover of a node in cluster mode.
func New(e *engine.Engine, driver *clusternet.Driver) *Mover {
	m := &Mover{Cluster: driver, engine: e}
	e.HandleDebug("slotmigration", engine.DebugCommand{
		Arity: 4, Usage: "<PREVENT-PAUSE|PREVENT-FAILOVER> <0|1>", Run: m.hold,
		Summary: "With 1, hold slot migrations: from this node before it pauses its writes, or to it before it takes over.",
	})
	return m
}

func (m *Mover) hold(c *engine.Call) error {
	on, err := c.Int(3)
	switch {
	case err != nil:
		return err
	case c.Is(2, "prevent-pause"):
		m.holdPause = on != 0
	case c.Is(2, "prevent-failover"):
		m.holdTakeOver = on != 0
	default:
		return c.SubcommandError()
	}
	m.engine.Process.OnChange()
	c.Reply.OK()
	return nil
}

// Running returns the migrations that have not ended, oldest first. A nil Mover has none.
func (m *Mover) Running() []*Migration {
	if m == nil {
		return nil
	}
	return m.running
}

// Of returns the migration that a session belongs to, or nil.
func (m *Mover) Of(s *engine.Session) *Migration {
	for _, x := range m.running {
		if slices.Contains(x.sessions, s) {
			return x
		}
	}
	return nil
}

// Exporting returns the slots that are on their way from this node.
func (m *Mover) Exporting() slotset.Set {
	return m.slotsWhere(func(x *Migration) bool { return x.Outgoing && x.Live() })
}

// Importing returns the slots that are on their way to this node's shard, or whose failed import is yet to be undone.
func (m *Mover) Importing() slotset.Set {
	return m.slotsWhere(func(x *Migration) bool { return !x.Outgoing })
}

func (m *Mover) slotsWhere(wanted func(*Migration) bool) (slots slotset.Set) {
	for _, x := range m.running {
		if wanted(x) {
			slots = slots.Union(x.Slots)
		}
	}
	return slots
}

// Unserved returns those of some slots that this node does not serve.
func (m *Mover) Unserved(slots slotset.Set) slotset.Set { return slots.Minus(m.me().Slots()) }

func (m *Mover) me() *cluster.Node { return m.Cluster.State().Myself() }

// Leads reports whether the node is a primary, and its data its own to change.
func (m *Mover) Leads() bool { return m.me().IsPrimary() && !m.engine.IsReplica() && !m.engine.Loading }

func (m *Mover) add(x *Migration) *Migration {
	if e := m.engine; !m.watching {
		m.watching = true
		e.AtTurnEnd(engine.Tidy, m.advance)
		e.Hooks.Effects.Add(m.forward)
		e.Hooks.AfterCommand.Add(m.applied)
		e.Hooks.Refused.Add(m.applied)
		e.Hooks.SessionClosed.Add(m.sessionClosed)
		e.Hooks.Flushed.Add(m.flushed)
		m.Cluster.Reshaped.Add(m.review)
	}
	m.running = append(slices.Clip(m.running), x)
	m.changed()
	return x
}

// changed brings what follows from all the migrations together up to date.
func (m *Mover) changed() {
	e, pause := m.engine, engine.NotPaused
	if slices.ContainsFunc(m.running, (*Migration).pausesWrites) {
		pause = engine.PauseWrites
	}
	if e.PausedBy(engine.ByMigration) != pause {
		e.SetPause(engine.ByMigration, pause)
	}
	e.Databases.Hide(m.Importing())
	e.Process.OnChange()
}

// advance lets each migration do what this turn has made possible.
func (m *Mover) advance() {
	if m.engine.Running() != nil {
		return // a script that overran has yielded
	}
	for _, x := range m.running {
		x.advance()
	}
}

// review draws the conclusions from a change of the slot map or of this node's role.
func (m *Mover) review() {
	for _, x := range m.running {
		if x.Outgoing {
			x.reviewExport()
		} else {
			x.reviewImport()
		}
	}
}

// applied ends a migration whose other end has sent what this node cannot run.
func (m *Mover) applied(c *engine.Call) {
	s := c.Session
	if s.Kind == engine.Importer {
		m.BytesIn += int64(c.RequestLen)
	} else if s.Kind != engine.Exporter {
		return
	}
	switch x := m.Of(s); {
	case x == nil || c.Err == nil:
	case resp.AsError(c.Err) == engine.ErrOOM:
		x.Fail(event.OutOfMemory, "")
	default:
		x.Fail(event.BadStream, c.Err.Error())
	}
}

func (m *Mover) sessionClosed(s *engine.Session) {
	switch x := m.Of(s); {
	case x == nil:
	case s.Overflowed:
		x.lose(event.OutputLimit)
	default:
		x.lose(event.LinkLost)
	}
}

func (m *Mover) flushed() {
	for _, x := range m.running {
		x.Fail(event.Flushed, "")
	}
	m.changed()
}

// Memory estimates the bytes that the migrations' sessions of one kind take up.
func (m *Mover) Memory(kind engine.Kind) (bytes int) {
	for _, x := range m.Running() {
		for _, s := range x.sessions {
			if s.Kind == kind {
				bytes += s.Memory()
			}
		}
	}
	return bytes
}
