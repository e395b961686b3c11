package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"
)

func measureCrash(ctx context.Context, b *bench, s side) ([]figure, error) {
	outage, err := medianOf(b.runs, func() (took time.Duration, err error) {
		err = b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
			shards, err := c.shards(ctx, c.ports[0])
			if err != nil {
				return err
			}
			// A crash may come at any point between two heartbeats.
			if err := rest(ctx, b.nodeTimeout+rand.N(b.nodeTimeout)); err != nil {
				return err
			}
			took, err = c.failOver(ctx, shards[:1])
			return err
		})
		return took, err
	})
	return []figure{timeFigure(fmt.Sprintf("Crash to first accepted write, %v timeout", b.nodeTimeout), outage)}, err
}

// failOver crashes the shards' primaries, and times how long it is until each
// one's replica has taken a write.
func (c *cluster) failOver(ctx context.Context, shards []shard) (time.Duration, error) {
	var primaries []int
	for _, s := range shards {
		primaries = append(primaries, s.primary)
	}
	return timed(func() error {
		if err := c.crash(ctx, primaries...); err != nil {
			return err
		}
		for _, s := range shards {
			key := s.key()
			if err := await(ctx, func() error { return c.says(ctx, s.replicas[0], "OK", "SET", key, "1") }); err != nil {
				return err
			}
		}
		return nil
	})
}

func measureSurvival(ctx context.Context, b *bench, _ side) (figures []figure, err error) {
	lab := labSide{binary: b.shardlab, descriptors: b.descriptors}
	err = b.withCluster(ctx, lab, b.nodes, func(c *cluster) error {
		u, err := c.idle(ctx, b.duration)
		if err != nil {
			return err
		}
		suspicions, err := lab.suspicions(ctx, c)
		if err != nil {
			return err
		}
		shards, err := c.shards(ctx, c.ports[0])
		if err != nil {
			return err
		}
		shards = shards[:min(b.victims, (len(shards)-1)/2)] // a majority must be left
		outage, err := c.failOver(ctx, shards)
		if err != nil {
			return err
		}
		figures = append(idleFigures(b.nodes, u, b.duration),
			timeFigure(fmt.Sprintf("%d nodes to ready, under ulimit -n %d", b.nodes, b.descriptors), c.took),
			figure{fmt.Sprintf("Suspicions in %v idle", b.duration), float64(suspicions), occurrences},
			timeFigure(fmt.Sprintf("Crash of %d of the primaries, until all are replaced", len(shards)), outage))
		if err := c.awaitReady(ctx); err != nil {
			return err
		}
		u, err = c.idle(ctx, 0)
		figures = append(figures, memoryFigure("Peak memory", u.peak))
		return err
	})
	return figures, err
}
