package sandbox_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

var chaosLength = flag.Duration("chaos", 0, "run each seed of TestChaosUnderLoad for this long, at the clock's real speed; add -parallel 3")

func TestChaosUnderLoad(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli")
	for seed := 1; seed <= 3; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			length := cmp.Or(*chaosLength, time.Second)
			l := newLab(t, sandbox.WithDir(newDir(t)))
			l.allow(length)
			if *chaosLength > 0 {
				l.run("clock speed 1")
			}
			var faults int
			stats := l.underLoad(func() { faults = l.chaos(length, seed) })
			t.Logf("%d faults; the load saw %+v; the events count %d lost writes", faults, stats, l.writesLost())
			l.wantAccountedFor(stats)

			if status := l.status(); !status.Ready || len(status.Faults) > 0 {
				t.Errorf("it ends with faults %v; %s", status.Faults, status.NotReady)
			}
			out, err := exec.CommandContext(l.ctx, "redis-cli", "--cluster", "check", l.s.Addrs()[0]).CombinedOutput()
			if err != nil || strings.Contains(string(out), "WARNING") {
				t.Errorf("redis-cli --cluster check: %v\n%s", err, out)
			}
		})
	}
}

// chaos runs chaos under a load, and returns the number of its faults. It checks
// the load's losses after each, so that a later event cannot make up for a missing one.
func (l *lab) chaos(length time.Duration, seed int) (faults int) {
	l.Helper()
	recovered := false
	l.must(l.s.Run(l.ctx, strings.Fields(fmt.Sprintf("chaos --for %v --seed %d", length, seed)), func(r sandbox.Report) {
		if r.Progress {
			return
		}
		if status, err := l.s.Status(l.ctx); err == nil && recovered {
			l.wantAccountedFor(*status.Load)
		}
		if recovered = strings.HasSuffix(r.Text, "wait: ready"); recovered {
			faults++
		}
	}))
	if faults == 0 {
		l.Error("no fault was seen to end, so none was checked")
	}
	return faults
}

func (l *lab) wantAccountedFor(stats sandbox.LoadStats) {
	l.Helper()
	if told := l.writesLost(); stats.Lost > int64(told) || stats.Unacknowledged > stats.WriteErrors {
		l.Errorf("the load saw %+v, and the events count %d lost writes", stats, told)
	}
}

func TestInterruptedChaosEndsItsFault(t *testing.T) {
	l := newLab(t)
	for seed := range 4 {
		ctx, cancel := context.WithCancel(l.ctx)
		err := l.s.Run(ctx, []string{"chaos", "--seed", fmt.Sprint(seed)}, func(r sandbox.Report) {
			if strings.Contains(r.Text, "sleep") {
				cancel()
			}
		})
		cancel()
		l.wantError(err, "canceled")
		l.run("wait")
		status := l.status()
		for _, n := range status.Nodes {
			if n.State != sandbox.Running || len(status.Faults) > 0 || status.Reshard != nil {
				t.Fatalf("seed %d left %+v", seed, status)
			}
		}
	}
}

func TestLoadCountsWhatWasLostAndWhatWasNeverAcknowledged(t *testing.T) {
	l := newLab(t)
	c := l.client()
	var tampered []string
	stats := l.underLoad(func() {
		for i := 0; len(tampered) < 2; i++ {
			// A counter that the load has written twice is one whose value it knows.
			key := fmt.Sprint("load:", i%1000)
			if value, _ := c.Get(l.ctx, key).Int(); value >= 2 && !slices.Contains(tampered, key) {
				tampered = append(tampered, key)
			}
			l.must(l.ctx.Err())
		}
		l.must(c.Do(l.ctx, "DECRBY", tampered[0], 2).Err())
		l.must(c.Do(l.ctx, "INCRBY", tampered[1], 5).Err())
		l.wantError(l.try("load"), "running already")
	})
	if stats.Lost != 2 || stats.Unacknowledged != 5 || stats.Reads <= stats.Writes || l.status().Load != nil {
		t.Errorf("the load saw %+v", stats)
	}
}

func TestLoadKnowsItsWayAndReportsWhenCutShort(t *testing.T) {
	l := newLab(t, patient)
	l.wantFlawless(l.underLoad(func() {}))
	for _, n := range l.status().Nodes {
		if len(n.Refusals) > 0 {
			t.Errorf("%d refused %+v", n.Port, n.Refusals)
		}
	}
	out, err := output(t, l.s, "load --timeout 10ms")
	if l.wantError(err, "timed out"); !strings.Contains(out, "| 0 lost |") {
		t.Errorf("it printed %q", out)
	}
}
