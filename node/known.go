package node

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// maxKeptView bounds the memory that views take, which grows with the square of
// a cluster's size. Of a larger view only the node's own line is kept.
const maxKeptView = 256

// known is the last that was seen of a node. It stands in for a node that is
// stuck, and outlives one that has ended.
type known struct {
	mu       sync.Mutex
	port     int
	snapshot Snapshot
	view     []Belief
	password string

	// These change in most turns, so they are noted apart from the snapshot.
	keys, offset atomic.Int64
}

func (k *known) setSnapshot(port int, snapshot Snapshot) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.port, k.snapshot = port, snapshot
}

func (k *known) lastSnapshot() (port int, snapshot Snapshot) {
	k.mu.Lock()
	defer k.mu.Unlock()
	snapshot = k.snapshot
	snapshot.Keys, snapshot.ReplicationOffset = int(k.keys.Load()), k.offset.Load()
	return k.port, snapshot
}

func (k *known) setView(view []Belief) {
	if len(view) > maxKeptView {
		me := slices.IndexFunc(view, func(b Belief) bool { return b.Myself })
		view = view[me : me+1]
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.view = append(k.view[:0], view...)
}

func (k *known) lastView() []Belief {
	k.mu.Lock()
	defer k.mu.Unlock()
	return slices.Clone(k.view)
}

func (k *known) setPassword(password string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.password = password
}

// Password returns the node's requirepass as it is now, however busy the node is.
func (n *Node) Password() string {
	n.known.mu.Lock()
	defer n.known.mu.Unlock()
	return n.known.password
}

// keepKnown notes each change of role, slots or epochs before a client hears of
// it. Other turns take no snapshot.
func (s *server) keepKnown() {
	cfg := s.process.Config
	s.known.setPassword(cfg.RequirePass)
	s.engine.OnConfigChange(func(*config.Config) error {
		s.known.setPassword(cfg.RequirePass)
		return nil
	})

	changed, announce := true, s.process.OnChange
	s.process.OnChange = func() {
		changed, s.peersDigest = true, 0
		announce()
	}
	if s.cluster != nil {
		s.cluster.Saved.Add(func() { changed = true })
		s.noteView()
	}
	s.engine.AtTurnEnd(engine.Report, func() {
		if changed {
			changed = false
			s.noteSnapshot()
		} else {
			s.noteData()
		}
	})
}

func (s *server) noteSnapshot() {
	s.known.setSnapshot(s.process.Port(), s.snapshot())
	s.noteData()
}

func (s *server) noteData() {
	s.known.keys.Store(int64(s.engine.Databases.Visible()))
	s.known.offset.Store(s.replication.Offset())
}

func (s *server) noteView() []Belief {
	view := beliefs(s.cluster.State())
	s.known.setView(view)
	return view
}
