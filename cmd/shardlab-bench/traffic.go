package main

import (
	"cmp"
	"context"
	"crypto/sha1"
	"encoding/csv"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const script = `local n = redis.call('INCR', KEYS[1]) if n % 10 == 0 then redis.call('EXPIRE', KEYS[1], 600) end return n`

// workload is a run of redis-benchmark, which fills in {tag} and __rand_int__.
type workload struct {
	name     string
	pipeline int
	command  string
}

const set, get = "SET key:{tag}:__rand_int__ xxx", "GET key:{tag}:__rand_int__"

func workloads() []workload {
	return []workload{
		{"SET", 1, set}, {"GET", 1, get},
		{"SET -P 16", 16, set}, {"GET -P 16", 16, get},
		{"ZADD", 1, "ZADD zset:{tag} __rand_int__ member:__rand_int__"},
		{"XADD", 1, "XADD stream:{tag} * field value"},
		{"EVALSHA", 1, fmt.Sprintf("EVALSHA %x 1 counter:{tag}:__rand_int__", sha1.Sum([]byte(script)))},
	}
}

// enough returns how many requests are likely to outlast a spell.
func (w workload) enough(rate float64, spell time.Duration) int {
	return max(int(1.5*rate*spell.Seconds()), 1000*w.pipeline)
}

// loadTurn is how long one side is measured before the other. This is shorter than the
// spells in which a shared machine is fast or slow.
const loadTurn = time.Second

// compareTraffic keeps both clusters up, and has them take turns at each workload. A turn counts as a round.
func compareTraffic(ctx context.Context, b *bench) (theirs, ours [][]figure, err error) {
	err = b.withCluster(ctx, labSide{binary: b.shardlab}, smallCluster, func(lab *cluster) error {
		own := &target{cluster: lab, figures: &ours}
		if b.skipReal {
			return b.loadInTurns(ctx, own)
		}
		return b.withCluster(ctx, realSide{b.server}, smallCluster, func(peer *cluster) error {
			return b.loadInTurns(ctx, &target{cluster: peer, figures: &theirs}, own)
		})
	})
	return theirs, ours, err
}

// target is a cluster under load.
type target struct {
	*cluster
	figures *[][]figure // by turn
	// requests is how many of the present workload are thought to outlast a turn.
	requests int
}

func (b *bench) loadInTurns(ctx context.Context, targets ...*target) error {
	length := min(loadTurn, b.duration)
	turns := b.rounds * int(b.duration/length)
	for _, t := range targets {
		*t.figures = make([][]figure, turns)
		for _, port := range t.ports {
			if _, err := t.do(ctx, port, "SCRIPT", "LOAD", script); err != nil {
				return err
			}
		}
	}
	for _, w := range workloads() {
		for _, t := range targets {
			t.requests = w.enough(float64(70_000*min(w.pipeline, 8)), length)
		}
		for turn := range turns {
			for _, t := range targets {
				figures, err := t.load(ctx, tool(b.server, "redis-benchmark"), w, length)
				if err != nil {
					return fmt.Errorf("%s: %w", w.name, err)
				}
				(*t.figures)[turn] = append((*t.figures)[turn], figures...)
			}
			slices.Reverse(targets)
		}
	}
	return nil
}

// load runs a workload, again with more requests if it ends too soon. The rate is by the servers'
// own count, as in cluster mode redis-benchmark keeps time in steps of 250 ms.
func (t *target) load(ctx context.Context, client string, w workload, length time.Duration) ([]figure, error) {
	for ; ; t.requests *= 2 {
		if err := t.clearFor(ctx, w); err != nil {
			return nil, err
		}
		var p99, rate float64
		u, err := t.during(ctx, func() error {
			both, running := errgroup.WithContext(ctx)
			before, err := t.calls(ctx, w)
			if err != nil {
				return err
			}
			both.Go(func() (err error) {
				p99, err = w.run(running, client, t.ports[0], t.requests)
				return err
			})
			both.Go(func() (err error) {
				rate, err = t.rate(running, w, before, length)
				return err
			})
			if err := both.Wait(); err != nil {
				return err
			}
			return t.awaitRewrites(ctx) // which are this side's cost, and must not slow the other
		})
		if err != nil {
			return nil, err
		}
		if sent := float64(t.requests); rate > 0 {
			t.requests = w.enough(rate, length)
			return []figure{
				{w.name + ", requests", rate / 1000, perSecond},
				{w.name + ", requests for the servers' CPU", sent / 1000 / u.cpu.Seconds(), perCPUSecond},
				{w.name + ", p99 latency", p99, milliseconds},
			}, nil
		}
	}
}

// clearFor empties the cluster before a load that writes. Nearly every write makes a new key, so
// each turn would otherwise meet more data than the last, and the faster side more than the other.
func (t *target) clearFor(ctx context.Context, w workload) error {
	if w.command == get {
		return nil
	}
	shards, err := t.shards(ctx, t.ports[0])
	for _, s := range shards {
		if _, err := t.pipeline(ctx, s.primary, []string{"FLUSHALL", "SYNC"}, awaitReplica); err != nil {
			return err
		}
	}
	return err
}

// rate returns the requests in a second from when the load has begun, or 0 if it did not last.
func (t *target) rate(ctx context.Context, w workload, before int, length time.Duration) (float64, error) {
	first := before
	err := await(ctx, func() (err error) {
		if first, err = t.calls(ctx, w); err == nil && first == before {
			err = errors.New("the load has not begun")
		}
		return err
	})
	began := time.Now()
	if err := cmp.Or(err, rest(ctx, length)); err != nil {
		return 0, err
	}
	last, err := t.calls(ctx, w)
	// The last few are sent by whichever clients are left.
	if err != nil || last-before > t.requests*9/10 {
		return 0, err
	}
	return float64(last-first) / time.Since(began).Seconds(), nil
}

// calls returns how often the primaries have run the workload's command.
func (t *target) calls(ctx context.Context, w workload) (sum int, err error) {
	shards, err := t.shards(ctx, t.ports[0])
	if err != nil {
		return 0, err
	}
	name, _, _ := strings.Cut(strings.ToLower(w.command), " ")
	for _, s := range shards {
		reply, err := t.do(ctx, s.primary, "INFO", "commandstats")
		if err != nil {
			return 0, err
		}
		_, line, _ := strings.Cut(reply.Text, "cmdstat_"+name+":calls=")
		digits, _, _ := strings.Cut(line, ",")
		calls, _ := strconv.Atoi(digits) // a command that was never called has no line
		sum += calls
	}
	return sum, nil
}

func (w workload) run(ctx context.Context, client string, port, requests int) (p99 float64, err error) {
	args := fmt.Sprintf("--cluster -p %d -c 50 -r 100000 -n %d -P %d --csv %s", port, requests, w.pipeline, w.command)
	out, err := output(exec.CommandContext(ctx, client, strings.Fields(args)...))
	if err != nil {
		return 0, err
	}
	return parseP99(out)
}

func parseP99(out string) (milliseconds float64, err error) {
	const column = 6
	lines := strings.Split(strings.TrimSpace(out), "\n")
	row, err := csv.NewReader(strings.NewReader(lines[len(lines)-1])).Read()
	if err != nil || len(row) <= column {
		return 0, fmt.Errorf("redis-benchmark printed no result:\n%s", out)
	}
	return strconv.ParseFloat(row[column], 64)
}
