package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"
)

// tag is in the first shard's slots.
const tag = "{b}"

// measureBig gives each experiment a new cluster, as a peak never falls.
func measureBig(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	for _, experiment := range []func(context.Context, *cluster, int) ([]figure, error){bigString, bigHash, crowdedTag} {
		err := b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
			more, err := experiment(ctx, c, b.keys)
			figures = append(figures, more...)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return figures, nil
}

var awaitReplica = []string{"WAIT", "1", "0"}

func bigString(ctx context.Context, c *cluster, scale int) ([]figure, error) {
	value := make([]byte, 100*scale)
	_, _ = rand.Read(value) // never fails
	if _, err := c.pipeline(ctx, c.ports[0], []string{"SET", tag, string(value)}, awaitReplica); err != nil {
		return nil, err
	}
	slowest, err := c.longestWait(ctx, func() error { return c.saveAll(ctx) })
	if err != nil {
		return nil, err
	}
	u, err := c.idle(ctx, 0)
	name := fmt.Sprintf("A string of %d MB, ", len(value)/1_000_000)
	return []figure{memoryFigure(name+"peak memory", u.peak), timeFigure(name+"slowest PING while it is saved", slowest)}, err
}

func bigHash(ctx context.Context, c *cluster, fields int) ([]figure, error) {
	port := c.ports[0]
	if err := c.addPairs(ctx, []string{"HSET", tag}, "field:", fields); err != nil {
		return nil, err
	}
	payload, err := c.do(ctx, port, "DUMP", tag)
	if err != nil {
		return nil, err
	}
	slowest, err := c.longestWaitWhileSaving(ctx, "HINCRBY", tag, "counter", "1")
	if err != nil {
		return nil, err
	}
	u, err := c.during(ctx, func() error {
		_, err := c.pipeline(ctx, port, []string{"RESTORE", tag + "copy", "0", payload.Text}, awaitReplica)
		return err
	})
	name := fmt.Sprintf("A hash of %d fields, ", fields)
	return []figure{timeFigure(name+"CPU for `RESTORE`", u.cpu), timeFigure(name+"slowest PING while it is saved", slowest)}, err
}

func crowdedTag(ctx context.Context, c *cluster, keys int) ([]figure, error) {
	if err := c.addPairs(ctx, []string{"MSET"}, tag, keys); err != nil {
		return nil, err
	}
	slowest, err := c.longestWaitWhileSaving(ctx, "INCR", tag)
	return []figure{timeFigure(fmt.Sprintf("%d keys in a slot, slowest PING while they are saved", keys), slowest)}, err
}

// addPairs repeats a command on the first shard until it has had so many names and values.
func (c *cluster) addPairs(ctx context.Context, command []string, prefix string, count int) error {
	const batchSize = 1000
	for from := 0; from < count; from += batchSize {
		args := command[:len(command):len(command)]
		for n := from; n < min(from+batchSize, count); n++ {
			args = append(args, prefix+strconv.Itoa(n), "value:"+strconv.Itoa(n))
		}
		if _, err := c.do(ctx, c.ports[0], args...); err != nil {
			return err
		}
	}
	_, err := c.do(ctx, c.ports[0], awaitReplica...)
	return err
}

// longestWaitWhileSaving also keeps writing to what is saved, which a snapshot has to get ahead of.
func (c *cluster) longestWaitWhileSaving(ctx context.Context, write ...string) (time.Duration, error) {
	return c.longestWait(ctx, func() error {
		saving, finish := context.WithCancel(ctx)
		var writer errgroup.Group
		writer.Go(func() error {
			_, err := probe(saving, c.ports[0], write...)
			return err
		})
		err := c.saveAll(ctx)
		finish()
		return errors.Join(err, writer.Wait())
	})
}
