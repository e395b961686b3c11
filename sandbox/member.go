package sandbox

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// member is a node's place in the sandbox: its ports, its disk and its log,
// which last through its restarts.
type member struct {
	sandbox *Sandbox
	port    int
	host    *network.Host
	disk    host.Disk
	setup   setup
	// savedID and savedPrimaryID say who it is until it has loaded.
	savedID, savedPrimaryID string
	// memoryLog is nil if the log is a file.
	memoryLog *logs.Buffer

	// life is held while the node is started, stopped, paused or resumed.
	life    sync.Mutex
	retired bool
	// process is the latest, dead or alive. It is nil before the first.
	process atomic.Pointer[process]
	// rewritten is nil until CONFIG REWRITE has been used in this run of the sandbox.
	rewritten atomic.Pointer[overrides]
}

// process is one run of a node.
type process struct {
	node   *node.Node
	paused atomic.Bool
	// console is the idle connection of [Sandbox.Do], if there is one.
	console atomic.Pointer[node.Client]
	// buried is closed once the node has ended and been cleared up after.
	buried chan struct{}
}

func (s *Sandbox) newMember(h *network.Host) (*member, error) {
	own, err := s.blueprint.of(h.Port())
	if err != nil {
		return nil, err
	}
	m := &member{sandbox: s, port: h.Port(), host: h, setup: own}
	if s.home != nil {
		m.disk = own.diskIn(s.home.Dir)
	} else {
		m.disk, m.memoryLog = own.withUsers(s.memoryDisk()), new(logs.Buffer)
	}
	return m, nil
}

func (m *member) state() State { return m.process.Load().state() }

func (p *process) state() State {
	if p == nil {
		return Down
	}
	select {
	case <-p.node.Done():
		return Down
	default:
	}
	if p.paused.Load() {
		return Paused
	}
	return Running
}

// causeStarting is why a node is down until it has first loaded its files.
const causeStarting = "still loading"

// look returns the node as it is now.
func (m *member) look() *sighting {
	n := &sighting{member: m, port: m.port, state: Down}
	p := m.process.Load()
	if p == nil {
		n.cause, n.ID, n.PrimaryID, n.Role = causeStarting, m.savedID, m.savedPrimaryID, node.Primary
		if n.PrimaryID != "" {
			n.Role = node.Replica
		}
		return n
	}
	n.Snapshot = p.node.Snapshot()
	switch n.state = p.state(); {
	case n.state != Down:
		n.readView = p.node.View
	case p.node.Err() != nil:
		n.cause = p.node.Err().Error()
	default:
		n.cause = "shut down"
	}
	return n
}

// launch starts the node from its disk, unless it is up.
func (m *member) launch(number uint64, skipStartupDelay bool) error {
	s := m.sandbox
	m.life.Lock()
	defer m.life.Unlock()
	old := m.process.Load()
	switch {
	case s.ctx.Err() != nil:
		return ErrNotRunning
	case m.retired:
		return fmt.Errorf("%d has been removed", m.port)
	case old.state() != Down:
		return nil
	case old != nil:
		<-old.buried
	}
	own, err := m.overrides()
	if err != nil {
		return err
	}
	cfg, err := m.config(own)
	if err != nil {
		return err
	}
	env := node.Env{
		ProtocolClock: m.host.Clock(), KeyClock: s.keyClock, Network: m.host, Disk: m.disk,
		Random:  s.randomSource(number),
		OnEvent: s.onEvent, OnChange: s.changed.Fire, OnFrame: s.onFrame,
		RewriteConfig:    func(changed map[string]string) error { return m.rewriteConfig(own, changed) },
		AdminKey:         s.adminKey,
		SkipStartupDelay: skipStartupDelay,
	}
	if m.memoryLog != nil {
		env.Log = m.memoryLog
	}
	n, err := node.Start(cfg, env)
	if err != nil {
		return fmt.Errorf("%d cannot start: %w", m.port, err)
	}
	p := &process{node: n, buried: make(chan struct{})}
	m.process.Store(p)
	if s.commands.Watched() {
		s.updateTraces()
	}
	go m.bury(p)
	s.changed.Fire()
	return nil
}

func (m *member) config(own overrides) (node.Config, error) {
	s := m.sandbox
	cfg, err := own.over(m.setup.config)
	if err != nil {
		return cfg, err
	}
	list := append(m.setup.ownDirectives(s.settings.TLS, m.host.BusPort()), directive{"bind", m.host.Bind()})
	if s.home != nil {
		// The log and the certificates are in the sandbox's directory, whichever folder the node is in.
		above := ""
		if s.settings.Folders {
			above = s.home.Dir
		}
		list = append(list, directive{"dir", m.disk.Path()}, directive{"logfile", filepath.Join(above, m.setup.files.Log)})
		if s.settings.TLS {
			list = append(list, certificateDirectives(above)...)
		}
	}
	err = setAll(&cfg, list)
	return cfg, err
}

// randomSource returns a stream that no other start of a node shares.
func (s *Sandbox) randomSource(launch uint64) rand.Source {
	var seed [32]byte
	for i, word := range []uint64{s.seed, s.settings.Runs, launch} {
		binary.LittleEndian.PutUint64(seed[8*i:], word)
	}
	return rand.NewChaCha8(seed)
}

// bury clears up after a process, however it ends.
func (m *member) bury(p *process) {
	<-p.node.Done()
	m.host.Clock().SetFrozen(false)
	p.closeConsole()
	close(p.buried)
	m.sandbox.changed.Fire()
}

// kill crashes the node, unless it is down.
func (m *member) kill() {
	m.life.Lock()
	defer m.life.Unlock()
	if p := m.process.Load(); p != nil {
		p.kill()
	}
}

func (p *process) kill() {
	p.node.Kill()
	<-p.buried
}

// shutDown stops the node cleanly, unless it is down. It kills it instead if
// the context ends first.
func (m *member) shutDown(ctx context.Context) error {
	m.life.Lock()
	defer m.life.Unlock()
	p := m.process.Load()
	if p.state() == Down {
		return nil
	}
	m.freeze(p, false)
	defer context.AfterFunc(ctx, p.kill)()
	if err := p.node.Shutdown(); err != nil {
		return fmt.Errorf("%d %w", m.port, err)
	}
	<-p.buried
	return nil
}

// setPaused freezes or thaws the node, unless it is down.
func (m *member) setPaused(paused bool) {
	m.life.Lock()
	defer m.life.Unlock()
	if p := m.process.Load(); p.state() != Down {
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
	default:
		p.node.Resume()
		m.host.Clock().SetFrozen(false)
	}
	m.sandbox.changed.Fire()
}

// retire ends the node for good: it frees its ports and deletes its files.
func (m *member) retire() error {
	m.life.Lock()
	m.retired = true
	m.life.Unlock()
	m.kill()
	m.host.Release()
	if h := m.sandbox.home; h != nil {
		return removeNode(h, m.port, m.setup.files)
	}
	return nil
}

// memoryDisk returns a disk for one node, with the certificates if there are any.
func (s *Sandbox) memoryDisk() host.Disk {
	disk := host.Memory()
	for name, text := range s.certificates {
		// An empty disk in memory refuses nothing.
		file, _ := disk.OpenFile(name, os.O_WRONLY|os.O_CREATE)
		_, _ = file.Write(text)
		file.Close()
	}
	return disk
}
