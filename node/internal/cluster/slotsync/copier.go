package slotsync

import (
	"context"
	"errors"
	"io"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const keysPerTurn = 500

// copier turns the keys of some slots, as they were at one moment, into commands.
type copier struct {
	engine *engine.Engine
	// walks has one for each database that is yet to be finished.
	walks []*store.Snapshot
	// encoded is what has been visited since the last step, and keys how many that is.
	encoded  []byte
	keys     int
	database int
	payload  []byte
}

// SendSnapshot sends the keys over a session, after an opening that is given as it goes
// on the wire. From the snapshot's moment on, the slots' writes go to the main session.
func (x *Migration) SendSnapshot(over *engine.Session, opening []byte) {
	x.holding = over == x.main
	x.reach(Copying)
	x.tell(event.Event{Kind: event.MigrationStarted}, "begins to copy %[2]s to %[1]v, and serves them meanwhile", "")
	ctx, p := x.ctx, x.engine.Process
	p.Go(func(context.Context) {
		if err := x.copyKeys(ctx, over, opening); err != nil {
			p.Do(func() { x.lose(event.LinkLost) })
		}
	})
}

// copyKeys runs outside the turns, so that it can wait for a target that is slow.
func (x *Migration) copyKeys(ctx context.Context, over *engine.Session, opening []byte) error {
	conn, writable := over.Conn.(io.Writer)
	if !writable {
		return errors.ErrUnsupported
	}
	for done := false; !done; {
		var part []byte
		var delay time.Duration
		err := snapshot.Between(ctx, x.engine, func() error {
			if x.copier == nil {
				x.copier, x.forwarding = newCopier(x, opening), true
			}
			part, delay, done = x.copier.step()
			x.progress += int64(len(part))
			x.mover.BytesOut += int64(len(part))
			return nil
		})
		if err != nil {
			return err
		}
		if _, err := conn.Write(part); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(delay):
		}
	}
	return snapshot.Between(ctx, x.engine, func() error {
		x.endSnapshot(over)
		return nil
	})
}

// endSnapshot sends the end mark and what was held back, which starts in database 0.
func (x *Migration) endSnapshot(over *engine.Session) {
	var last []byte
	if x.holding && x.copier.database != 0 {
		last = appendSelect(last, 0)
	}
	last = append(resp.AppendRequest(last, "CLUSTER", "SYNCSLOTS", "SNAPSHOT-EOF"), x.held...)
	x.SnapshotSent, x.copier, x.holding, x.held = true, nil, false, nil
	over.Hold(0)
	over.Push(func(w *resp.Writer) { w.Raw(last) })
	if over != x.main {
		x.Release(over)
		over.CloseAfterReply()
	}
}

func newCopier(x *Migration, opening []byte) *copier {
	c := &copier{engine: x.engine, encoded: appendSelect(opening, 0)}
	for database, keyspace := range x.engine.Databases.All() {
		c.walks = append(c.walks, keyspace.SnapshotOf(x.Slots.Contains, func(key string, entry *store.Entry) {
			c.encode(database, key, entry)
		}))
	}
	return c
}

func (c *copier) encode(database int, key string, entry *store.Entry) {
	if c.keys++; database != c.database {
		c.encoded, c.database = appendSelect(c.encoded, database), database
	}
	c.payload = rdb.AppendDump(c.payload[:0], entry, c.engine.Config)
	c.encoded = resp.AppendRequest(c.encoded, "RESTORE", key, strconv.FormatInt(entry.ExpireAt(), 10), string(c.payload), "ABSTTL", "REPLACE")
}

// step returns one turn's work, and how long rdb-key-save-delay has it wait afterwards.
func (c *copier) step() (part []byte, delay time.Duration, done bool) {
	keys, perKey := keysPerTurn, max(c.engine.Config.RDBKeySaveDelay, 0)
	if perKey > 0 {
		keys = 1
	}
	if len(c.walks) > 0 && c.walks[0].Step(keys) {
		c.walks = c.walks[1:]
	}
	part, delay = c.encoded, time.Duration(c.keys)*perKey
	c.encoded, c.keys = nil, 0
	return part, delay, len(c.walks) == 0
}

func (c *copier) stop() {
	if c != nil {
		for _, walk := range c.walks {
			walk.Stop()
		}
	}
}
