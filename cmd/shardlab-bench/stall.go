package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

func measureStall(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	err = b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
		shards, err := c.shards(ctx, c.ports[0])
		if err != nil {
			return err
		}
		if err := c.fill(ctx, shards, b.keys); err != nil {
			return err
		}
		saving, err := c.longestWait(ctx, func() error { return c.saveAll(ctx) })
		if err != nil {
			return err
		}
		syncing, err := c.longestWait(ctx, func() error {
			_, err := c.resync(ctx, shards[0].replicas[0], shards[2])
			return err
		})
		figures = []figure{
			timeFigure(fmt.Sprintf("%d keys, slowest PING while all nodes save", b.keys), saving),
			timeFigure(fmt.Sprintf("%d keys, slowest PING during a full sync", b.keys), syncing),
		}
		if lab, ours := s.(labSide); ours && err == nil {
			var count int
			count, err = lab.suspicions(ctx, c)
			figures = append(figures, figure{"Suspicions meanwhile", float64(count), occurrences})
		}
		return err
	})
	return figures, err
}

// saveAll has every node write an RDB at once, and waits until they have.
func (c *cluster) saveAll(ctx context.Context) error {
	// A real server forks for one thing at a time.
	if err := c.awaitRewrites(ctx); err != nil {
		return err
	}
	for _, port := range c.ports {
		if _, err := c.do(ctx, port, "BGSAVE", "SCHEDULE"); err != nil {
			return err
		}
	}
	for _, port := range c.ports {
		if err := c.awaitPersistence(ctx, port, "rdb_bgsave_in_progress:0"); err != nil {
			return err
		}
	}
	return nil
}

func (c *cluster) awaitRewrites(ctx context.Context) error {
	for _, port := range c.ports {
		if err := c.awaitPersistence(ctx, port, "aof_rewrite_in_progress:0"); err != nil {
			return err
		}
	}
	return nil
}

func (c *cluster) awaitPersistence(ctx context.Context, port int, field string) error {
	return await(ctx, func() error { return c.says(ctx, port, field, "INFO", "persistence") })
}

// longestWait pings every node while work runs, and returns the longest that one took to answer.
func (c *cluster) longestWait(ctx context.Context, work func() error) (time.Duration, error) {
	working, finish := context.WithCancel(ctx)
	var probes errgroup.Group
	longest := make([]time.Duration, len(c.ports))
	for i, port := range c.ports {
		probes.Go(func() (err error) {
			longest[i], err = probe(working, port, "PING")
			return err
		})
	}
	err := work()
	finish()
	err = errors.Join(err, probes.Wait())
	return slices.Max(longest), err
}

// probe repeats a command until ctx ends, and returns the longest wait. Any answer will do, such as LOADING.
func probe(ctx context.Context, port int, command ...string) (longest time.Duration, err error) {
	patient := context.WithoutCancel(ctx)
	client, err := dial(patient, port)
	if err != nil {
		return 0, err
	}
	defer client.Close()
	for err == nil && rest(ctx, 5*time.Millisecond) == nil {
		began := time.Now()
		_, err = client.Pipeline(patient, [][]string{command})
		longest = max(longest, time.Since(began))
	}
	return longest, err
}
