package workload

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

const (
	reportInterval = 250 * time.Millisecond
	leastTimeout   = 2 * time.Second
)

// Load describes a run of the built-in consistency checker.
type Load struct {
	// For is how long it runs, in real time. Zero is until it is stopped.
	For time.Duration
	// Rate is the most writes in a second, each with its read. Zero is no limit.
	Rate int
}

// Nodes is what a load needs of a sandbox's nodes.
type Nodes interface {
	Survey() *survey.Survey
	// Addr returns the host:port at which this machine reaches a node.
	Addr(port int) string
	// DialAsClient connects as an application would, so that faults apply.
	DialAsClient(ctx context.Context, addr, name string) (*node.Client, error)
}

// Runner runs one load at a time. It is safe for concurrent use.
type Runner struct {
	// Life ends when the sandbox stops.
	Life        context.Context
	Nodes       Nodes
	NodeTimeout time.Duration

	current atomic.Pointer[run]
}

type run struct {
	*Workload
	stop  func()
	ended chan struct{}
}

// Run runs a load to its end, and reports its counts in a format as it goes.
func (r *Runner) Run(ctx context.Context, to report.Audience, l Load, format func(status.LoadStats) string) (status.LoadStats, error) {
	config, err := r.configure(l)
	if err != nil {
		return status.LoadStats{}, err
	}
	stop := make(chan struct{})
	this := &run{Workload: New(config), stop: sync.OnceFunc(func() { close(stop) }), ended: make(chan struct{})}
	if !r.current.CompareAndSwap(nil, this) {
		return status.LoadStats{}, errors.New("a load is running already; load --stop ends it")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(r.Life, cancel)()
	if l.For > 0 {
		defer time.AfterFunc(l.For, this.stop).Stop()
	}
	go func() {
		this.Run(ctx, stop)
		r.current.Store(nil)
		close(this.ended)
	}()
	for tick, start := time.Tick(reportInterval), time.Now(); ; {
		select {
		case <-stop:
			to.Waiting(errLastReads)
		default:
			to.Progress(int(min(time.Since(start), l.For).Milliseconds()), int(l.For.Milliseconds()), "%s", format(this.Stats()))
		}
		select {
		case <-tick:
		case <-this.ended:
			if r.Life.Err() != nil {
				return this.Stats(), failure.ErrNotRunning
			}
			return this.Stats(), cmp.Or(this.Err(), context.Cause(ctx))
		}
	}
}

var errLastReads = errors.New("the load is reading each counter once more")

func (r *Runner) configure(l Load) (Config, error) {
	sv := r.Nodes.Survey()
	config := Config{
		Dial: func(ctx context.Context, addr string) (*node.Client, error) {
			return r.Nodes.DialAsClient(ctx, addr, "load")
		},
		// It gives up on a node no sooner than the other nodes would.
		Timeout: max(r.NodeTimeout, leastTimeout), Rate: l.Rate,
	}
	for _, n := range sv.Running() {
		config.Addrs = append(config.Addrs, r.Nodes.Addr(n.Port))
	}
	switch {
	case l.For < 0 || l.Rate < 0:
		return config, failure.Usagef("a load's duration and rate cannot be negative")
	case r.Life.Err() != nil:
		return config, failure.ErrNotRunning
	case !sv.Formed():
		return config, failure.ErrUnformed
	case config.Addrs == nil:
		return config, errors.New("no node is running")
	}
	return config, nil
}

// Stop ends the load that is running, after a last read of every counter.
func (r *Runner) Stop(ctx context.Context, to report.Audience) (status.LoadStats, error) {
	this := r.current.Load()
	if this == nil {
		return status.LoadStats{}, errors.New("no load is running")
	}
	this.stop()
	for tick := time.Tick(reportInterval); ; {
		select {
		case <-tick:
			to.Waiting(errLastReads)
		case <-this.ended:
			return this.Stats(), this.Err()
		case <-ctx.Done():
			return this.Stats(), context.Cause(ctx)
		}
	}
}

// Describe adds the running load, if there is one, to a status.
func (r *Runner) Describe(s *status.Status) {
	if this := r.current.Load(); this != nil {
		s.Load = new(this.Stats())
	}
}

// Summary writes a load's counts for people.
func Summary(l status.LoadStats) string {
	return fmt.Sprintf("%d reads (%d errors) | %d writes (%d errors) | %d lost | %d unacknowledged",
		l.Reads, l.ReadErrors, l.Writes, l.WriteErrors, l.Lost, l.Unacknowledged)
}
