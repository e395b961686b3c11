package persistence

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// appender is the incremental file that is being written.
type appender struct {
	file     host.File
	size     int64
	journal  lineage.Journal
	selected engine.Selected

	// pending has yet to be written, and replies are the answers that promise it has.
	pending []byte
	replies []promise
	// err is why the last write or fsync failed.
	err error

	// dirty says that something has been written since the last fsync began.
	dirty   bool
	syncing bool
	// hurried asks for an fsync as soon as one can start.
	hurried bool
	// written and durable are offsets in the replication stream.
	written, durable int64
	// unsynced are the other files that must be on disk for this one to be found
	// and loaded. The directories go with them.
	unsynced []string
}

type promise struct {
	session *engine.Session
	reply   engine.ReplySpan
}

func openIncrement(disk host.Disk, name string, flag int) (host.File, error) {
	return disk.OpenFile(name, os.O_WRONLY|os.O_APPEND|flag)
}

func (a *appender) close() {
	if a != nil {
		_ = a.file.Close() // an fsync is what tells whether the data is safe
	}
}

// unconfirmed returns the same log with nothing counted as durable, whatever an
// fsync that is under way may find.
func (a *appender) unconfirmed(unsynced ...string) *appender {
	same := *a
	same.durable, same.dirty, same.syncing, same.hurried, same.unsynced = 0, true, false, true, unsynced
	return &same
}

// switchLog has writes go to a new file, which starts with the node's record
// because the files before it are on their way out.
func (p *Persistence) switchLog(file host.File, unsynced ...string) {
	p.log.close()
	p.log = &appender{file: file, pending: p.record.AppendState(nil), unsynced: unsynced}
}

func (p *Persistence) append(effects engine.Effects) {
	a := p.log
	if a == nil || len(effects.AOF) == 0 {
		return
	}
	p.blank, a.pending = false, a.selected.Follow(a.pending, effects.AOFIn)
	// A primary has counted the unit already. A replica counts it once it is applied.
	end, writes, s := p.record.Offset, effects.Writes, effects.Session
	if p.engine.IsReplica() {
		if writes = 0; s != nil && s.Kind == engine.Primary {
			end += int64(len(effects.AOF))
		}
	}
	a.pending = a.journal.AppendUnit(a.pending, p.record, end, len(effects.AOF), writes)
	a.pending = append(a.pending, effects.AOF...)
	if effects.Writes > 0 && s != nil {
		if reply, ok := s.CurrentReply(); ok {
			a.replies = append(a.replies, promise{s, reply})
		}
	}
}

// flushLog writes what the turn has added. If the disk refuses, the clients that
// were about to hear OK hear MISCONF instead.
func (p *Persistence) flushLog() {
	a := p.log
	if a.err == nil && len(a.pending) > 0 {
		p.writeLog()
	}
	if a.err != nil {
		retract(a.replies, misconfigured(a.err))
	} else if a.written = p.record.Offset; !a.dirty && !a.syncing {
		a.durable = a.written // the stream has moved on by nothing but pings
	}
	clear(a.replies)
	if a.replies = a.replies[:0]; a.hurried {
		p.SyncSoon()
	}
}

func retract(promises []promise, err error) {
	bySession := map[*engine.Session][]engine.ReplySpan{}
	for _, promise := range promises {
		bySession[promise.session] = append(bySession[promise.session], promise.reply)
	}
	for session, replies := range bySession {
		session.Retract(replies, err)
	}
}

func misconfigured(cause error) error {
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	}
	return resp.Errorf("MISCONF Errors writing to the AOF file: %v", cause)
}

// writeLog writes what is pending, which is kept for another try if that fails.
func (p *Persistence) writeLog() {
	a := p.log
	err := a.write()
	// After a failure, only an fsync shows that the disk is well again.
	if err == nil && (p.config.AppendFsync == config.FsyncAlways || a.err != nil) {
		err = p.syncNow()
	}
	p.setLogError(err)
}

func (a *appender) write() error {
	n, err := a.file.Write(a.pending)
	if err != nil && n > 0 && a.file.Truncate(a.size) == nil {
		n = 0 // half a command is not left behind
	}
	a.size, a.dirty = a.size+int64(n), a.dirty || n > 0
	const keep = 256 << 10 // well over what one read of a pipeline adds
	if a.pending = slices.Delete(a.pending, 0, n); len(a.pending) == 0 && cap(a.pending) > keep {
		a.pending = nil
	}
	return err
}

func (p *Persistence) setLogError(err error) {
	switch was := p.log.err; {
	case err != nil && was == nil:
		p.logf(config.LogWarning, "Refusing writes until the AOF can be written: %v", err)
		p.process.OnChange()
	case err == nil && was != nil:
		p.logf(config.LogNotice, "The AOF can be written again")
		p.process.OnChange()
	}
	p.log.err = err
}

// settleLog forces the log to disk, before it is closed.
func (p *Persistence) settleLog() {
	if p.log == nil {
		return
	}
	if p.flushLog(); p.log.err != nil {
		p.writeLog()
	} else if p.log.dirty || p.log.syncing {
		p.setLogError(p.syncNow())
	}
}

func (p *Persistence) wantsSync() bool {
	return p.log != nil && p.log.dirty && p.config.AppendFsync != config.FsyncNo
}

func (p *Persistence) syncNow() error {
	a := p.log
	err := p.force(a.file, a.unsynced)
	if err == nil {
		a.dirty, a.unsynced, a.durable = false, nil, p.record.Offset
	}
	return err
}

// SyncSoon forces what has been written to disk, outside the turn.
func (p *Persistence) SyncSoon() {
	a := p.log
	if a == nil || p.config.AppendFsync == config.FsyncNo {
		return
	}
	if a.hurried = a.syncing || len(a.pending) > 0; a.syncing || !a.dirty || a.err != nil {
		return
	}
	a.dirty, a.syncing = false, true
	offset, others := a.written, a.unsynced
	p.process.Go(func(context.Context) {
		err := p.force(a.file, others)
		p.process.Do(func() {
			switch a.syncing = false; {
			case a != p.log:
			case err != nil:
				a.dirty = true
				p.setLogError(err)
			default:
				a.unsynced, a.durable = nil, max(a.durable, offset)
			}
		})
	})
}

// force runs fsync on the log, after whatever it depends on. It is safe outside a turn.
func (p *Persistence) force(log host.File, others []string) error {
	disk := p.dir.Disk
	for _, name := range others {
		file, err := openIncrement(disk, name, 0)
		if err == nil {
			err = errors.Join(file.Sync(), file.Close())
		}
		// A rewrite may have removed it. One that cannot be written is not ours to flush.
		if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			return err
		}
	}
	if len(others) > 0 {
		if err := errors.Join(disk.SyncDir(p.dir.Name), disk.SyncDir(".")); err != nil {
			return err
		}
	}
	return log.Sync()
}
