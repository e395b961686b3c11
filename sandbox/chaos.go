package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/chaos"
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

// Chaos causes faults that the cluster can survive, one at a time, and waits
// after each until it is ready again. It returns a preset that repeats them,
// even with an error. If the context ends, it still ends the fault in force.
func (s *Sandbox) Chaos(ctx context.Context, c Chaos) (preset string, err error) {
	if c.For <= 0 {
		return "", usageErrorf("chaos needs a time to run for, as in: chaos --for 1m")
	}
	status, err := s.Status(ctx)
	switch {
	case err != nil:
		return "", err
	case status.Clock.Paused:
		return "", errClockPaused
	case len(status.Faults) > 0 || status.Reshard != nil:
		return "", errors.New("chaos needs a cluster with no fault or reshard in force: run heal, or reshard --finish")
	case !status.Ready:
		return "", fmt.Errorf("chaos needs a ready cluster, but %s", status.NotReady)
	}
	run := chaosRun{s: s, start: time.Now(), Chaos: c}
	s.record(0, "start chaos with seed %d for %v", c.Seed, c.For)
	run.write(ctx, "version: 1")
	run.write(ctx, "title: Chaos with seed %d", c.Seed)
	run.write(ctx, "nodes: %d", len(status.Nodes))
	run.write(ctx, "replicas: %d", s.settings.Replicas)
	run.write(ctx, "node-timeout: %v", s.nodeTimeout())
	run.write(ctx, "steps:")
	for planner := chaos.NewPlanner(c.Seed); err == nil && time.Since(run.start) < c.For; {
		cluster := s.status().chaosCluster(s.nodeTimeout())
		if len(cluster.Shards) == 0 {
			return run.preset.String(), errors.New("none of the sandbox's nodes serves a slot")
		}
		err = run.play(ctx, planner.Next(cluster))
	}
	return run.preset.String(), err
}

func (s Status) chaosCluster(nodeTimeout time.Duration) chaos.Cluster {
	cluster := chaos.Cluster{NodeTimeout: nodeTimeout}
	for i, n := range s.Nodes {
		if n.State != Running || len(n.Slots) == 0 {
			continue
		}
		shard := chaos.Shard{Primary: i + 1, FirstSlot: n.Slots[0][0]}
		for _, r := range n.Slots {
			shard.Slots += r.Len()
		}
		for j, replica := range s.Nodes {
			if replica.State == Running && valueOr(replica.ReplicaOf, 0) == n.Port {
				shard.Replicas = append(shard.Replicas, j+1)
			}
		}
		cluster.Shards = append(cluster.Shards, shard)
	}
	slices.SortFunc(cluster.Shards, func(a, b chaos.Shard) int { return a.FirstSlot - b.FirstSlot })
	return cluster
}

type chaosRun struct {
	Chaos
	s      *Sandbox
	start  time.Time
	preset strings.Builder
}

func (r *chaosRun) play(ctx context.Context, e chaos.Episode) error {
	if err := r.run(ctx, e.Faults...); err != nil && ctx.Err() == nil {
		return err
	}
	r.write(ctx, "  - sleep: %v", e.Lasts)
	if err := r.s.clock.Sleep(ctx, e.Lasts); err == nil {
		if err := r.mend(ctx, e.Remedies); ctx.Err() == nil {
			return err
		}
	}
	lenient, cancel := context.WithTimeout(context.WithoutCancel(ctx), remedyTime)
	defer cancel()
	_ = r.run(lenient, e.Remedies...) // The interruption is the error to report.
	return context.Cause(ctx)
}

func (r *chaosRun) mend(ctx context.Context, remedies []chaos.Action) error {
	if err := r.run(ctx, remedies...); err != nil {
		return err
	}
	r.write(ctx, "  - wait: ready")
	return r.s.Run(ctx, []string{"wait"}, nil)
}

// run goes through the action table, so the preset says just what was done.
func (r *chaosRun) run(ctx context.Context, actions ...chaos.Action) error {
	for _, action := range actions {
		r.write(ctx, "  - run: %v", action)
		progress(ctx, int(min(time.Since(r.start), r.For).Seconds()), int(r.For.Seconds()), "chaos: %v", action)
		if err := r.s.Run(ctx, action, nil); err != nil {
			return fmt.Errorf("%v: %w", action, err)
		}
	}
	return nil
}

func (r *chaosRun) write(ctx context.Context, format string, args ...any) {
	fmt.Fprintf(&r.preset, format+"\n", args...)
	say(ctx, format, args...)
}
