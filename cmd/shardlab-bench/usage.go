package main

import (
	"context"
	"time"
)

// usage is what processes have taken of the machine.
type usage struct {
	// cpu includes that of children which have ended.
	cpu time.Duration
	// memory is the proportional set size, and peak the highest resident size.
	memory, peak int64
}

func sumUsage(ids []int) (sum usage, err error) {
	for _, id := range ids {
		u, err := usageOf(id)
		if err != nil {
			return usage{}, err
		}
		sum = usage{sum.cpu + u.cpu, sum.memory + u.memory, sum.peak + u.peak}
	}
	return sum, nil
}

// during returns the CPU that a cluster takes while f runs, and its memory afterwards.
func (c *cluster) during(ctx context.Context, f func() error) (usage, error) {
	ids, err := c.side.processes(ctx, c)
	if err != nil {
		return usage{}, err
	}
	before, err := sumUsage(ids)
	if err != nil {
		return usage{}, err
	}
	if err := f(); err != nil {
		return usage{}, err
	}
	after, err := sumUsage(ids)
	after.cpu -= before.cpu
	return after, err
}

// idle leaves a cluster alone for a while.
func (c *cluster) idle(ctx context.Context, d time.Duration) (usage, error) {
	c.disconnect()
	return c.during(ctx, func() error { return rest(ctx, d) })
}
