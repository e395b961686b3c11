// Package snapshot turns a running node's data into an RDB, a little in each
// turn, and an RDB back into data. Saves, AOF rewrites and full syncs all use it.
package snapshot

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// taskField is the auxiliary field for [engine.Annex.Task].
const taskField = "cluster-asm-task"

// Snapshot is a node's data as it was at one moment, on its way out.
type Snapshot struct {
	*Walk
	engine  *engine.Engine
	encoder *rdb.Encoder
	delay   time.Duration
	// Small reports whether it can be taken in one turn.
	Small bool
	// Keys is how many it holds.
	Keys int
	// Unfit says why the format that was asked for cannot hold the data. Such a snapshot can only be stopped.
	Unfit error
}

// Take starts a snapshot of all the node's data. Call it between units of
// change, and follow it with Bytes, WriteNow, Stream or Stop.
func Take(e *engine.Engine, aux ...rdb.Field) *Snapshot {
	return Of(e, e.Databases, rdb.Header{Aux: aux, Functions: e.LibrarySources()})
}

// Of is Take for any databases and header.
func Of(e *engine.Engine, databases *store.Databases, header rdb.Header) *Snapshot {
	header.Aux = append([]rdb.Field{
		{Name: strings.ToLower(e.Config.Flavor.Product()) + "-ver", Value: e.Config.Flavor.Release()},
		{Name: "redis-bits", Value: strconv.Itoa(strconv.IntSize)},
		{Name: "ctime", Value: strconv.FormatInt(e.Now()/1000, 10)},
	}, header.Aux...)
	var annex engine.Annex
	e.Hooks.Saving.Tell(&annex)
	if header.Imports = annex.Imports; annex.Task != "" {
		header.Aux = append(header.Aux, rdb.Field{Name: taskField, Value: annex.Task})
	}
	s := &Snapshot{engine: e, encoder: rdb.NewEncoder(header, e.Config), delay: e.Config.RDBKeySaveDelay, Keys: databases.Len()}
	s.Small = s.Keys <= keysPerTurn && databases.Size() <= 1<<20 && s.delay <= 0
	s.checkFit(databases, header.Format)
	s.Walk = NewWalk(databases, func(int) bool { return true }, s.encoder)
	return s
}

// checkFit looks for what a format that is not the node's own has no place for.
func (s *Snapshot) checkFit(databases *store.Databases, format flavor.Format) {
	if format == 0 || rdb.HoldsFieldExpiry(format) {
		return
	}
	for _, keys := range databases.All() {
		if keys.VolatileHashes() > 0 {
			key, _ := keys.NextFieldToExpire()
			s.Unfit = fmt.Errorf("key %.64q has fields that expire, which RDB version %d cannot hold: %s",
				key, format, rdb.Readers(s.engine.Config.Flavor.Writes()).Advice())
			return
		}
	}
}

// Bytes returns the whole RDB within this turn.
func (s *Snapshot) Bytes() []byte {
	var whole bytes.Buffer
	_ = s.WriteNow(&whole) // which only the writer could make fail
	return whole.Bytes()
}

// WriteNow writes the RDB within this turn.
func (s *Snapshot) WriteNow(w io.Writer) error {
	defer s.Stop()
	return s.WriteIn(w, func(f func()) error {
		f()
		return nil
	})
}

// WriteIn writes the RDB in the turns that it is given, as fast as it can. Stop must follow.
func (s *Snapshot) WriteIn(w io.Writer, turn Turn) error {
	return s.write(context.Background(), rdb.NewOutput(w, s.encoder, func(compute func()) { compute() }), turn, 0)
}

// Stream writes the RDB in the background, dawdling as rdb-key-save-delay asks. Call it outside a turn.
func (s *Snapshot) Stream(ctx context.Context, w io.Writer) error {
	p := s.engine.Process
	defer p.Do(s.Stop)
	return s.write(ctx, rdb.NewOutput(w, s.encoder, process.InBackground), InBackground(ctx, p), s.delay)
}

func (s *Snapshot) write(ctx context.Context, out *rdb.Output, turn Turn, delay time.Duration) error {
	if err := s.Run(ctx, out, turn, func() time.Duration { return delay }); err != nil {
		return err
	}
	return out.Finish()
}

// Load reads an RDB, dawdling as key-load-delay asks. It keeps expired keys: a
// primary deletes them in the usual way, which its replicas and its AOF then hear of.
func Load(ctx context.Context, source *bufio.Reader, cfg *config.Config) (*rdb.Contents, error) {
	return LoadWithPauses(ctx, source, cfg, func(dawdle func()) { dawdle() })
}

// LoadWithPauses is Load for a caller in a turn, who lets go of that in pause.
func LoadWithPauses(ctx context.Context, source *bufio.Reader, cfg *config.Config, pause func(func())) (*rdb.Contents, error) {
	opts := rdb.Options{Config: cfg}
	if cfg.KeyLoadDelay > 0 {
		opts.OnKey = func() (err error) {
			delay := cfg.KeyLoadDelay
			pause(func() { err = sleep(ctx, delay) })
			return err
		}
	}
	return rdb.Load(source, opts)
}

// Install makes what was loaded the node's data. After an error nothing has changed.
func Install(e *engine.Engine, contents *rdb.Contents) error {
	if err := e.ReplaceLibraries(contents.Functions); err != nil {
		return err
	}
	e.Replace(contents.Databases)
	task, _ := contents.Get(taskField)
	e.Hooks.Installed.Tell(&engine.Annex{Imports: contents.Imports, Task: task})
	return nil
}

// Between runs f in a turn of its own, unless ctx has ended by then. A script
// that overruns lets such turns in, so it waits for that to end: half a script
// must be neither saved nor replaced.
func Between(ctx context.Context, e *engine.Engine, f func() error) (err error) {
	for {
		var busy bool
		alive := e.Process.Do(func() {
			if err, busy = ctx.Err(), e.Running() != nil; err == nil && !busy {
				err = f()
			}
		})
		switch {
		case !alive:
			return context.Canceled
		case err != nil || !busy:
			return err
		}
		_ = sleep(ctx, 10*time.Millisecond) // the next turn looks at ctx
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
	return ctx.Err()
}
