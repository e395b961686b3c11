package fleet

import (
	"os"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// member is a node's place in the sandbox: its ports, its disk and its log,
// which last through its restarts.
type member struct {
	fleet *Fleet
	port  int
	// serial tells it from every other member of this run, and does not depend on its port.
	serial uint64
	host   *network.Host
	disk   host.Disk
	setup  settings.Setup
	// recast is nil until the node is restarted as another version. Only its Config differs from setup.
	recast atomic.Pointer[settings.Setup]
	// zone is empty unless the sandbox has zones.
	zone string
	// savedID and savedPrimaryID say who it is until it has loaded.
	savedID, savedPrimaryID string
	// memoryLog is nil if the log is a file.
	memoryLog *logs.Buffer

	// life is held while the node is started, stopped, paused or resumed.
	life     sync.Mutex
	launches uint64
	retired  bool
	// silent keeps its events out of the journal.
	silent atomic.Bool
	// process is the latest, dead or alive. It is nil before the first.
	process atomic.Pointer[process]
	// rewritten is nil until CONFIG REWRITE has been used in this run of the sandbox.
	rewritten atomic.Pointer[settings.Overrides]
}

func (f *Fleet) newMember(h *network.Host, zone, version string) (*member, error) {
	own, err := f.Blueprint.OfAs(h.Port(), version)
	if err != nil {
		return nil, err
	}
	f.enlisted++
	m := &member{fleet: f, port: h.Port(), serial: f.enlisted, host: h, setup: own, zone: zone}
	if f.Home != nil {
		m.disk = own.DiskIn(f.Home.Dir)
	} else {
		m.disk, m.memoryLog = own.WithUsers(memoryDisk(f.Certificates)), new(logs.Buffer)
	}
	return m, nil
}

// memoryDisk returns a disk for one node, with the certificates if there are any.
func memoryDisk(certificates certs.Bundle) host.Disk {
	disk := host.Memory()
	for name, text := range certificates {
		// An empty disk in memory refuses nothing.
		file, _ := disk.OpenFile(name, os.O_WRONLY|os.O_CREATE)
		_, _ = file.Write(text)
		file.Close()
	}
	return disk
}

// place returns what is known of the node without asking it.
func (m *member) place() *survey.Node {
	return &survey.Node{Port: m.port, BusPort: m.host.BusPort(), Zone: m.zone, As: m.current().Config.As(), State: status.Down}
}

// look returns the node as it is now.
func (m *member) look() *survey.Node {
	n := m.place()
	p := m.process.Load()
	if p == nil {
		n.Loading, n.Cause = true, "still loading"
		n.ID, n.PrimaryID, n.Role = m.savedID, m.savedPrimaryID, node.Primary
		if n.PrimaryID != "" {
			n.Role = node.Replica
		}
		return n
	}
	n.Snapshot = p.node.Snapshot()
	switch n.State = p.state(); {
	case n.State != status.Down:
		n.ReadView, n.ReadDigest = p.node.View, p.node.ViewDigest
	case p.node.Err() != nil:
		n.Cause = p.node.Err().Error()
	default:
		n.Cause = "shut down"
	}
	return n
}

func (m *member) overrides() (settings.Overrides, error) {
	switch latest := m.rewritten.Load(); {
	case latest != nil:
		return *latest, nil
	case m.fleet.Home == nil:
		return nil, nil
	}
	return settings.ReadOverrides(m.fleet.Home.Dir, m.port)
}

// rewriteConfig saves what a node has changed since it started with some overrides.
func (m *member) rewriteConfig(atStart settings.Overrides, changed map[string]string) error {
	next, err := atStart.With(changed, m.current().Config)
	if err == nil && m.fleet.Home != nil {
		err = home.Write(m.fleet.Home, home.FilesOf(m.port).Directives, next)
	}
	if err == nil {
		m.rewritten.Store(&next)
	}
	return err
}

// retire ends the node for good: it frees its ports and deletes its files.
func (m *member) retire() error {
	m.kill()
	m.life.Lock()
	m.retired = true
	m.life.Unlock()
	m.kill() // A revive may have come in between.
	m.host.Release()
	if h := m.fleet.Home; h != nil {
		return saved.RemoveNode(h, m.port, m.setup.Files)
	}
	return nil
}
