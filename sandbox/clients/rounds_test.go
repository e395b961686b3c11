package clients_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// A round is one pass of an application's work, through one client library:
//
//  1. in a pipeline, add n to each of the sets rounds:0 to rounds:11;
//  2. in a transaction, set {pair}a and {pair}b to n, and read both back;
//  3. set last to n, and read it back with a script.
type round func(n string) error

const (
	roundSets   = 12
	roundScript = "return redis.call('GET', KEYS[1])"
)

func TestClientLibraryRidesOutAReshardAndFailovers(t *testing.T) {
	t.Parallel()
	for name, connect := range map[string]func(t *testing.T, addr string) round{
		"go-redis":     goRedis,
		"valkey-go":    valkeyGo,
		"ioredis":      nodeClient("ioredis.js"),
		"node-redis":   nodeClient("node-redis.js"),
		"valkey-glide": nodeClient("glide.js"),
		"redis-py":     pythonClient,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := sandboxtest.Start(t, patient)
			app := &application{t: t, round: connect(t, find(t, s, "key:last").Addr)}
			app.work()
			app.throughAReshard(s)
			app.throughFailovers(s)
			app.checkNothingIsLost(s)
		})
	}
}

// application runs rounds, and remembers those that were acknowledged in full.
type application struct {
	t            *testing.T
	round        round
	played       int
	acknowledged []string
}

func (a *application) try() error {
	a.played++
	n := strconv.Itoa(a.played)
	err := a.round(n)
	if err == nil {
		a.acknowledged = append(a.acknowledged, n)
	}
	return err
}

func (a *application) work() {
	a.t.Helper()
	if err := a.try(); err != nil {
		a.t.Fatalf("round %d: %v", a.played, err)
	}
}

// workDuring runs rounds, none of which may fail, until one has begun after the action ended.
func (a *application) workDuring(action func() error) {
	a.t.Helper()
	done := make(chan error, 1)
	go func() { done <- action() }()
	for {
		a.work()
		select {
		case err := <-done:
			noError(a.t, err)
			a.work()
			return
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func (a *application) throughAReshard(s *sandbox.Sandbox) {
	t, ctx := a.t, bounded(a.t)
	// The pair stays, since not every library retries after TRYAGAIN. One key of
	// GLIDE's MSET moves: for more, it would send each ASKING ahead of all the commands.
	move := sandbox.Reshard{To: nameOf(find(t, s, "key:{pair}")), Hold: true}
	source := find(t, s, "key:last")
	for _, key := range append(setNames(), "last", "foo1") {
		if at := slot.Of(key); nameOf(find(t, s, "key:"+key)) != move.To {
			move.Slots = append(move.Slots, slot.Range{at, at})
		}
	}
	a.workDuring(func() error { return s.Reshard(ctx, move) })
	if errors := send(t, s, source.ID, "INFO", "errorstats"); !strings.Contains(errors, "errorstat_ASK") {
		t.Errorf("it was never sent an ASK: %s", errors)
	}
	a.workDuring(func() error { return s.FinishReshard(ctx) })
}

func (a *application) throughFailovers(s *sandbox.Sandbox) {
	t, ctx := a.t, bounded(a.t)
	a.workDuring(func() error { return s.Failover(ctx, "key:last") })

	// Once the replica has everything, the crash can take no acknowledged write with it.
	send(t, s, "key:last", "SET", "{last}barrier", "")
	send(t, s, "key:last", "WAIT", "1", "0")
	noError(t, s.Kill(ctx, "key:last"))
	noError(t, s.SetClockSpeed(ctx, 200))
	noError(t, s.WaitReady(ctx))
	noError(t, s.SetClockSpeed(ctx, 1))
	for err := a.try(); err != nil; err = a.try() {
		select {
		case <-ctx.Done():
			t.Fatalf("it never found the new primary: %v", err)
		case <-time.After(100 * time.Millisecond):
		}
	}
	a.work()
}

func (a *application) checkNothingIsLost(s *sandbox.Sandbox) {
	for _, key := range setNames() {
		reply, err := s.Do(a.t.Context(), "key:"+key, slices.Concat([]string{"SMISMEMBER", key}, a.acknowledged)...)
		if err != nil || len(reply.Items) != len(a.acknowledged) {
			a.t.Fatalf("%s: %v, %v", key, reply, err)
		}
		for i, found := range reply.Items {
			if found.Int != 1 {
				a.t.Errorf("%s lacks round %s", key, a.acknowledged[i])
			}
		}
	}
}

func setNames() []string {
	names := make([]string, roundSets)
	for i := range names {
		names[i] = fmt.Sprint("rounds:", i)
	}
	return names
}
