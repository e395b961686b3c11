// Package snapshot turns a running node's data into an RDB, a little in each
// turn, and an RDB back into data. Saves, AOF rewrites and full syncs all use it.
package snapshot

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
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

// keysPerTurn keeps a turn to a fraction of a millisecond.
const keysPerTurn = 1000

// taskField is the auxiliary field for [engine.Annex.Task].
const taskField = "cluster-asm-task"

// Snapshot is a node's data as it was at one moment, on its way out.
type Snapshot struct {
	engine  *engine.Engine
	encoder *rdb.Encoder
	walk    *store.Snapshots
	delay   time.Duration
	// huge are the values that the walk has frozen, and that have yet to be encoded.
	huge []hugeKey
	// Small reports whether it can be taken in one turn.
	Small bool
	// Keys is how many it holds, and Written how many have been encoded.
	Keys, Written int
	// Unfit says why the format that was asked for cannot hold the data. Such a snapshot can only be stopped.
	Unfit error
}

type hugeKey struct {
	database int
	name     string
	frozen   *store.Entry
}

// Take starts a snapshot of all the node's data. Call it between units of
// change, and follow it with Bytes, Stream or Stop.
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
	s.walk = databases.Snapshot(func(database int, key string, entry *store.Entry) {
		s.Written++
		s.encoder.Select(database)
		s.encoder.Key(key, entry)
	})
	s.walk.Pace(func(database int, key string, frozen *store.Entry) {
		s.Written++
		s.huge = append(s.huge, hugeKey{database, key, frozen})
	})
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
	whole, _ := s.step(math.MaxInt)
	return whole
}

// Step returns the next part of the RDB, which is one turn's work.
func (s *Snapshot) Step() (part []byte, done bool) { return s.step(keysPerTurn) }

func (s *Snapshot) step(keys int) (part []byte, done bool) {
	done = s.walk.Step(keys)
	for _, key := range s.huge {
		s.encoder.Select(key.database)
		s.encoder.Key(key.name, key.frozen)
	}
	if s.huge = nil; done {
		return s.encoder.Finish(), true
	}
	return s.encoder.Drain(), false
}

// Stop abandons the snapshot, in a turn.
func (s *Snapshot) Stop() { s.walk.Stop() }

// Stream writes the RDB to w. Call it outside a turn.
func (s *Snapshot) Stream(ctx context.Context, w io.Writer) error {
	p, keys := s.engine.Process, keysPerTurn
	defer p.Do(s.Stop)
	if s.delay > 0 {
		keys = 1
	}
	out := rdb.NewOutput(w, s.encoder, process.InBackground)
	var part []byte
	for done, delayed := false, 0; !done; {
		var huge []hugeKey
		var written int
		if !p.DoInBackground(func() {
			done = s.walk.Step(keys)
			part, huge, written = s.encoder.Cut(part, s.huge != nil), s.huge, s.Written
			s.huge = nil
		}) {
			return context.Canceled
		}
		if err := sleep(ctx, time.Duration(written-delayed)*s.delay); err != nil {
			return err
		}
		delayed = written
		if err := write(out, part, huge); err != nil {
			return err
		}
	}
	return out.Finish()
}

func write(out *rdb.Output, part []byte, huge []hugeKey) error {
	err := out.Write(part)
	for i := 0; i < len(huge) && err == nil; i++ {
		err = out.Key(huge[i].database, huge[i].name, huge[i].frozen)
	}
	return err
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
