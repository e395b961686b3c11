// Package persistence keeps a node's data on its disk, in an append-only file,
// in RDB snapshots, or in both, and loads it at the start.
//
// A turn's writes reach the AOF before its replies leave, so whatever a client
// was told has happened outlives the process. Slow work, which is snapshots and
// fsync, is done outside turns. The renames that make it count are done in them,
// so the files of a paused or killed node are always whole.
package persistence

import (
	"math"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Stream is the node's place in the replication stream, which is stored with its data.
type Stream interface {
	Record() *lineage.Record
	Restore(record lineage.Record, position *rdb.Header)
	// Position returns the auxiliary fields with which an RDB can be resumed from.
	Position() []rdb.Field
}

// Persistence is one node's files.
type Persistence struct {
	engine  *engine.Engine
	process *process.Process
	config  *config.Config
	stream  Stream
	record  *lineage.Record

	// opening is nil once the data has been loaded.
	opening *opening

	dir aof.Dir
	// manifest is the one on disk, once it has been read.
	manifest aof.Manifest
	// log is nil while nothing is appended.
	log *appender
	// live says that the manifest's files, with the log, hold the node's data.
	live bool
	// blank says that they hold nothing at all.
	blank bool
	// baseSize is the AOF's size when it was last loaded or rewritten, and
	// closedSize that of its files other than the log.
	baseSize, closedSize int64

	rewrites rewrites
	saves    saves
	// kept is the offset that the data on disk reaches when the AOF is not live.
	kept       int64
	keysLoaded int
	// chores runs within a second of there being something to look at.
	chores *process.Timer
}

// New returns the persistence of a node that has yet to Load.
func New(e *engine.Engine, stream Stream) *Persistence {
	p := &Persistence{
		engine: e, process: e.Process, config: e.Config, stream: stream, record: stream.Record(),
		dir: aof.Dir{Disk: e.Process.Disk, Name: e.Config.AppendDirname, Prefix: e.Config.AppendFilename},
	}
	// Key time, because pausing the protocol must not put off an fsync.
	p.chores = e.Process.NewTimer(e.Process.KeyClock, p.doChores)
	e.Process.AtExit(func() { p.log.close() })
	e.AddInfo("persistence", p.info)
	p.registerCommands()
	return p
}

// Load reads the node's data, and keeps it on disk from then on. If that takes
// long, it calls lingers and lets other turns run meanwhile.
func (p *Persistence) Load(lingers func()) error {
	e := p.engine
	p.opening = &opening{began: p.now(), lingers: lingers}
	if err := p.load(); err != nil {
		return err
	}
	p.opening = nil
	p.kept, p.keysLoaded = p.record.Offset, e.Databases.Len()
	p.saves.last, p.saves.changes = p.now(), e.Stats.Changes

	e.Hooks.Effects.Add(p.append)
	e.AtTurnEnd(engine.Persist, p.endTurn)
	e.Hooks.Flushed.Add(p.noteFlushAll)
	e.Hooks.DiskError = p.diskError
	e.Hooks.StatsReset.Add(func() { p.saves.count, p.rewrites.count, p.rewrites.failures = 0, 0, 0 })
	e.OnConfigChange(p.reconfigure)
	return nil
}

// Durable returns the offset up to which the AOF has been forced to disk. ok is
// false while there is no AOF.
func (p *Persistence) Durable() (offset int64, ok bool) {
	if !p.live {
		return 0, false
	}
	return p.log.durable, true
}

// Kept returns the offset up to which acknowledged writes would outlive the process.
func (p *Persistence) Kept() int64 {
	if p.live {
		return math.MaxInt64
	}
	return p.kept
}

// Shutdown puts on disk what a clean stop does.
func (p *Persistence) Shutdown(flags config.ShutdownFlags) error {
	if p.opening != nil {
		return nil // To save half of the data would lose the rest.
	}
	if p.config.AppendOnly && !p.live && flags&config.ShutdownNoSave == 0 {
		return errFirstRewrite
	}
	p.settleLog()
	// An empty node that has never changed has nothing to add to its AOF.
	unused := p.live && p.blank && p.unsavedChanges() == 0
	if flags&config.ShutdownSave != 0 || flags&config.ShutdownNoSave == 0 && len(p.config.Save) > 0 && !unused {
		return p.saveNow()
	}
	return nil
}

func (p *Persistence) endTurn() {
	if p.log != nil {
		p.flushLog()
		p.giveUpOnLog()
	}
	if p.saves.flushed && p.engine.Running() == nil {
		p.saveAfterFlushAll()
	}
	p.startScheduled()
	if !p.chores.Pending() && p.hasChores() {
		p.chores.Reset(time.Second)
	}
}

// giveUpOnLog keeps a replica, whose primary does not wait for its disk, from
// hoarding what it cannot write. A rewrite makes up for it once the disk is well.
func (p *Persistence) giveUpOnLog() {
	if a := p.log; a.err != nil && p.live && p.engine.IsReplica() && int64(len(a.pending)) > p.config.AutoAOFRewriteMinSize {
		p.cancelGeneration()
		p.dropLog()
		p.kept, p.rewrites.err = a.written, a.err
	}
}

func (p *Persistence) hasChores() bool {
	return p.log != nil && (p.log.err != nil || p.wantsSync()) ||
		p.config.AppendOnly && !p.live ||
		len(p.config.Save) > 0 && (p.unsavedChanges() > 0 || p.saves.err != nil)
}

func (p *Persistence) doChores() {
	if p.log != nil && p.log.err != nil {
		p.writeLog()
	}
	p.SyncSoon()
	if p.config.AppendOnly && !p.live && p.rewrites.running == nil {
		p.rewrites.scheduled = true
	}
	if p.savePointReached() {
		p.saves.scheduled = true
	}
}

// startScheduled starts a rewrite or a save that was asked for. As on a real
// server, one runs at a time.
func (p *Persistence) startScheduled() {
	switch {
	case p.rewrites.running != nil || p.saves.running != nil || p.engine.Running() != nil:
	case p.rewrites.scheduled || p.outgrown():
		p.startRewrite()
	case p.saves.scheduled:
		p.startSave()
	}
}

func (p *Persistence) diskError() error {
	if p.saves.err != nil && p.config.StopWritesOnBgsaveError && len(p.config.Save) > 0 {
		name := p.engine.ServerName()
		return resp.Errorf("MISCONF %s is configured to save RDB snapshots, but it's currently unable to persist to disk. "+
			"Commands that may modify the data set are disabled, because this instance is configured to report errors "+
			"during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). "+
			"Please check the %s logs for details about the RDB error.", name, name)
	}
	if err := p.aofError(); err != nil {
		return misconfigured(err)
	}
	return nil
}

// aofError returns why a write would not reach the AOF, or nil.
func (p *Persistence) aofError() error {
	switch {
	case p.log != nil && p.log.err != nil:
		return p.log.err
	case p.config.AppendOnly && !p.live:
		return p.rewrites.err
	}
	return nil
}

func (p *Persistence) now() time.Time { return p.process.KeyClock.Now() }

func (p *Persistence) logf(level config.LogLevel, format string, args ...any) {
	p.process.Logf(level, format, args...)
}
