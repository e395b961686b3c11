package sandbox_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

const moveHello = "reshard --slots 860-869 --to 2 --atomic"

func inEachDialect(t *testing.T, name string, test func(l *lab), options ...sandbox.Option) {
	for _, version := range []string{"valkey-9.1", "redis-8.8"} {
		t.Run(strings.TrimSpace(version+" "+name), func(t *testing.T) {
			test(newLab(t, append(slices.Clone(options), sandbox.WithVersion(version))...))
		})
	}
}

// wantNothingLeft shows that no node has a migration, a copy of the keys that it
// should not, or a hold: a migration that is started by hand runs to its end.
func (l *lab) wantNothingLeft() {
	l.Helper()
	l.until("no migration is left", func() bool { return len(l.status().Migrations) == 0 })
	l.run("wait")
	if s := l.status(); s.Reshard != nil || len(s.Problems) > 0 {
		l.Fatalf("the status has %+v and %+v", s.Reshard, s.Problems)
	}
	source, target := l.node("slot:1000"), l.node("slot:16000")
	if source.As == "redis-8.8" {
		send(l.T, l.s, nameOf(target), "CLUSTER", "MIGRATION", "IMPORT", "1000", "1000")
	} else {
		send(l.T, l.s, nameOf(source), "CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", "1000", "1000", "NODE", target.ID)
	}
	l.until("a migration by hand has ended", func() bool {
		s := l.status()
		n, _ := s.Node(target.Port)
		return len(s.Migrations) == 0 && n.Slots[0][0] == 1000 && s.Ready
	})
}

func (l *lab) wantHelloOn(name string) {
	l.Helper()
	if got, want := l.port("key:hello"), l.port(name); got != want {
		l.Errorf("%s serves the slot, want %s", got, want)
	}
}

func TestAnAtomicReshardLosesNoWriteAndSendsNoAsk(t *testing.T) {
	t.Parallel()
	inEachDialect(t, "", func(l *lab) {
		l.run("clock speed 1") // A handover's pause is bounded in protocol time.
		check := l.fill("key", 500)
		l.wantFlawless(l.underLoad(func() {
			l.must(l.s.Reshard(l.ctx, sandbox.Reshard{To: "2", Slots: []slot.Range{{0, 2999}, {11000, 13999}}, Atomic: true}))
		}))
		l.wantSlots("2", slot.Range{0, 2999}, slot.Range{5461, 10922}, slot.Range{11000, 13999})
		for _, n := range l.status().Nodes {
			if stats := send(l.T, l.s, nameOf(n), "INFO", "errorstats"); strings.Contains(stats, "_ASK") || strings.Contains(stats, "_TRYAGAIN") {
				l.Errorf("%d has %s", n.Port, stats)
			}
		}
		if done := l.events(event.MigrationDone); len(done) != 4 {
			l.Errorf("the events are %v, want one from each end of two migrations", done)
		}
		check()
	}, patient, sandbox.WithPassword("secret"))
}

func TestAHeldAtomicReshardLeavesTheSourceServing(t *testing.T) {
	t.Parallel()
	for end, owner := range map[string]string{"--finish": "2", "--abort": "1"} {
		inEachDialect(t, end, func(l *lab) {
			l.fill("{hello}", 50)
			l.run(moveHello + " --hold")
			s := l.status()
			want := sandbox.Migration{
				From: s.Nodes[0].Port, To: s.Nodes[1].Port, Slots: []slot.Range{{860, 869}}, Stage: node.MigrationStreaming, Held: true, Keys: 50, KeysCopied: 50,
			}
			if r := s.Reshard; r == nil || !r.Held || !r.Atomic || fmt.Sprint(s.Migrations) != fmt.Sprint([]sandbox.Migration{want}) || !s.Ready {
				l.Fatalf("the status has %+v and %+v", r, s.Migrations)
			}
			l.must(l.direct("1").Do(l.ctx, "MGET", "{hello}1", "{hello}none").Err())
			l.wantError(l.direct("2").Get(l.ctx, "{hello}1").Err(), "MOVED")
			check := l.fill("{hello}", 60)
			for _, action := range []string{"rebalance", "del-node 2", "export " + filepath.Join(l.TempDir(), "out")} {
				l.wantError(l.try(action), "reshard --finish or --abort")
			}

			l.run("reshard " + end)
			if started := l.events(event.MigrationStarted); len(started) != 2 {
				l.Errorf("it was started anew: %v", started)
			}
			l.wantHelloOn(owner)
			check()
			l.wantNothingLeft()
		}, patient)
	}
}

func TestAHeldAtomicReshardIsInterruptedCleanly(t *testing.T) {
	t.Parallel()
	for mishap, end := range map[string]string{
		"kill 1": "--finish", "kill 2": "--abort", "failover 1": "--finish", "failover 2": "--finish", "save held; reset held": "--finish",
	} {
		inEachDialect(t, mishap, func(l *lab) {
			check := l.fill("{hello}", 50)
			l.run(moveHello + " --hold")
			l.run(strings.Split(mishap, "; ")...)
			l.until("it has been called off", func() bool { s := l.status(); return s.Ready && len(s.Migrations) == 0 })
			if r := l.status().Reshard; r == nil || !r.Held || r.SlotsMoved != 0 {
				l.Fatalf("the status has %+v", r)
			}
			check()
			l.run("reshard " + end)
			l.wantHelloOn(map[string]string{"--finish": "slot:6000", "--abort": "slot:0"}[end])
			check()
			l.wantNothingLeft()
		})
	}
}

// whileCopying runs an atomic reshard that gets nowhere before mishap has returned, as one end is slow.
func (l *lab) whileCopying(ctx context.Context, slow string, mishap func()) error {
	l.Helper()
	l.run("clock speed 1", "delay "+slow+" 1h --on replication")
	ended := make(chan error, 1)
	go func() { ended <- l.s.Run(ctx, strings.Fields(moveHello), nil) }()
	l.until("it is under way", func() bool { return len(l.status().Migrations) > 0 })
	mishap()
	l.run("heal", "clock speed 20")
	return <-ended
}

func TestAnAtomicReshardThatFailsLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for _, mishap := range []string{"interrupt", "kill 1", "kill 2"} {
		inEachDialect(t, mishap, func(l *lab) {
			check := l.fill("{hello}", 50)
			ctx, interrupt := context.WithCancel(l.ctx)
			defer interrupt()
			l.wantError(l.whileCopying(ctx, "2", func() {
				if mishap == "interrupt" {
					interrupt()
				} else {
					l.run(mishap)
				}
				l.until("the verb has ended", func() bool { return l.status().Reshard == nil })
			}), "no slot has moved")
			l.wantNothingLeft()
			l.wantHelloOn("slot:0")
			check()
		})
	}
}

func TestAnAtomicReshardRidesOutAFailover(t *testing.T) {
	t.Parallel()
	for failover, slow := range map[string]string{"failover 1": "2", "failover 2": "1"} {
		inEachDialect(t, failover, func(l *lab) {
			check := l.fill("{hello}", 50)
			l.must(l.whileCopying(l.ctx, slow, func() { l.run(failover) }))
			l.wantHelloOn("slot:6000")
			check()
			l.wantNothingLeft()
		}, patient)
	}
}

func TestAbortReturnsWhatAnAtomicReshardHasMoved(t *testing.T) {
	t.Parallel()
	inEachDialect(t, "", func(l *lab) {
		l.run("clock speed 1")
		check := l.fill("key", 200)
		ctx, interrupt := context.WithCancel(l.ctx)
		defer interrupt()
		err := l.s.Run(ctx, strings.Fields("reshard --slots 0-999,11000-11999 --to 2 --atomic"), func(r sandbox.Report) {
			if r.Done > 0 {
				l.run("delay 2 1h --on replication")
				interrupt()
			}
		})
		l.wantError(err, "1000 of 2000 slots moved")
		l.run("heal", "reshard --abort")
		l.wantSlots("2", slot.Range{5461, 10922})
		check()
		l.wantNothingLeft()
	}, patient, sandbox.WithNodes(3), sandbox.WithReplicas(0))
}

func TestAHeldAtomicReshardIsFinishedAfterAStop(t *testing.T) {
	t.Parallel()
	ctx, dir := bounded(t), sandbox.WithDir(newDir(t))
	s := sandboxtest.Start(t, dir, sandbox.WithPort(quietPort(t)), sandbox.WithVersion("redis-8.8"), sandbox.WithNodes(3), sandbox.WithReplicas(0))
	writeSample(t, clusterClient(t, s))
	noError(t, s.Reshard(ctx, sandbox.Reshard{To: "2", Count: 5000, Atomic: true, Hold: true}))
	noError(t, s.Stop(ctx))

	s = sandboxtest.Start(t, dir)
	if now := statusOf(t, s); now.Reshard == nil || !now.Reshard.Atomic || len(now.Migrations)+len(now.Problems) > 0 {
		t.Fatalf("the status has %+v, %+v and %+v", now.Reshard, now.Migrations, now.Problems)
	}
	said, err := output(t, s, "reshard --finish")
	if noError(t, err); !strings.Contains(said, "moved 5000 slots") {
		t.Errorf("it says %q", said)
	}
	checkSample(t, clusterClient(t, s))
}

func TestAnAtomicReshardNamesTheVersionThatItNeeds(t *testing.T) {
	l := newLab(t, sandbox.WithNodes(3), sandbox.WithReplicas(0), patient)
	l.wantError(l.try(moveHello), "is valkey-8.0, which has no atomic slot migration: use --as valkey-9.1 or redis-8.8,")
	l.run("restart 1 --as valkey-9.1")
	l.wantError(l.try(moveHello), l.port("2")+" is valkey-8.0, which has no atomic slot migration: use --as valkey-9.1,")
	l.run("restart 2 --as redis-8.8")
	l.wantError(l.try(moveHello), "is redis-8.8, and neither speaks the other's atomic slot migration")
	if r := l.status().Reshard; r != nil {
		t.Errorf("the status has %+v", r)
	}
}
