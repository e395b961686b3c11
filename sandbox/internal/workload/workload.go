// Package workload is the cluster tutorial's consistency checker. It increments
// counters and reads them back, as a cluster client over TCP, and compares what
// it finds with what it was told.
package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

const (
	// Counters is the number of keys, which are named load:0 and up.
	Counters = 1000
	// Each worker has its own counters, so it always knows what to expect.
	workers = 4
	// errorPause keeps a worker from spinning while a node is down.
	errorPause = 5 * time.Millisecond
	// maxLag is how much of the time that a worker has lost it makes up for.
	maxLag = 20 * time.Millisecond
)

// Config describes a workload.
type Config struct {
	// Addrs has the host:port of some nodes.
	Addrs []string
	// Dial returns a client that is ready for commands.
	Dial func(ctx context.Context, addr string) (*node.Client, error)
	// Timeout is how long a request may take.
	Timeout time.Duration
	// Rate is the most writes in a second, each with its read. 0 is no limit.
	Rate int
}

// Workload is one run of the checker.
type Workload struct {
	config Config
	routes *routes

	mu    sync.Mutex
	stats status.LoadStats
	// lastError is that of the latest request that failed.
	lastError error
}

// New returns a workload that has yet to run.
func New(config Config) *Workload {
	return &Workload{config: config, routes: &routes{known: config.Addrs}}
}

// Stats returns the counts so far.
func (w *Workload) Stats() status.LoadStats {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.stats
}

// Err returns why every request has failed, or nil if that is not so.
func (w *Workload) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.lastError == nil || w.stats.Reads+w.stats.Writes > 0 {
		return nil
	}
	return fmt.Errorf("every request failed, the last with: %w", w.lastError)
}

// Run sends traffic until stop is closed, and then reads each counter once more
// so that no loss goes unseen. If the context ends it returns at once.
func (w *Workload) Run(ctx context.Context, stop <-chan struct{}) {
	// Without the slot map, a thousand MOVED would drown the redirects that matter.
	scout := newClient(w.routes, w.config)
	scout.refresh(ctx, "")
	scout.close()

	var wg sync.WaitGroup
	for i := range workers {
		wg.Go(func() {
			k := worker{Workload: w, client: newClient(w.routes, w.config)}
			defer k.client.close()
			for n := i; n < Counters; n += workers {
				k.counters = append(k.counters, counter{key: "load:" + strconv.Itoa(n)})
			}
			k.run(ctx, stop)
			k.sweep(ctx)
		})
	}
	wg.Wait()
}

type worker struct {
	*Workload
	client   *client
	counters []counter
}

// counter is a key, and the value that it must have if no write was lost.
type counter struct {
	key      string
	expected int64
	known    bool
}

func (k *worker) run(ctx context.Context, stop <-chan struct{}) {
	var interval time.Duration
	if k.config.Rate > 0 {
		interval = workers * time.Second / time.Duration(k.config.Rate)
	}
	pace := time.NewTimer(0)
	defer pace.Stop()
	for due := time.Now(); ; {
		select {
		case <-ctx.Done():
			return
		case <-stop:
			return
		case <-pace.C:
		}
		c := &k.counters[rand.IntN(len(k.counters))]
		readOK, writeOK := k.read(ctx, c), k.increment(ctx, c)
		wait := max(time.Until(due.Add(interval)), -maxLag)
		if !readOK || !writeOK {
			wait = max(wait, errorPause)
		}
		due = time.Now().Add(wait)
		pace.Reset(wait)
	}
}

// sweep does not ask again of a node that has failed to answer.
func (k *worker) sweep(ctx context.Context) {
	failed := map[string]bool{}
	for i := range k.counters {
		c := &k.counters[i]
		if addr := k.routes.of(c.key); c.known && !failed[addr] && !k.read(ctx, c) {
			failed[addr] = true
		}
	}
}

func (k *worker) read(ctx context.Context, c *counter) bool {
	reply, err := k.client.do(ctx, "GET", c.key)
	var value int64
	if err == nil && reply.Text != "" {
		value, err = strconv.ParseInt(reply.Text, 10, 64)
	}
	return k.record(ctx, err, &k.stats.Reads, &k.stats.ReadErrors, func() { k.check(c, value) })
}

func (k *worker) increment(ctx context.Context, c *counter) bool {
	reply, err := k.client.do(ctx, "INCR", c.key)
	return k.record(ctx, err, &k.stats.Writes, &k.stats.WriteErrors, func() {
		c.expected++
		k.check(c, reply.Int)
	})
}

// record counts an outcome, unless the workload was cut short.
func (w *Workload) record(ctx context.Context, err error, successes, failures *int64, check func()) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err == nil {
		*successes++
		check()
	} else if !cutShort(ctx) {
		*failures++
		w.lastError = err
	}
	return err == nil
}

// cutShort also looks at the deadline, which a dial can meet a moment before the context ends.
func cutShort(ctx context.Context) bool {
	deadline, has := ctx.Deadline()
	return ctx.Err() != nil || has && !time.Now().Before(deadline)
}

// check counts a discrepancy once, and then goes on from the value found.
func (w *Workload) check(c *counter, value int64) {
	if c.known {
		w.stats.Lost += max(c.expected-value, 0)
		w.stats.Unacknowledged += max(value-c.expected, 0)
	}
	c.expected, c.known = value, true
}
