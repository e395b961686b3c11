// Package lab puts a sandbox's parts together, and starts and stops them in order.
package lab

import (
	"context"
	"sync"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/action"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/curtain"
	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/fault"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
	"github.com/shardlab/shardlab/sandbox/internal/fleet"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/importer"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/inventory"
	"github.com/shardlab/shardlab/sandbox/internal/keeper"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/tap"
	"github.com/shardlab/shardlab/sandbox/internal/timing"
	"github.com/shardlab/shardlab/sandbox/internal/workload"
)

// Lab is one sandbox's parts. It is safe for concurrent use.
type Lab struct {
	action.Parts
	Tap     tap.Tap
	Curtain curtain.Curtain
	// Sent has the commands that Do has had answered, which are no client's.
	Sent feed.Feed[record.Command]

	notify  func(string)
	network *network.Network
	// home is nil in memory, and api unless it was asked for.
	home *home.Home
	api  *control.Server
	// publicAPI is nil unless the API has a second address, which the user has chosen.
	publicAPI *control.Server

	// mu keeps work from being spawned as the sandbox begins to stop.
	mu         sync.Mutex
	cancel     context.CancelCauseFunc
	background sync.WaitGroup
	// halted is closed once the ports and the directory are free, and done once the API has gone too.
	halted, done chan struct{}
	stopErr      error
}

// assemble wires the parts to each other. Nothing runs yet.
func assemble(h *home.Home, s settings.Settings, blueprint settings.Blueprint, o *settings.Options) (*Lab, error) {
	l := &Lab{notify: o.Notify, home: h, halted: make(chan struct{}), done: make(chan struct{})}
	l.Life, l.cancel = context.WithCancelCause(context.Background())
	l.Spawn, l.Parts.Status, l.Verbs = l.spawn, l.status, new(inflight.Verbs)
	seed, protocol, key, nodeTimeout := s.RunSeed(), clock.NewProtocol(), new(clock.Key), blueprint.NodeTimeout()
	l.History = record.New(protocol.Now)
	l.network = network.New(network.Config{Clock: protocol, Bind: s.BindIP(), InMemory: s.LinksInMemory(o), Seed: seed})
	l.Fleet = fleet.New(fleet.Config{
		Life: l.Life, Settings: s, Blueprint: blueprint, Home: h, Network: l.network, KeyClock: key, History: l.History, Seed: seed,
		OnEvent: l.onEvent, OnFrame: l.onFrame, Interceptor: l.Tap.Interceptor,
		PlannedZones: planZones(s, o),
	})
	l.Injector = &inject.Injector{Config: inject.Config{
		Life: l.Life, Spawn: l.spawn, Verbs: l.Verbs, Nodes: l.Fleet, History: l.History, Seed: seed, OnHit: func() { l.Clocks.OnEvent() },
		CheckAction: action.Check, RunAction: func(ctx context.Context, args []string) error { return l.Run(ctx, args, nil) },
	}}
	l.Faults = fault.NewList(l.Fleet, l.Injector, l.network, l.History, seed)
	l.Clocks = &timing.Clocks{
		Life: l.Life, Protocol: protocol, Key: key, History: l.History, NodeTimeout: nodeTimeout, AwaitTurns: func() { l.Fleet.Survey() },
	}
	l.Load = &workload.Runner{Life: l.Life, Nodes: l.Fleet, NodeTimeout: nodeTimeout}
	var err error
	l.Operator, err = operate.New(operate.Config{
		Life: l.Life, Fleet: l.Fleet, Network: l.network, Clock: protocol, History: l.History, Faults: l.knownFaults, Home: h, Verbs: l.Verbs,
		Replicas: s.Replicas, Zones: s.Zones, Pace: s.Pace,
		NodeTimeout: nodeTimeout, Password: blueprint.Common().Password(), AdminKey: l.Fleet.AdminKey,
	}, s.Size(o))
	l.Injector.Operator, l.Tap.Judge = l.Operator, l.Injector
	l.Exporter = &export.Exporter{Blueprint: blueprint, Fleet: l.Fleet, Flush: l.Operator.Flush}
	l.Importer = &importer.Importer{
		Life: l.Life, UsualConfig: l.Fleet.UsualConfig, KeyClock: key, Operator: l.Operator, Connect: l.Fleet.Connect, History: l.History,
	}
	l.Lister = &inventory.Lister{Life: l.Life, Operator: l.Operator, Connect: l.Fleet.Connect}
	l.Keeper = &keeper.Keeper{
		Life: l.Life, Catalogue: keeper.Catalogue{Shelf: state.NewShelf(h)}, Verbs: l.Verbs,
		Fleet: l.Fleet, Operator: l.Operator, Faults: l.Faults, Injector: l.Injector, Clocks: l.Clocks, History: l.History,
	}
	l.States = l.Keeper
	return l, err
}

// planZones returns the zones of a new cluster's nodes. Those of a saved one have theirs.
func planZones(s settings.Settings, o *settings.Options) []string {
	if len(s.Ports) > 0 {
		return nil
	}
	planned, notices := operate.PlanZones(s.Size(o), s.Replicas, s.Zones)
	for _, notice := range notices {
		o.Notify(notice)
	}
	return planned
}

func (l *Lab) onEvent(e event.Event) {
	l.History.Event(e)
	l.Clocks.OnEvent()
}

func (l *Lab) onFrame(f node.Frame) (delivered bool) {
	lost := l.Faults.Loses(f)
	l.History.Frame(f, lost)
	return !lost
}

// spawn runs f in the background until it returns, which it must once the
// sandbox's life ends. It reports false, and does nothing, if that has ended.
func (l *Lab) spawn(f func()) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Life.Err() != nil {
		return false
	}
	l.background.Go(f)
	return true
}
