// Package replication is both ends of Valkey's replication protocol: a primary
// that feeds its replicas, and a replica that follows its primary and may feed
// others in turn.
//
// Everything runs in the node's turns, but for the goroutines that carry a
// handshake or a snapshot. Its timers follow the protocol clock.
package replication

import (
	"io"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// Storage is what replication needs of the node's disk.
type Storage interface {
	// Durable returns the offset up to which the AOF has been forced to disk. ok
	// is false while there is no AOF.
	Durable() (offset int64, ok bool)
	// SyncSoon forces the AOF to disk without waiting out the second.
	SyncSoon()
	// Kept returns the offset up to which the data would outlive the process.
	Kept() int64
	// BeginCopy prepares to store the RDB of a full sync.
	BeginCopy() Copy
}

// Copy stores a primary's RDB as it arrives. Its failures are its own to deal
// with: a replica with a broken disk still syncs.
type Copy interface {
	// Write and then Seal are called outside a turn.
	io.Writer
	Seal(*rdb.Contents)
	// Commit is called in the turn in which the RDB becomes the node's data.
	Commit()
	// Close is always called last, outside a turn.
	Close()
}

// Replication is one node's side of the protocol.
type Replication struct {
	// SyncAux, if set, gives more auxiliary fields for the RDB of a full sync.
	SyncAux func() map[string]string
	// Synced is told of the auxiliary fields of a full sync that has been loaded.
	Synced engine.Listeners[map[string]string]
	// RealPace must be set before Start. See pace.go.
	RealPace func() bool
	// Cluster is nil outside cluster mode.
	Cluster Membership

	engine  *engine.Engine
	process *process.Process
	config  *config.Config
	storage Storage

	stream
	replicas []*replica // in the order in which they attached
	// callers are the clients that have sent REPLCONF, replicas among them.
	callers  map[*engine.Session]*replica
	primary  *upstream // nil on a primary
	waiters  []*waiter
	failover *failover
	losses   losses
	stats    stats

	cron       *process.Timer
	started    time.Time
	lastPing   time.Time
	aloneSince time.Time
}

// New returns the replication of a primary with no past. From now on it counts
// the engine's effects, ahead of whoever listens for them later.
func New(e *engine.Engine) *Replication {
	r := &Replication{engine: e, process: e.Process, config: e.Config, callers: map[*engine.Session]*replica{}}
	r.record.ID = lineage.NewID(e.Process.Random.Replication)
	r.cron = e.Process.NewTimer(e.Process.ProtocolClock, r.tick)
	e.Hooks.Effects.Add(r.propagate)
	return r
}

// Start plugs into the engine. Loaded follows.
func (r *Replication) Start(storage Storage) {
	e := r.engine
	r.storage = storage
	e.AtTurnEnd(engine.Replicate, r.endTurn)
	e.Hooks.SessionClosed.Add(r.sessionClosed)
	e.Hooks.EnoughReplicas = r.enoughReplicas
	e.Hooks.StatsReset.Add(func() { r.stats = stats{} })
	e.OnConfigChange(func(*config.Config) error {
		if r.backlog != nil {
			r.backlog.Trim(r.config.ReplBacklogSize)
		}
		return nil
	})
	r.registerCommands()
	r.registerInfo()
}

// Loaded says that the node has its data, and with that its place in the stream.
func (r *Replication) Loaded() {
	r.started = r.now()
	r.process.AtExit(r.reportUnsaved)
	if primary := r.config.ReplicaOf; primary.Host != "" {
		r.Follow(primary, false)
	}
}

// Offset returns how far the node has got in the stream. It is 0 on a replica
// that has nothing to resume from, or that is loading.
func (r *Replication) Offset() int64 {
	if r.primary != nil && (r.backlog == nil || r.primary.loading) {
		return 0
	}
	return r.record.Offset
}

// LastContact returns when a replica last heard from its primary, or when their
// link went down. It is zero on a primary, and until a first link has been up.
func (r *Replication) LastContact() time.Time {
	switch u := r.primary; {
	case u == nil:
		return time.Time{}
	case u.phase == connected:
		return u.lastHeard
	default:
		return u.downSince
	}
}

// Follow makes the node a replica. It asks to resume where it is, unless
// discardHistory says that the primary belongs to another shard.
func (r *Replication) Follow(primary config.Endpoint, discardHistory bool) {
	if r.primary != nil && r.primary.endpoint == primary && !discardHistory {
		return
	}
	// Its data is as fresh as its last link left it, so it may be elected before it has synced again.
	downSince := r.LastContact()
	if r.engine.PrimaryLinkUp {
		downSince = r.now()
	}
	r.losses.ousted = r.losses.ousted || discardHistory && r.primary == nil
	r.leavePrimary()
	r.primary, r.config.ReplicaOf = &upstream{endpoint: primary, downSince: downSince}, primary
	r.primary.retry = r.process.NewTimer(r.process.ProtocolClock, r.connect)
	r.engine.SetReplica(true)
	if discardHistory {
		r.losses.leftShard = true
		r.dropReplicas(event.LeftShard)
		r.backlog, r.previous = nil, lineage.Branch{}
	}
	r.logf(config.LogNotice, "Following the primary at %s", r.primary.addr())
	r.connect()
	r.process.OnChange()
	r.startCron()
}

// Promote makes the node a primary. Replicas of its old primary can resume from it.
func (r *Replication) Promote() {
	if r.primary == nil {
		return
	}
	r.leavePrimary()
	r.config.ReplicaOf = config.Endpoint{}
	r.engine.SetReplica(false)
	r.fork()
	r.dropReplicas(event.HistoryChanged)
	r.losses.leftShard, r.losses.ousted = false, false
	r.aloneSince = r.now()
	r.logf(config.LogNotice, "Now a primary, with the replication ID %s from offset %d", r.record.ID, r.record.Offset+1)
	r.process.OnChange()
}

func (r *Replication) sessionClosed(s *engine.Session) {
	if u := r.primary; u != nil && u.session == s {
		r.linkLost()
	} else if caller := r.callers[s]; caller != nil {
		r.detach(caller)
	}
}

// endTurn sends what the turn added to the stream, ahead of the clients' replies.
func (r *Replication) endTurn() {
	r.serveWaiters()
	r.advanceFailover()
	r.flush()
	r.acknowledgeIfDue()
	r.answered = r.record.Offset
	r.noteExposure()
}

func (r *Replication) startCron() {
	if !r.cron.Pending() {
		r.cron.Reset(time.Second)
	}
}

// tick runs once a second while there is a link or a backlog to look after.
func (r *Replication) tick() {
	now := r.now()
	if r.primary != nil {
		r.tendPrimary(now)
	}
	r.tendReplicas(now)
	if r.primary != nil || r.backlog != nil {
		r.startCron()
	}
}

func (r *Replication) now() time.Time { return r.process.ProtocolClock.Now() }

func (r *Replication) logf(level config.LogLevel, format string, args ...any) {
	r.process.Logf(level, format, args...)
}
