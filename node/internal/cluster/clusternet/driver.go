// Package clusternet runs the cluster protocol inside a node. It gives the
// state machine its sockets, timer and file, and carries its decisions to the
// engine and to replication.
package clusternet

import (
	"context"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Replication is the part of a node that the cluster tells whom to follow.
type Replication interface {
	Follow(primary config.Endpoint, discardHistory bool)
	Promote()
	Offset() int64
	// LastContact is as in [cluster.Replication].
	LastContact() time.Time
}

// Options connect a Driver to the rest of its node.
type Options struct {
	Replication Replication
	// Deliver is given each Pub/Sub message that arrives over the bus.
	Deliver func(channel, message string, sharded bool)
	// OnFrame, if set, is shown each frame that is about to be sent, with its
	// size. The frame is lost if it returns false.
	OnFrame          func(state *cluster.State, send *cluster.Send, size int) bool
	SkipStartupDelay bool
	// RealPace is asked before each step.
	RealPace func() bool
	// Forwarding, if set, changes the addresses that clients are told.
	Forwarding cluster.Forwarding
}

// Driver is a node's part in the cluster. Use it only in a turn.
type Driver struct {
	// Reassigned is told of slots that have changed hands.
	Reassigned engine.Listeners[slotset.Set]
	// Reshaped runs when the view has changed, before the keys and the role follow it.
	Reshaped engine.Signals
	// Saved runs when nodes.conf has been replaced.
	Saved engine.Signals
	// SlotGuard, if set, returns why CLUSTER SETSLOT may not touch a slot.
	SlotGuard func(slot int) error
	// MoreInfo adds lines to CLUSTER INFO.
	MoreInfo engine.Listeners[*engine.Info]
	// Filter throws away incoming frames, for DEBUG.
	Filter Filter

	options Options
	engine  *engine.Engine
	process *process.Process
	state   *cluster.State
	timer   *process.Timer

	// joined is false while the node loads its data. Until then it only keeps what it is sent.
	joined bool
	kept   map[cluster.LinkID][]byte
	// stepping says that the state has had input since the last batch.
	stepping bool
	// outbox is what the state has been lent for this step, if anything.
	outbox *cluster.Outbox
	// unsettled says that a batch has given the engine more to do in this turn.
	unsettled bool

	links             []*link // by place
	dialling          map[cluster.LinkID]context.CancelFunc
	localIP, remoteIP lastIP
	decoder           bus.Decoder
	traffic           Traffic
	noRandomPing      bool
	noDialling        bool
	// quietUntil is when a failure to save nodes.conf may be complained of again.
	quietUntil time.Time
}

// Listen binds the bus port. Start must follow in the same turn, which is
// before any link is accepted.
func Listen(e *engine.Engine) (*Driver, error) {
	p := e.Process
	d := &Driver{
		engine: e, process: p,
		dialling: map[cluster.LinkID]context.CancelFunc{}, kept: map[cluster.LinkID][]byte{},
	}
	service := process.Service{Traffic: host.Bus, Port: p.Config.BusPort(), TLS: p.Config.TLSCluster, Accept: d.accept}
	if _, err := p.Listen(p.Config.Bind, service); err != nil {
		return nil, fmt.Errorf("cannot listen for the cluster bus on port %d: %w", p.Config.BusPort(), err)
	}
	return d, nil
}

// Start loads the node's nodes.conf, or makes a new node. That is enough to
// describe the cluster to clients. Join follows.
func (d *Driver) Start(options Options) error {
	e, p := d.engine, d.process
	d.options = options
	if err := d.load(); err != nil {
		return err
	}
	d.timer = p.NewTimer(p.ProtocolClock, func() { d.Step() })
	e.Hooks.Topology = topology{d}
	e.OnConfigChange(func(*config.Config) error {
		d.Step().Configure(d.settings())
		return nil
	})
	// One batch serves a whole turn, and is on disk before a client is answered.
	e.AtTurnEnd(engine.Bus, d.Flush)
	settle := p.AfterTurn
	p.AfterTurn = func() {
		for d.unsettled = true; d.unsettled && !p.Exited(); {
			d.unsettled = false
			settle()
		}
	}
	return nil
}

// Join has the node take part, once its keyspace has been loaded: news that came
// earlier could have called for deleting keys that were yet to be read.
func (d *Driver) Join() {
	d.joined = true
	d.Step().BeginStartupDelay()
	d.reconcileKeys(!d.process.Config.AppendOnly) // A snapshot may be older than a reshard. An AOF cannot be.
	d.Flush()
	d.readKept()
}

// State returns the state machine, to be read.
func (d *Driver) State() *cluster.State { return d.state }

// Step returns the state machine, up to date and ready for input. What it
// decides is carried out before the turn ends.
func (d *Driver) Step() *cluster.State {
	if d.stepping = true; d.outbox == nil {
		d.outbox = outboxes.Get().(*cluster.Outbox)
		d.state.SwapOutbox(d.outbox)
	}
	r := d.options.Replication
	d.state.Advance(d.process.ProtocolClock.Now(), cluster.Replication{Offset: r.Offset(), LastContact: r.LastContact()})
	d.state.SetRealPace(d.options.RealPace())
	return d.state
}

// Flush carries out now what the state machine has decided.
func (d *Driver) Flush() {
	if d.state.AwaitsOffset() && d.options.Replication.Offset() != d.state.Myself().Offset() {
		d.stepping = true
	}
	for d.joined && d.stepping && !d.process.Exited() {
		batch := d.Step().Flush()
		outbox := d.outbox
		d.state.SwapOutbox(outbox)
		d.stepping, d.outbox = false, nil
		d.carryOut(&batch)
		outboxes.Put(outbox)
	}
}

func (d *Driver) carryOut(batch *cluster.Batch) {
	if err := d.SaveAsConfigured(batch.Save); err != nil {
		d.process.Logf(config.LogWarning, logline.ConfigFatal)
		d.process.Exit(err) // to go on could break a promise, such as one vote in an epoch
		return
	}
	for _, e := range batch.Events {
		d.process.Emit(e)
	}
	for _, line := range batch.Log {
		d.process.Logf(line.Level, "%s", line.Text)
	}
	if batch.ViewChanged {
		d.Reshaped.Tell()
	}
	d.applyToData(batch)
	for _, dial := range batch.Dial {
		d.dial(dial)
	}
	d.send(batch.Send)
	for _, id := range batch.Close {
		d.forget(id)
	}
	if batch.ViewChanged {
		d.unsettled = true
		d.engine.TopologyChanged()
		d.process.OnChange()
	}
	d.timer.NoLaterThan(batch.Deadline)
}
