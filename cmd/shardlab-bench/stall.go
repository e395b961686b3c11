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
	for _, port := range c.ports {
		if _, err := c.do(ctx, port, "BGSAVE", "SCHEDULE"); err != nil {
			return err
		}
	}
	for _, port := range c.ports {
		if err := await(ctx, func() error { return c.says(ctx, port, "rdb_changes_since_last_save:0\r", "INFO", "persistence") }); err != nil {
			return err
		}
	}
	return nil
}

// longestWait pings every node while work runs, and returns the longest that one took to answer.
func (c *cluster) longestWait(ctx context.Context, work func() error) (time.Duration, error) {
	working, finish := context.WithCancel(ctx)
	var probes errgroup.Group
	longest := make([]time.Duration, len(c.ports))
	for i, port := range c.ports {
		probes.Go(func() error {
			client, err := dial(ctx, port)
			if err != nil {
				return err
			}
			defer client.Close()
			for err == nil && rest(working, 5*time.Millisecond) == nil {
				began := time.Now()
				_, err = client.Pipeline(ctx, [][]string{{"PING"}}) // LOADING is an answer too
				longest[i] = max(longest[i], time.Since(began))
			}
			return err
		})
	}
	err := work()
	finish()
	err = errors.Join(err, probes.Wait())
	return slices.Max(longest), err
}
