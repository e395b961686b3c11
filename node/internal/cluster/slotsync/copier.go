package slotsync

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/blocks"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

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
	e := x.engine
	c := &copier{out: snapshot.Counted(conn, func(n int) { e.Process.Do(func() { x.countCopied(n) }) })}
	var walk *snapshot.Walk
	err := snapshot.Between(ctx, e, func() error {
		c.config, c.encoded = *e.Config, c.selected.Follow(opening, engine.Selection{})
		walk = snapshot.NewWalk(e.Databases, x.Slots.Contains, c)
		x.walk, x.forwarding, x.selected = walk, true, c.selected
		return nil
	})
	if err == nil {
		err = walk.Run(ctx, c, snapshot.InBackground(ctx, e.Process), func() time.Duration { return e.Config.RDBKeySaveDelay })
	}
	if err != nil {
		return err
	}
	return snapshot.Between(ctx, e, func() error {
		x.endSnapshot(over, c.selected)
		return nil
	})
}

func (x *Migration) countCopied(bytes int) {
	x.progress += int64(bytes)
	x.mover.BytesOut += int64(bytes)
}

// endSnapshot sends the end mark and what was held back, which starts in database 0.
func (x *Migration) endSnapshot(over *engine.Session, selected engine.Selected) {
	var last []byte
	if x.holding {
		last = selected.Follow(last, engine.Selection{})
	}
	last = append(resp.AppendRequest(last, "CLUSTER", "SYNCSLOTS", "SNAPSHOT-EOF"), x.held...)
	x.SnapshotSent, x.walk, x.holding, x.held = true, nil, false, nil
	over.Hold(0)
	over.Push(func(w *resp.Writer) { w.Raw(last) })
	if over != x.main {
		x.Release(over)
		over.CloseAfterReply()
	}
}

// copier turns each key of a walk into a RESTORE.
type copier struct {
	out io.Writer
	// config is a copy, as huge values are encoded outside turns.
	config config.Config

	// These belong to the turns.
	encoded, payload []byte
	selected         engine.Selected
}

func in(database int) engine.Selection { return engine.Selection{First: database, Last: database} }

// Key implements snapshot.Encoder.
func (c *copier) Key(database int, key string, entry *store.Entry) {
	c.payload = rdb.AppendDump(c.payload[:0], entry, &c.config)
	c.encoded = appendRestore(c.selected.Follow(c.encoded, in(database)), key, entry.ExpireAt(), len(c.payload))
	c.encoded = append(append(c.encoded, c.payload...), afterPayload...)
}

// Cut implements snapshot.Encoder.
func (c *copier) Cut(spare []byte, hugeFollow bool) (part []byte) {
	if part, c.encoded = c.encoded, spare[:0]; hugeFollow {
		c.selected = engine.Selected{}
	}
	return part
}

// Write implements snapshot.Output.
func (c *copier) Write(part []byte) (err error) {
	if len(part) > 0 {
		_, err = c.out.Write(part)
	}
	return err
}

// WriteHuge implements snapshot.Output. The payload's length has to go first.
func (c *copier) WriteHuge(f *store.Frozen, elements rdb.Batches) error {
	payload := blocks.NewQueue(store.Huge)
	if err := rdb.WriteDump(payload, f, elements, &c.config, process.InBackground); err != nil {
		return err
	}
	if err := c.Write(appendRestore(new(engine.Selected).Follow(nil, in(f.Database)), f.Key, f.ExpireAt, payload.Len())); err != nil {
		return err
	}
	payload.Add([]byte(afterPayload))
	_, err := payload.WriteTo(c.out)
	return err
}

// appendRestore begins a request, which a payload of that length and afterPayload complete.
func appendRestore(dst []byte, key string, expireAt int64, length int) []byte {
	at := strconv.FormatInt(expireAt, 10)
	return fmt.Appendf(dst, "*6\r\n$7\r\nRESTORE\r\n$%d\r\n%s\r\n$%d\r\n%s\r\n$%d\r\n", len(key), key, len(at), at, length)
}

const afterPayload = "\r\n$6\r\nABSTTL\r\n$7\r\nREPLACE\r\n"
