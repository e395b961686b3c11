// Package fleet runs a sandbox's nodes: it starts, stops, freezes, kills, adds
// and removes them, and keeps their ports and disks through restarts. It knows
// nothing of slots or roles. Nodes are named by their client port.
package fleet

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

// Config is the world that a fleet's nodes run in.
type Config struct {
	// Life ends when the sandbox stops.
	Life context.Context
	// Settings are those it started with. Their ports are then the fleet's own.
	Settings  settings.Settings
	Blueprint settings.Blueprint
	// Home is nil in memory.
	Home     *home.Home
	Network  *network.Network
	KeyClock host.Clock
	History  *record.History
	Seed     uint64
	// OnEvent, OnFrame and Interceptor are every node's. See node.Env.
	OnEvent     func(event.Event)
	OnFrame     func(node.Frame) bool
	Interceptor func() node.Interceptor
	// PlannedZones has the zone of each node of a new cluster, by position.
	PlannedZones []string
}

// Fleet is a sandbox's nodes. It is safe for concurrent use.
type Fleet struct {
	Config
	// AdminKey lets the sandbox's own connections past any ACL, as node.AdminUser. No seed fixes it.
	AdminKey string
	// Certificates and ClientTLS are nil without TLS.
	Certificates certs.Bundle
	ClientTLS    *tls.Config

	// reshaping is held while nodes are added or removed.
	reshaping sync.Mutex
	// enlisted counts the members that there have been.
	enlisted uint64
	// members is in the order of the ports. It is replaced, never edited.
	members atomic.Pointer[[]*member]
	// tracing is held while the nodes are told whether commands are watched.
	tracing sync.Mutex
	// hurries counts the calls of Hurry that have not ended.
	hurries atomic.Int32
	// announcing is held while announced changes. That is by port, and is replaced, never edited.
	announcing sync.Mutex
	announced  atomic.Pointer[map[int]address]
	// endpoint is its port, or 0. nextDealt is the position from which it looks for a node.
	endpoint  int
	nextDealt atomic.Uint32
}

// New returns a fleet with no nodes. Enlist follows.
func New(config Config) *Fleet {
	f := &Fleet{Config: config, AdminKey: rand.Text()}
	f.members.Store(new([]*member))
	f.announced.Store(new(map[int]address))
	config.History.Commands.OnWatch = f.updateTraces
	return f
}

// all returns the members. The caller must not change the slice.
func (f *Fleet) all() []*member { return *f.members.Load() }

func (f *Fleet) setMembers(members []*member) {
	f.members.Store(&members)
	f.History.Members(f.Ports())
	f.History.Changed.Fire()
}

// member returns the member with a port, or nil.
func (f *Fleet) member(port int) *member {
	members := f.all()
	if i, found := slices.BinarySearchFunc(members, port, func(m *member, port int) int { return m.port - port }); found {
		return members[i]
	}
	return nil
}

func errRemoved(port int) error { return fmt.Errorf("%d has been removed", port) }

// Ports returns every node's port, in order.
func (f *Fleet) Ports() (ports []int) {
	for _, m := range f.all() {
		ports = append(ports, m.port)
	}
	return ports
}

// Paused returns the ports of the nodes that are paused, and asks no node.
func (f *Fleet) Paused() (ports []int) {
	for _, m := range f.all() {
		if m.process.Load().state() == status.Paused {
			ports = append(ports, m.port)
		}
	}
	return ports
}

// Survey looks at every node. It waits for none that is stuck.
func (f *Fleet) Survey() *survey.Survey {
	var nodes []*survey.Node
	for _, m := range f.all() {
		nodes = append(nodes, m.look())
	}
	return survey.New(nodes)
}

// Look is Survey for one node. One that has been removed is down.
func (f *Fleet) Look(port int) *survey.Node {
	if m := f.member(port); m != nil {
		return m.look()
	}
	return &survey.Node{Port: port, State: status.Down}
}

// Launch starts nodes at once from their disks, unless they are up. If they are
// the whole cluster, none can have been replaced while it was away, so they skip
// the start-up delay, but for the real pace. It returns once they have loaded.
func (f *Fleet) Launch(ports []int) error { return f.LaunchSlowly(ports, 0) }

// LaunchSlowly is Launch with loads that last some protocol time, and that it does not wait for.
func (f *Fleet) LaunchSlowly(ports []int, loadTime time.Duration) error {
	how := launching{skipStartupDelay: len(ports) == len(f.all()) && !f.realPace() && loadTime == 0, loadTime: loadTime}
	return together.Each(ports, func(port int) error {
		m := f.member(port)
		if m == nil {
			return errRemoved(port)
		}
		if err := m.launch(how); err != nil || loadTime > 0 {
			return err
		}
		return m.awaitLoad()
	})
}

// Kill crashes nodes at once.
func (f *Fleet) Kill(ports []int) {
	_ = together.Each(ports, func(port int) error {
		if m := f.member(port); m != nil {
			m.kill()
		}
		return nil
	})
}

// ShutDown stops a node cleanly. It kills it instead if the context ends first,
// or if the node is stuck in a command.
func (f *Fleet) ShutDown(ctx context.Context, to report.Audience, port int) error {
	if m := f.member(port); m != nil {
		return m.shutDown(ctx, to)
	}
	return nil
}

// SetPaused freezes or thaws a node, unless it is down.
func (f *Fleet) SetPaused(port int, paused bool) {
	if m := f.member(port); m != nil {
		m.setPaused(paused)
	}
}

// HoldStill runs do while no node does anything.
func (f *Fleet) HoldStill(do func() error) error {
	for _, m := range f.all() {
		m.life.Lock()
		defer m.life.Unlock()
		if p := m.process.Load(); p.state() == status.Running {
			p.node.Pause()
			defer p.node.Resume()
		}
	}
	return do()
}

// Disconnect resets the connections of a node's clients, and counts them.
func (f *Fleet) Disconnect(port int) int {
	if m := f.member(port); m != nil {
		return m.host.Disconnect()
	}
	return 0
}

// Stored returns what each node has while it is not running.
func (f *Fleet) Stored() (stored []settings.Stored, err error) {
	for _, m := range f.all() {
		own, err := m.overrides()
		if err != nil {
			return nil, err
		}
		stored = append(stored, settings.Stored{Setup: m.current(), Overrides: own, Disk: m.disk})
	}
	return stored, nil
}
