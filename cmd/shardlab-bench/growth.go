package main

import (
	"context"
	"fmt"
	"strconv"
	"time"
)

const reshardSlots = 1000

func measureGrowth(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	for _, keys := range []int{b.keys / 10, b.keys} {
		err := b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
			more, err := b.growthAt(ctx, c, keys)
			for _, f := range more {
				f.name = fmt.Sprintf("%d keys, %s", keys, f.name)
				figures = append(figures, f)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return figures, nil
}

func (b *bench) growthAt(ctx context.Context, c *cluster, keys int) ([]figure, error) {
	shards, err := c.shards(ctx, c.ports[0])
	if err != nil {
		return nil, err
	}
	if err := c.fill(ctx, shards, keys); err != nil {
		return nil, err
	}
	u, err := c.idle(ctx, b.duration)
	if err != nil {
		return nil, err
	}
	figures := []figure{memoryFigure("memory at rest", u.memory), memoryFigure("peak memory by then", u.peak)}
	for _, step := range []struct {
		name string
		run  func() (time.Duration, error)
	}{
		{fmt.Sprintf("reshard of %d slots", reshardSlots), func() (time.Duration, error) {
			return timed(func() error { return c.side.reshard(ctx, c, shards[0], shards[1], reshardSlots) })
		}},
		{"full sync of a replica", func() (time.Duration, error) { return c.resync(ctx, shards[0].replicas[0], shards[2]) }},
		{"restart to ready", func() (time.Duration, error) { return c.restart(ctx) }},
	} {
		took, err := step.run()
		if err == nil {
			err = c.awaitReady(ctx)
		}
		if err == nil {
			u, err = c.idle(ctx, 0)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", step.name, err)
		}
		figures = append(figures, timeFigure(step.name, took), memoryFigure("peak memory by then", u.peak))
	}
	return figures, nil
}

// fill writes keys with values of 32 bytes, and waits until the replicas have them.
func (c *cluster) fill(ctx context.Context, shards []shard, keys int) error {
	const batchSize = 1000
	for _, s := range shards {
		var batch [][]string
		for n := range keys {
			if key := "key:" + strconv.Itoa(n); s.serves(key) {
				batch = append(batch, []string{"SET", key, fmt.Sprintf("value:%026d", n)})
			}
			if n == keys-1 {
				batch = append(batch, awaitReplica)
			} else if len(batch) < batchSize {
				continue
			}
			if _, err := c.pipeline(ctx, s.primary, batch...); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return nil
}

// resync has a replica follow another shard, and times how long it is until it
// holds that one's keys.
func (c *cluster) resync(ctx context.Context, replica int, to shard) (time.Duration, error) {
	size, err := c.do(ctx, to.primary, "DBSIZE")
	if err != nil {
		return 0, err
	}
	// Otherwise the shard that it leaves would soon be given a replica back.
	for _, port := range c.ports {
		if _, err := c.do(ctx, port, "CONFIG", "SET", "cluster-allow-replica-migration", "no", "cluster-migration-barrier", "9"); err != nil {
			return 0, err
		}
	}
	return timed(func() error {
		if _, err := c.do(ctx, replica, "CLUSTER", "REPLICATE", to.id); err != nil {
			return err
		}
		return await(ctx, func() error {
			if err := c.says(ctx, replica, "master_link_status:up", "INFO", "replication"); err != nil {
				return err
			}
			return c.says(ctx, replica, "keys="+size.Text+",", "INFO", "keyspace")
		})
	})
}

func (c *cluster) restart(ctx context.Context) (time.Duration, error) {
	if err := c.stop(ctx); err != nil {
		return 0, err
	}
	err := c.start(ctx)
	return c.took, err
}
