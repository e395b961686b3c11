package snapshot

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// keysPerTurn keeps a turn to a fraction of a millisecond.
const keysPerTurn = 1000

// Walk takes keys, as they were at one moment, out of a node that goes on changing them.
type Walk struct {
	// Visited counts the keys so far.
	Visited int

	encoder Encoder
	keys    *store.Snapshot // nil once it is stopped
	// huge are the values that have been frozen, and have yet to be written.
	huge []*store.Frozen
}

// Encoder turns keys into bytes, in turns.
type Encoder interface {
	Key(database int, key string, entry *store.Entry)
	// Cut returns the bytes since it was last called. spare is a part that has been
	// written, for reuse. If huge keys follow, the next part must name its database.
	Cut(spare []byte, hugeFollow bool) (part []byte)
}

// Output writes an Encoder's parts, and the keys that are too large for it, outside turns.
type Output interface {
	Write(part []byte) error
	WriteHuge(*store.Frozen, rdb.Batches) error
}

// Turn runs f in a turn, or says why it cannot.
type Turn func(f func()) error

// NewWalk starts one of the wanted slots, between units of change. Stop must follow.
func NewWalk(databases *store.Databases, wanted func(slot int) bool, encoder Encoder) *Walk {
	w := &Walk{encoder: encoder}
	w.keys = databases.Snapshot(wanted, func(database int, key string, entry *store.Entry) {
		w.Visited++
		encoder.Key(database, key, entry)
	}, func(frozen *store.Frozen) {
		w.Visited++
		w.huge = append(w.huge, frozen)
	})
	return w
}

// Stop ends the walk, in a turn.
func (w *Walk) Stop() {
	if w.keys != nil {
		w.keys.Stop()
	}
	for _, frozen := range w.huge {
		frozen.Stop()
	}
	w.keys, w.huge = nil, nil
}

// Run writes all the keys. delay is asked in each turn how long to wait for each key.
func (w *Walk) Run(ctx context.Context, out Output, turn Turn, delay func() time.Duration) error {
	turn = w.unlessStopped(turn)
	var part []byte
	var huge []*store.Frozen
	for done, delayed := false, 0; !done; {
		var wait time.Duration
		err := turn(func() {
			keys, perKey := keysPerTurn, delay()
			if perKey > 0 {
				keys = 1
			}
			w.huge = slices.Delete(w.huge, 0, len(huge))
			done = w.keys.Step(keys)
			part, huge = w.encoder.Cut(part, len(w.huge) > 0), slices.Clone(w.huge)
			wait, delayed = time.Duration(w.Visited-delayed)*perKey, w.Visited
		})
		if err == nil {
			err = out.Write(part)
		}
		for i := 0; i < len(huge) && err == nil; i++ {
			err = out.WriteHuge(huge[i], batches(huge[i], turn))
		}
		if err == nil {
			err = sleep(ctx, wait)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unlessStopped keeps a walk that was stopped from passing for one that is complete.
func (w *Walk) unlessStopped(turn Turn) Turn {
	return func(f func()) error {
		var stopped error
		err := turn(func() {
			if w.keys == nil {
				stopped = context.Canceled
			} else {
				f()
			}
		})
		return cmp.Or(err, stopped)
	}
}

func batches(frozen *store.Frozen, turn Turn) rdb.Batches {
	return func(yield func([]store.Element, error) bool) {
		var batch []store.Element
		for done := false; !done; {
			err := turn(func() { batch, done = frozen.Next(batch, keysPerTurn) })
			if !yield(batch, err) || err != nil {
				return
			}
		}
	}
}

// InBackground takes turns that leave a processor free, until ctx ends.
func InBackground(ctx context.Context, p *process.Process) Turn {
	return func(f func()) error {
		if ctx.Err() != nil || !p.DoInBackground(f) {
			return context.Canceled
		}
		return nil
	}
}

// Counted returns a writer that tells how much w has taken, after each write.
func Counted(w io.Writer, tell func(bytes int)) io.Writer { return counted{w, tell} }

type counted struct {
	io.Writer
	tell func(int)
}

func (c counted) Write(p []byte) (int, error) {
	n, err := c.Writer.Write(p)
	c.tell(n)
	return n, err
}
