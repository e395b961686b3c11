package sandbox_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// forLongMoves suits a test that moves thousands of slots. A fast clock would
// only spend processor time on heartbeats.
func (l *lab) forLongMoves() {
	l.allow(4 * time.Minute)
	l.run("clock speed 1")
}

func (l *lab) wantSlots(name string, want ...slot.Range) {
	l.Helper()
	if got := l.node(name).Slots; !slices.Equal(got, want) {
		l.Errorf("%s serves %v, want %v", name, got, want)
	}
}

func TestCountersStayExactThroughAReshardAndFailovers(t *testing.T) {
	l := newLab(t, sandbox.WithPassword("secret"), patient)
	l.forLongMoves()
	check := l.fill("key", 3000)
	l.wantFlawless(l.underLoad(func() {
		l.run("reshard --from 1 --to 2 --count 2000 --no-wait", "failover 1", "failover 2")
		l.until("the reshard has ended", func() bool { return l.status().Reshard == nil })
	}))
	l.run("wait")
	l.wantSlots("slot:0", slot.Range{0, 1999}, slot.Range{5461, 10922})
	check()
}

func TestAHeldSlotGivesAskAndTryAgain(t *testing.T) {
	for end, owner := range map[string]string{"--finish": "1", "--abort": "3"} {
		t.Run(end, func(t *testing.T) {
			l := newLab(t)
			check := l.fill("{foo}", 1001)
			source := l.direct("3")
			l.run("reshard --key foo --to 1 --hold")
			if r := l.status().Reshard; r == nil || !r.Held || r.KeysMoved != 501 || l.node("1").Keys != 501 || l.node("3").Keys != 500 {
				t.Fatalf("the status has %+v", r)
			}
			stays := source.Keys(l.ctx, "*").Val()[0]
			moved := l.direct("1").Keys(l.ctx, "*").Val()[0]
			l.must(source.Get(l.ctx, stays).Err())
			l.wantError(source.Get(l.ctx, moved).Err(), "ASK 12182 "+l.node("1").Addr)
			l.wantError(source.Do(l.ctx, "MGET", stays, moved).Err(), "TRYAGAIN")
			l.must(l.client().Get(l.ctx, moved).Err())
			l.wantError(l.try("rebalance"), "slot 12182")

			l.run("reshard " + end)
			if l.port("key:foo") != l.port(owner) || l.status().Reshard != nil {
				t.Errorf("%s serves foo, and the status has %+v", l.port("key:foo"), l.status().Reshard)
			}
			check()
		})
	}
}

func TestTheStatusNamesEveryNodeThatGetsSlots(t *testing.T) {
	l := newLab(t, patient)
	l.run("reshard --slots 5461-5470,10923-10932 --to 1")
	var during *sandbox.ReshardStatus
	l.must(l.s.Run(l.ctx, []string{"rebalance"}, func(sandbox.Report) {
		if status, _ := l.s.Status(l.ctx); during == nil {
			during = status.Reshard
		}
	}))
	if want := []int{l.node("2").Port, l.node("3").Port}; during == nil || !slices.Equal(during.To, want) {
		t.Errorf("the status had %+v, want slots on their way to %v", during, want)
	}
}

func TestClientsMissNoKeyDuringAnAbort(t *testing.T) {
	l := newLab(t, patient)
	l.forLongMoves()
	l.wantFlawless(l.underLoad(func() { l.run("reshard --slots 0-999 --to 2 --hold", "reshard --abort") }))
	l.wantSlots("1", slot.Range{0, 5460})
}

func TestAHeldReshardOutlivesItsNodes(t *testing.T) {
	for _, mishap := range []string{
		"kill 1; wait", "kill 2; wait", "failover 1; failover 2", "clock pause; kill 1 2; revive; clock resume; wait", "restart",
	} {
		for _, end := range []string{"--finish", "--abort"} {
			t.Run(mishap+" "+end, func(t *testing.T) {
				l := newLab(t)
				check := l.fill("{hello}", 50)
				l.run("reshard --slots 860-869 --to 2 --hold")
				l.caughtUp()
				l.run(strings.Split(mishap, "; ")...)
				l.run("reshard " + end)
				if want := map[string]string{"--finish": "slot:6000", "--abort": "slot:0"}[end]; l.port("key:hello") != l.port(want) {
					t.Errorf("%s serves the slot, want %s", l.port("key:hello"), l.port(want))
				}
				check()
			})
		}
	}
}

func TestAReshardInterruptedMidway(t *testing.T) {
	for _, mishap := range []string{"cancel", "kill 1", "kill 2", "partition 2"} {
		for _, end := range []string{"--finish", "--abort"} {
			t.Run(mishap+" "+end, func(t *testing.T) {
				l := newLab(t)
				check := l.fill("key", 2000)
				ctx, cancel := context.WithCancel(l.ctx)
				defer cancel()
				struck := false
				err := l.s.Run(ctx, strings.Fields("reshard --slots 0-599 --to 2"), func(r sandbox.Report) {
					if r.Done == 0 || struck {
						return
					}
					if struck = true; mishap == "cancel" {
						cancel()
					} else if err := l.try(mishap); err != nil {
						t.Error(err)
					}
				})
				// A cancellation takes a moment to arrive, and a replica may take over in time.
				if strings.HasPrefix(mishap, "kill") || err != nil {
					l.wantError(err, "--finish or --abort")
				}
				l.run("heal", "wait", "reshard "+end)
				if end == "--abort" && err != nil {
					l.wantSlots("slot:600", slot.Range{0, 5460})
				} else {
					l.wantSlots("slot:600", slot.Range{600, 5460})
				}
				check()
			})
		}
	}
}

func TestFinishClosesASlotOpenedByHand(t *testing.T) {
	l := newLab(t)
	check := l.fill("{foo}", 10)
	l.must(l.direct("3").Do(l.ctx, "CLUSTER", "SETSLOT", 12182, "MIGRATING", l.node("2").ID).Err())
	l.run("reshard --finish")
	l.wantSlots("2", slot.Range{5461, 10922}, slot.Range{12182, 12182})
	check()
}

func TestAbortLeavesAnEmptyPrimaryAPrimary(t *testing.T) {
	l := newLab(t)
	check := l.fill("{foo}", 10)
	l.run("add-node", "reshard --key foo --to 7 --hold", "reshard --abort")
	setting := l.direct("7").ConfigGet(l.ctx, "cluster-allow-replica-migration").Val()
	if n := l.node("7"); n.ReplicaOf != nil || len(n.Slots) > 0 || setting["cluster-allow-replica-migration"] != "yes" {
		t.Errorf("it ends as %+v with %v", n, setting)
	}
	check()
}

func TestGrowingAndShrinkingLosesNothing(t *testing.T) {
	l := newLab(t, patient)
	l.forLongMoves()
	check := l.fill("key", 1000)
	wantShares := func(want ...int) {
		t.Helper()
		var got []int
		for _, n := range l.status().Nodes {
			if share := 0; n.ReplicaOf == nil {
				for _, r := range n.Slots {
					share += r.Len()
				}
				got = append(got, share)
			}
		}
		if slices.Sort(got); !slices.Equal(got, want) || !l.status().Ready {
			t.Errorf("the primaries have %v slots, want %v; %s", got, want, l.status().NotReady)
		}
	}
	stats := l.underLoad(func() {
		l.run("add-node", "add-node --replica-of 7", "rebalance")
		wantShares(4096, 4096, 4096, 4096)
		l.run("del-node 1")
		wantShares(5461, 5461, 5462)
	})
	if stats.Lost+stats.Unacknowledged > 0 {
		t.Errorf("the load saw %+v", stats)
	}
	if nodes := l.direct("1").Text(l.ctx, "CLUSTER", "NODES").Val(); strings.Count(nodes, "\n") != 7 {
		t.Errorf("CLUSTER NODES has:\n%s", nodes)
	}
	check()
}

// BenchmarkReshard moves 1000 slots of a cluster with 100,000 keys.
func BenchmarkReshard(b *testing.B) {
	s := sandboxtest.Start(b, sandbox.WithDir(b.TempDir()))
	var commands [][]string
	for i := range 100_000 {
		commands = append(commands, []string{"SET", fmt.Sprint("key:", i), fmt.Sprint(i)})
	}
	pipeline(b, clusterClient(b, s), commands)
	for i := 0; b.Loop(); i++ {
		first := i % 5 * 1000
		move := sandbox.Reshard{To: fmt.Sprint(2 - i/5%2), Slots: []slot.Range{{first, first + 999}}}
		if err := s.Reshard(b.Context(), move); err != nil {
			b.Fatal(err)
		}
	}
}
