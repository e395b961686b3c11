package fleet

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// stuckPatience is how long a clean stop waits for a node that is stuck in a command.
const stuckPatience = 2 * time.Second

// process is one run of a node.
type process struct {
	node   *node.Node
	paused atomic.Bool
	// console is the idle connection of Fleet.Do, if there is one.
	console atomic.Pointer[node.Client]
	// buried is closed once the node has ended and been cleared up after.
	buried chan struct{}
}

func (p *process) state() status.State {
	if p == nil {
		return status.Down
	}
	select {
	case <-p.node.Done():
		return status.Down
	default:
	}
	if p.paused.Load() {
		return status.Paused
	}
	return status.Running
}

func (p *process) kill() {
	if p != nil {
		p.node.Kill()
		<-p.buried
	}
}

// launching says how a node starts. See node.Env.
type launching struct {
	skipStartupDelay bool
	loadTime         time.Duration
}

// launch starts the node from its disk, unless it is up. It may be loading still.
func (m *member) launch(how launching) error {
	f := m.fleet
	m.life.Lock()
	defer m.life.Unlock()
	old := m.process.Load()
	switch {
	case f.Life.Err() != nil:
		return failure.ErrNotRunning
	case m.retired:
		return errRemoved(m.port)
	case old.state() != status.Down:
		return nil
	case old != nil:
		<-old.buried
	}
	own, err := m.overrides()
	if err != nil {
		return err
	}
	cfg, err := f.Blueprint.ForSandbox(m.current(), own, m.host)
	if err == nil {
		err = settings.PutInZone(&cfg, m.zone)
	}
	if err != nil {
		return err
	}
	env := node.Env{
		ProtocolClock: m.host.Clock(), KeyClock: f.KeyClock, Network: m.host, Forwarding: f.forwarding, Disk: m.disk,
		Random:  m.nextRandomSource(),
		OnEvent: m.onEvent, OnChange: f.History.Changed.Fire, OnFrame: f.OnFrame, Interceptor: f.Interceptor,
		RewriteConfig:    func(changed map[string]string) error { return m.rewriteConfig(own, changed) },
		Witness:          f.History.Witness(m.port, m.place),
		AdminKey:         f.AdminKey,
		SkipStartupDelay: how.skipStartupDelay, LoadTime: how.loadTime, RealPace: f.realPace,
	}
	if m.memoryLog != nil {
		env.Log = m.memoryLog
	}
	n, err := node.Launch(cfg, env)
	if err != nil {
		return fmt.Errorf("%d cannot start: %w", m.port, err)
	}
	p := &process{node: n, buried: make(chan struct{})}
	m.process.Store(p)
	if f.History.Commands.Watched() {
		f.updateTraces()
	}
	go m.bury(p)
	f.History.Changed.Fire()
	return nil
}

// awaitLoad waits for the node to load, unless somebody ends it first.
func (m *member) awaitLoad() error {
	n := m.process.Load().node
	select {
	case <-n.Loaded():
	case <-m.fleet.Life.Done():
		return failure.ErrNotRunning
	case <-n.Done():
		if err := n.Err(); err != nil && !errors.Is(err, node.ErrKilled) {
			return fmt.Errorf("%d cannot start: %w", m.port, err)
		}
	}
	return nil
}

// nextRandomSource returns a stream that no other start of a node shares, and
// that does not depend on what other nodes have been through.
func (m *member) nextRandomSource() rand.Source {
	m.launches++
	var seed [32]byte
	for i, word := range []uint64{m.fleet.Seed, m.fleet.Settings.Runs, m.serial, m.launches} {
		binary.LittleEndian.PutUint64(seed[8*i:], word)
	}
	return rand.NewChaCha8(seed)
}

// bury clears up after a process, however it ends.
func (m *member) bury(p *process) {
	<-p.node.Done()
	m.host.Clock().SetFrozen(false)
	p.closeConsole()
	m.fleet.History.Ended(m.look())
	close(p.buried)
	m.fleet.History.Changed.Fire()
}

// kill crashes the node, unless it is down.
func (m *member) kill() {
	m.process.Load().kill() // This cuts short a clean stop, which has the lock.
	m.life.Lock()
	defer m.life.Unlock()
	m.process.Load().kill()
}

func (m *member) shutDown(ctx context.Context, to report.Audience) error {
	m.life.Lock()
	defer m.life.Unlock()
	p := m.process.Load()
	if p.state() == status.Down {
		return nil
	}
	m.freeze(p, false)
	defer context.AfterFunc(ctx, p.kill)()
	if p.staysStuck() {
		p.kill()
		if appendOnly, _ := m.setup.Config.Get("appendonly"); appendOnly != "yes" {
			return fmt.Errorf("%d was stuck in a command, so it was killed and could not save", m.port)
		}
		to.Say("note: %d was stuck in a command, so it was killed; its AOF has what it had acknowledged", m.port)
		return nil
	}
	if err := p.node.Shutdown(); err != nil {
		return fmt.Errorf("%d %w", m.port, err)
	}
	<-p.buried
	return nil
}

func (p *process) staysStuck() bool {
	for deadline := time.Now().Add(stuckPatience); p.node.Snapshot().Busy; time.Sleep(stuckPatience / 100) {
		if time.Now().After(deadline) {
			return true
		}
	}
	return false
}

func (m *member) setPaused(paused bool) {
	m.life.Lock()
	defer m.life.Unlock()
	if p := m.process.Load(); p.state() != status.Down {
		m.freeze(p, paused)
	}
}

func (m *member) freeze(p *process, frozen bool) {
	switch {
	case p.paused.Swap(frozen) == frozen:
		return
	case frozen:
		m.host.Clock().SetFrozen(true)
		p.node.Pause()
		m.fleet.History.Froze(m.port, status.Paused)
	default:
		m.fleet.History.Froze(m.port, status.Running)
		p.node.Resume()
		m.host.Clock().SetFrozen(false)
	}
	m.fleet.History.Changed.Fire()
}
