package persistence

import (
	"context"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// saves are the snapshots to the RDB file.
type saves struct {
	history
	running *save
	// last is when one last succeeded, and changes is what Stats.Changes was in it.
	last    time.Time
	changes int64
	// flushed says that FLUSHALL has asked for one in this turn.
	flushed bool
}

// save is one snapshot, with the state of the node that it holds.
type save struct {
	job
	name            string
	changes, offset int64
}

func (p *Persistence) unsavedChanges() int64 { return p.engine.Stats.Changes - p.saves.changes }

func (p *Persistence) savePointReached() bool {
	const afterFailure = 5 * time.Second
	now := p.now()
	if p.saves.running != nil || len(p.config.Save) == 0 {
		return false
	}
	if p.saves.err != nil { // writes may be refused until one works, so no point need come
		return now.Sub(p.saves.ended) >= afterFailure
	}
	return slices.ContainsFunc(p.config.Save, func(point config.SavePoint) bool {
		return p.unsavedChanges() >= int64(point.Changes) && now.Sub(p.saves.last) >= point.After
	})
}

func (p *Persistence) noteFlushAll() {
	if c := p.engine.Running(); c != nil && c.Spec.Name == "flushall" && !p.engine.Loading {
		p.cancelSave()
		p.saves.flushed = len(p.config.Save) > 0
	}
}

// saveAfterFlushAll comes before the reply, so that flushed keys cannot come
// back out of an old snapshot.
func (p *Persistence) saveAfterFlushAll() {
	p.saves.flushed = false
	if p.holdsNothing() && !p.exists(p.config.DBFilename) {
		// No file is as good as an empty one, and spares a test's reset two fsyncs.
		p.markSaved(p.engine.Stats.Changes, p.record.Offset)
	} else if p.saveNow() != nil {
		p.saves.scheduled = true
	}
}

func (p *Persistence) beginSave() *save {
	s := &save{job: p.newJob(), name: p.config.DBFilename, changes: p.engine.Stats.Changes, offset: p.record.Offset}
	s.data = p.Snapshot()
	return s
}

// Snapshot starts one that can stand as the node's RDB file, with its place in the replication stream.
func (p *Persistence) Snapshot() *snapshot.Snapshot {
	record := rdb.Field{Name: recordField, Value: string(p.record.AppendState(nil))}
	return snapshot.Take(p.engine, append(p.stream.Position(), record)...)
}

func (p *Persistence) cancelSave() {
	if running := p.saves.running; running != nil {
		running.cancel()
	}
}

// saveNow saves within the turn, and calls off a background save, which is older.
func (p *Persistence) saveNow() error {
	p.cancelSave()
	disk, s := p.process.Disk, p.beginSave()
	defer s.cancel()
	defer s.data.Stop()
	temporary := "temp-" + s.name
	err := aof.WriteFile(disk, temporary, true, s.data.WriteNow)
	if err == nil {
		err = disk.Rename(temporary, s.name)
	}
	if err == nil {
		err = disk.SyncDir(".")
	}
	if err != nil {
		_ = disk.Remove(temporary) // if it is there
		p.logf(config.LogWarning, "Cannot save %s: %v", s.name, err)
		return err
	}
	p.saved(s)
	return nil
}

func (p *Persistence) startSave() {
	disk, s := p.process.Disk, p.beginSave()
	p.saves.running, p.saves.scheduled = s, false
	p.saves.count++
	p.process.Go(func(context.Context) {
		temporary := "temp-background-" + s.name
		err := aof.WriteFile(s.diskFor(disk), temporary, true, func(w io.Writer) error { return s.data.Stream(s.ctx, w) })
		if err == nil {
			err = p.putInPlace(s, temporary)
		}
		if err == nil {
			err = disk.SyncDir(".")
		} else {
			_ = disk.Remove(temporary) // if it is there
		}
		p.process.Do(func() { p.saveEnded(s, err) })
	})
}

// putInPlace renames a background save's file in a turn, so that it cannot replace a newer one.
func (p *Persistence) putInPlace(s *save, temporary string) error {
	disk := p.process.Disk
	// To free a large file takes long, which falls to whoever lets go of it last.
	// Windows cannot replace one that is open.
	if runtime.GOOS != "windows" {
		if old, err := s.diskFor(disk).OpenFile(s.name, os.O_RDONLY); err == nil {
			defer old.Close()
		}
	}
	return snapshot.Between(s.ctx, p.engine, func() error { return disk.Rename(temporary, s.name) })
}

func (p *Persistence) saveEnded(s *save, err error) {
	defer s.cancel()
	s.data.Stop()
	if p.saves.running = nil; s.ctx.Err() != nil {
		return
	}
	p.saves.end(s.began, p.now(), err)
	if err != nil {
		p.logf(config.LogWarning, "Cannot save %s in the background: %v", s.name, err)
		p.process.OnChange()
	} else {
		p.saved(s)
	}
}

func (p *Persistence) saved(s *save) {
	p.logf(config.LogNotice, "Saved %d keys to %s", s.data.Keys, s.name)
	p.markSaved(s.changes, s.offset)
}

func (p *Persistence) markSaved(changes, offset int64) {
	p.saves.last, p.saves.changes, p.saves.err, p.kept = p.now(), changes, nil, offset
	p.process.OnChange()
}
