package persistence

import (
	"errors"
	"os"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Copy makes the RDB of a full sync the base of the AOF as it arrives. The AOF
// then changes over in the same turn as the data, with no second snapshot, and
// no moment at which a promoted replica could acknowledge a write in vain.
type Copy struct {
	p *Persistence
	// generation is nil if there is no AOF to keep.
	generation *generation
	wasBlank   bool
	// needless says that the AOF is empty and so is the RDB.
	needless bool

	start []byte // is held back until the RDB proves to hold something
	base  host.File
	err   error
}

// BeginCopy prepares to store the RDB of a full sync.
func (p *Persistence) BeginCopy() *Copy {
	c := &Copy{p: p, wasBlank: p.live && p.blank}
	if p.config.AppendOnly {
		p.cancelGeneration()
		if c.err = p.readManifest(); c.err == nil {
			c.generation = p.beginGeneration()
			c.generation.fromPrimary = true
		}
	}
	return c
}

// Write takes the next part of the RDB, outside a turn. It never fails: the
// sync goes on, and Commit finds another way.
func (c *Copy) Write(part []byte) (int, error) {
	const enough = 16 << 10
	switch {
	case c.generation == nil || c.err != nil:
	case c.base == nil && len(c.start)+len(part) < enough:
		c.start = append(c.start, part...)
	default:
		c.err = c.store(part)
	}
	return len(part), nil
}

func (c *Copy) store(part []byte) (err error) {
	g, dir := c.generation, c.p.dir
	if c.base == nil {
		if err := g.createIncrement(); err != nil {
			return err
		}
		if c.base, err = dir.Disk.OpenFile(dir.Path(g.next.Base.Name), os.O_WRONLY|os.O_CREATE|os.O_TRUNC); err != nil {
			return err
		}
		part = append(c.start, part...)
	}
	g.baseSize += int64(len(part))
	_, err = c.base.Write(part)
	return err
}

// Seal puts the whole RDB on disk, outside a turn.
func (c *Copy) Seal(contents *rdb.Contents) {
	g := c.generation
	c.needless = c.wasBlank && contents.Databases.Len() == 0 && len(contents.Functions) == 0
	if g == nil || c.needless || c.err != nil {
		return
	}
	if c.err = c.store(nil); c.err == nil {
		c.err = errors.Join(c.base.Sync(), c.base.Close())
		c.base = nil
	}
	if c.err == nil {
		g.draft, c.err = c.p.dir.Draft(g.next, g.next.Base.Seq, true)
	}
}

// Commit is called in the turn in which the RDB has become the node's data.
func (c *Copy) Commit() {
	p, g := c.p, c.generation
	p.kept = 0
	if c.needless && p.live && p.blank {
		return
	}
	p.engine.Stats.Changes++ // so that a save point comes due
	if g != nil && g == p.rewrites.running && !c.needless && c.err == nil {
		p.dropLog()
		if c.err = g.commit(); c.err == nil {
			return
		}
	}
	if c.err != nil {
		p.logf(config.LogWarning, "Cannot store the primary's snapshot: %v", c.err)
	}
	// The files hold what the node had before, and stay as they are until a rewrite.
	p.cancelGeneration()
	p.dropLog()
	p.rewrites.scheduled, p.rewrites.err = p.config.AppendOnly, c.err
}

// Close removes the files that lost out, outside a turn.
func (c *Copy) Close() {
	p, g := c.p, c.generation
	if g == nil {
		return
	}
	if c.base != nil {
		_ = c.base.Close()
	}
	err := g.tidy()
	p.process.Do(func() {
		if err != nil {
			p.logf(config.LogWarning, "After a full sync: %v", err)
		}
		if p.rewrites.running == g {
			p.cancelGeneration()
		}
	})
}
