package chaos

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// remedyTime bounds the ending of a fault that was in force when chaos was interrupted.
const remedyTime = 5 * time.Second

// Chaos describes a run of random faults.
type Chaos struct {
	// For is the real time after which no more faults begin.
	For time.Duration
	// Seed chooses the faults.
	Seed uint64
}

// Operator is the waits that chaos needs.
type Operator interface {
	ExpectReady(ctx context.Context, to report.Audience) error
	Sleep(ctx context.Context, to report.Audience, d time.Duration, cause error) error
}

// Lab is the sandbox that chaos runs on.
type Lab struct {
	Status   func() status.Status
	Run      func(context.Context, Action) error
	History  *record.History
	Operator Operator
	// Replicas is how many each primary was given.
	Replicas int
}

// Cause causes faults one at a time, and returns them as a preset.
func (lab Lab) Cause(ctx context.Context, to report.Audience, c Chaos) (preset string, err error) {
	if c.For <= 0 {
		return "", failure.Usagef("chaos needs a time to run for, as in: chaos --for 1m")
	}
	s := lab.Status()
	switch {
	case s.Clock.Paused:
		return "", failure.ErrClockPaused
	case len(s.Faults) > 0 || s.Reshard != nil:
		return "", errors.New("chaos needs a cluster with no fault or reshard in force: run heal, or reshard --finish")
	case !s.Ready:
		return "", fmt.Errorf("chaos needs a ready cluster, but %s", s.NotReady)
	}
	nodeTimeout := time.Duration(s.NodeTimeoutMillis) * time.Millisecond
	run := chaosRun{lab: lab, to: to, start: time.Now(), Chaos: c}
	lab.History.Act(record.Action{
		Line: []string{"chaos", "--for", c.For.String(), "--seed", fmt.Sprint(c.Seed)}, Text: fmt.Sprintf("start chaos with seed %d for %v", c.Seed, c.For),
	})
	run.write("version: 1")
	run.write("title: Chaos with seed %d", c.Seed)
	run.write("nodes: %d", len(s.Nodes))
	run.write("replicas: %d", lab.Replicas)
	run.write("node-timeout: %v", nodeTimeout)
	run.write("steps:")
	for planner := NewPlanner(c.Seed); err == nil && time.Since(run.start) < c.For; {
		cluster := clusterOf(lab.Status(), nodeTimeout)
		if len(cluster.Shards) == 0 {
			return run.preset.String(), errors.New("none of the sandbox's nodes serves a slot")
		}
		err = run.play(ctx, planner.Next(cluster))
	}
	return run.preset.String(), err
}

func clusterOf(s status.Status, nodeTimeout time.Duration) Cluster {
	cluster := Cluster{NodeTimeout: nodeTimeout}
	for i, n := range s.Nodes {
		if n.State != status.Running || len(n.Slots) == 0 {
			continue
		}
		shard := Shard{Primary: i + 1, FirstSlot: n.Slots[0][0], Slots: ranges.Count(n.Slots)}
		for j, replica := range s.Nodes {
			if replica.State == status.Running && replica.ReplicaOf != nil && *replica.ReplicaOf == n.Port {
				shard.Replicas = append(shard.Replicas, j+1)
			}
		}
		cluster.Shards = append(cluster.Shards, shard)
	}
	slices.SortFunc(cluster.Shards, func(a, b Shard) int { return a.FirstSlot - b.FirstSlot })
	return cluster
}

type chaosRun struct {
	Chaos
	lab    Lab
	to     report.Audience
	start  time.Time
	preset strings.Builder
}

func (r *chaosRun) play(ctx context.Context, e Episode) error {
	if err := r.run(ctx, e.Faults...); err != nil && ctx.Err() == nil {
		return err
	}
	r.write("  - sleep: %v", e.Lasts)
	if err := r.lab.Operator.Sleep(ctx, r.to, e.Lasts, fmt.Errorf("chaos lets %v pass", e.Lasts)); err == nil {
		if err := r.mend(ctx, e.Remedies); ctx.Err() == nil {
			return err
		}
	}
	lenient, cancel := context.WithTimeout(context.WithoutCancel(ctx), remedyTime)
	defer cancel()
	_ = r.run(lenient, e.Remedies...) // The interruption is the error to report.
	return context.Cause(ctx)
}

func (r *chaosRun) mend(ctx context.Context, remedies []Action) error {
	if err := r.run(ctx, remedies...); err != nil {
		return err
	}
	r.write("  - wait: ready")
	return r.lab.Operator.ExpectReady(ctx, r.to)
}

func (r *chaosRun) run(ctx context.Context, actions ...Action) error {
	for _, action := range actions {
		r.write("  - run: %v", action)
		r.to.Progress(int(min(time.Since(r.start), r.For).Seconds()), int(r.For.Seconds()), "chaos: %v", action)
		if err := r.lab.Run(ctx, action); err != nil {
			return fmt.Errorf("%v: %w", action, err)
		}
	}
	return nil
}

func (r *chaosRun) write(format string, args ...any) {
	fmt.Fprintf(&r.preset, format+"\n", args...)
	r.to.Say(format, args...)
}
