package persistence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

var errFirstRewrite = errors.New("the AOF is still being written for the first time")

// rewrites are the replacements of the AOF's files, of which one runs at a time.
type rewrites struct {
	history
	running *generation
	// failures counts those in a row.
	failures int
	// lastBase and lastIncrement are the highest sequence numbers in use. None is
	// used twice, so one that was called off cannot write into the next one's files.
	lastBase, lastIncrement int64
}

func (r *rewrites) follow(m aof.Manifest) {
	r.lastBase = max(r.lastBase, m.Base.Seq)
	for _, part := range m.Increments {
		r.lastIncrement = max(r.lastIncrement, part.Seq)
	}
}

// generation is a new base and the file that follows it, on their way to
// replacing the AOF. The base is the node's own snapshot, or its primary's.
type generation struct {
	job
	p *Persistence
	// next lists the new files. It has no increment if appendonly is off.
	next aof.Manifest
	// before is the manifest that next replaces.
	before aof.Manifest
	// fromPrimary is set during a full sync.
	fromPrimary bool

	increment host.File // until the log takes it over
	draft     aof.Draft
	baseSize  int64
	// What a manifest on disk has come to list, and so must stay.
	incrementListed, committed bool
}

func (p *Persistence) beginGeneration() *generation {
	r := &p.rewrites
	r.lastBase++
	g := &generation{job: p.newJob(), p: p, before: p.manifest, next: aof.Manifest{Base: p.dir.Base(r.lastBase)}}
	if p.config.AppendOnly {
		r.lastIncrement++
		g.next.Increments = []aof.Part{p.dir.Increment(r.lastIncrement)}
	}
	r.running = g
	return g
}

// cancelGeneration calls off the one that is running. Its goroutine tidies up.
func (p *Persistence) cancelGeneration() {
	if g := p.rewrites.running; g != nil {
		g.cancel()
		p.rewrites.running = nil
	}
	if !p.live {
		p.dropLog()
	}
}

func (p *Persistence) dropLog() {
	p.log.close()
	p.log, p.live = nil, false
}

// outgrown reports whether it is time for an automatic rewrite.
func (p *Persistence) outgrown() bool {
	const afterFailure = time.Minute
	if !p.live || p.config.AutoAOFRewritePercentage == 0 {
		return false
	}
	size := p.closedSize + p.log.size
	return size > p.config.AutoAOFRewriteMinSize &&
		size*100/max(p.baseSize, 1)-100 >= int64(p.config.AutoAOFRewritePercentage) &&
		(p.rewrites.err == nil || p.now().Sub(p.rewrites.ended) >= afterFailure)
}

func (p *Persistence) startRewrite() {
	p.rewrites.scheduled = false
	p.rewrites.count++
	if err := p.readManifest(); err != nil {
		p.rewriteEnded(p.now(), err)
		return
	}
	g, live := p.beginGeneration(), p.live
	p.process.Go(func(context.Context) {
		err := errors.Join(g.rewrite(live), g.tidy())
		p.process.Do(func() {
			if p.rewrites.running == g {
				p.rewriteEnded(g.began, err)
			}
		})
	})
}

func (p *Persistence) rewriteEnded(began time.Time, err error) {
	p.cancelGeneration()
	p.rewrites.end(began, p.now(), err)
	p.process.OnChange()
	if err != nil {
		p.rewrites.failures++
		p.logf(config.LogWarning, "Cannot rewrite the AOF: %v", err)
		return
	}
	p.rewrites.failures = 0
	p.logf(config.LogNotice, "The AOF has been rewritten")
}

// rewrite runs outside a turn. Writes move to the new increment at the moment
// of the snapshot. A live AOF lists it first, so it is whole all along.
func (g *generation) rewrite(live bool) error {
	p := g.p
	err := g.createIncrement()
	if err == nil && live {
		both := aof.Manifest{Base: g.before.Base, Increments: slices.Concat(g.before.Increments, g.next.Increments)}
		g.draft, err = p.dir.Draft(both, g.next.Base.Seq, true)
	}
	if err == nil {
		err = snapshot.Between(g.ctx, p.engine, g.switchOver)
	}
	if err != nil {
		return err
	}
	if err := g.writeBase(); err != nil {
		return err
	}
	if g.draft, err = p.dir.Draft(g.next, g.next.Base.Seq, true); err != nil {
		return err
	}
	return snapshot.Between(g.ctx, p.engine, g.commit)
}

func (g *generation) createIncrement() (err error) {
	if err = g.p.dir.Disk.MkdirAll(g.p.dir.Name); err == nil && len(g.next.Increments) > 0 {
		g.increment, err = g.p.createIncrement(g.next.Increments[0])
	}
	return err
}

func (p *Persistence) createIncrement(part aof.Part) (host.File, error) {
	return openIncrement(p.dir.Disk, p.dir.Path(part.Name), os.O_CREATE|os.O_TRUNC)
}

func (g *generation) switchOver() error {
	p := g.p
	if old := p.log; p.live {
		if old.err != nil {
			return old.err
		}
		if err := g.draft.Commit(); err != nil {
			return err
		}
		last := g.before.Increments[len(g.before.Increments)-1]
		p.manifest, g.before, g.incrementListed = g.draft.Manifest, g.draft.Manifest, true
		p.closedSize += old.size
		g.takeOverLog(append(slices.Clone(old.unsynced), p.dir.Path(last.Name))...)
		p.log.durable, p.log.hurried = old.durable, old.hurried || old.syncing
	} else if g.increment != nil {
		g.takeOverLog()
	}
	g.data = p.takeBase()
	return nil
}

func (g *generation) takeOverLog(unsynced ...string) {
	g.p.switchLog(g.increment, append(unsynced, g.p.dir.ManifestPath())...)
	g.increment = nil
}

func (p *Persistence) takeBase() *snapshot.Snapshot {
	return snapshot.Take(p.engine, rdb.Field{Name: "aof-base", Value: "1"})
}

func (g *generation) writeBase() error {
	defer g.p.process.Do(g.data.Stop)
	disk, name := g.p.dir.Disk, g.p.dir.Path(g.next.Base.Name)
	err := aof.WriteFile(g.diskFor(disk), name, true, func(w io.Writer) error { return g.data.Stream(g.ctx, w) })
	if err == nil {
		g.baseSize, err = aof.Size(disk, name)
	}
	return err
}

// commit makes the new files the AOF.
func (g *generation) commit() error {
	p := g.p
	if err := g.draft.Commit(); err != nil {
		return err
	}
	if g.increment != nil {
		g.takeOverLog()
	}
	g.committed, p.manifest = true, g.next
	p.closedSize, p.baseSize = g.baseSize, g.baseSize
	if p.log != nil {
		if !p.live {
			// No fsync so far has covered the rename, on which all of the log now depends.
			p.log = p.log.unconfirmed(p.dir.ManifestPath())
		}
		p.live, p.blank, p.baseSize = true, false, g.baseSize+p.log.size
	}
	return nil
}

// tidy removes the files that lost out, old or new. Call it outside a turn.
func (g *generation) tidy() error {
	dir := g.p.dir
	if g.increment != nil {
		_ = g.increment.Close()
	}
	if g.committed {
		if err := dir.Sweep(g.before, g.next); err != nil {
			return fmt.Errorf("cannot remove the old files: %w", err)
		}
		return nil
	}
	g.draft.Discard()
	for _, part := range g.next.Parts() {
		if part == g.next.Base || !g.incrementListed {
			_ = dir.Disk.Remove(dir.Path(part.Name)) // it may never have been made
		}
	}
	return nil
}

// reconfigure turns the AOF on or off.
func (p *Persistence) reconfigure(before *config.Config) error {
	if p.config.AppendOnly == before.AppendOnly {
		return nil
	}
	if p.settleLog(); p.live {
		p.kept = p.record.Offset
	}
	p.cancelGeneration()
	p.dropLog()
	p.rewrites.scheduled, p.rewrites.err = false, nil
	if !p.config.AppendOnly {
		return nil
	}
	if err := cmp.Or(p.readManifest(), p.dir.Disk.MkdirAll(p.dir.Name)); err != nil {
		p.logf(config.LogWarning, "Cannot turn the AOF on: %v", err)
		return errors.New("Unable to turn on AOF. Check server logs.") //nolint:staticcheck // Valkey's words
	}
	p.rewrites.scheduled = true
	return nil
}
