package sandbox

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/workload"
)

const loadReportInterval = 250 * time.Millisecond

// Load describes a run of the built-in consistency checker.
type Load struct {
	// For is how long it runs, in real time. Zero is until [Sandbox.StopLoad].
	For time.Duration
	// Rate is the most writes in a second, each with its read. Zero is no limit.
	Rate int
}

type loadRun struct {
	workload *workload.Workload
	stop     func()
	ended    chan struct{}
}

// Load increments and reads back the 1000 counters load:0 to load:999, as a
// cluster client over TCP, and counts what it finds. One runs at a time. If the
// context ends first, it returns the counts so far together with the cause.
func (s *Sandbox) Load(ctx context.Context, l Load) (LoadStats, error) {
	return s.runLoad(ctx, l, LoadStats.summary)
}

func (s *Sandbox) runLoad(ctx context.Context, l Load, format func(LoadStats) string) (LoadStats, error) {
	if l.For < 0 || l.Rate < 0 {
		return LoadStats{}, usageErrorf("a load's duration and rate cannot be negative")
	}
	if s.ctx.Err() != nil {
		return LoadStats{}, ErrNotRunning
	}
	if !s.survey().formed() {
		return LoadStats{}, errUnformed
	}
	var addrs []string
	for _, n := range s.survey().running() {
		addrs = append(addrs, joinAddr(s.network.Loopback().String(), n.port))
	}
	if addrs == nil {
		return LoadStats{}, errors.New("no node is running")
	}
	// It gives up on a node no sooner than the other nodes would.
	timeout := max(s.nodeTimeout(), defaultNodeTimeout)
	stop := make(chan struct{})
	run := &loadRun{
		workload: workload.New(workload.Config{Addrs: addrs, Dial: s.dialAsClient, Timeout: timeout, Rate: l.Rate}),
		stop:     sync.OnceFunc(func() { close(stop) }),
		ended:    make(chan struct{}),
	}
	if !s.load.CompareAndSwap(nil, run) {
		return LoadStats{}, errors.New("a load is running already; load --stop ends it")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.ctx, cancel)()
	if l.For > 0 {
		defer time.AfterFunc(l.For, run.stop).Stop()
	}
	go func() {
		run.workload.Run(ctx, stop)
		s.load.Store(nil)
		close(run.ended)
	}()
	for tick, start := time.Tick(loadReportInterval), time.Now(); ; {
		progress(ctx, int(min(time.Since(start), l.For).Milliseconds()), int(l.For.Milliseconds()), "%s", format(run.stats()))
		select {
		case <-tick:
		case <-run.ended:
			if s.ctx.Err() != nil {
				return run.stats(), ErrNotRunning
			}
			return run.stats(), context.Cause(ctx)
		}
	}
}

// StopLoad ends the load that is running, after a last read of every counter.
func (s *Sandbox) StopLoad(ctx context.Context) (LoadStats, error) {
	run := s.load.Load()
	if run == nil {
		return LoadStats{}, errors.New("no load is running")
	}
	run.stop()
	select {
	case <-run.ended:
		return run.stats(), nil
	case <-ctx.Done():
		return run.stats(), context.Cause(ctx)
	}
}

func (r *loadRun) stats() LoadStats { return LoadStats(r.workload.Stats()) }

func (l LoadStats) summary() string {
	return fmt.Sprintf("%d reads (%d errors) | %d writes (%d errors) | %d lost | %d unacknowledged",
		l.Reads, l.ReadErrors, l.Writes, l.WriteErrors, l.Lost, l.Unacknowledged)
}

func (s *Sandbox) describeLoad(status *Status) {
	if run := s.load.Load(); run != nil {
		status.Load = new(run.stats())
	}
}

// dialAsClient connects as an application would, so that faults apply.
func (s *Sandbox) dialAsClient(ctx context.Context, addr string) (*node.Client, error) {
	// An announced host need not lead to this machine from here.
	if host, port, err := net.SplitHostPort(addr); err == nil && host == s.settings.clientHost() {
		if number, _ := strconv.Atoi(port); s.member(number) != nil {
			addr = joinAddr(s.network.Loopback().String(), number)
		}
	}
	dial := new(net.Dialer).DialContext
	if s.clientTLS != nil {
		dial = (&tls.Dialer{Config: s.clientTLS}).DialContext
	}
	conn, err := dial(ctx, "tcp", addr)
	if err != nil {
		return nil, err
	}
	hello := []string{"HELLO", "2", "SETNAME", "load"}
	if password := get(s.config, "requirepass"); password != "" {
		hello = append(hello, "AUTH", "default", password)
	}
	client := node.NewClient(conn)
	if _, err := client.Do(ctx, hello...); err != nil {
		client.Close()
		return nil, err
	}
	return client, nil
}
