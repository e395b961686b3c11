package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// patience is how long a cluster may take over anything.
const patience = 10 * time.Minute

// shard is one entry of CLUSTER SLOTS.
type shard struct {
	slots    slot.Range
	id       string
	primary  int
	replicas []int
}

// key returns one that the shard serves.
func (s shard) key() string {
	for n := 0; ; n++ {
		if key := "probe:" + strconv.Itoa(n); s.serves(key) {
			return key
		}
	}
}

func (s shard) serves(key string) bool { return s.slots.Contains(slot.Of(key)) }

func (s shard) equal(other shard) bool {
	return s.slots == other.slots && s.primary == other.primary && slices.Equal(s.replicas, other.replicas)
}

// shards returns a node's slot map, in order.
func (c *cluster) shards(ctx context.Context, port int) ([]shard, error) {
	reply, err := c.do(ctx, port, "CLUSTER", "SLOTS")
	var shards []shard
	for _, entry := range reply.Items {
		first, last, primary := entry.Items[0], entry.Items[1], entry.Items[2]
		s := shard{slots: slot.Range{int(first.Int), int(last.Int)}, id: primary.Items[2].Text, primary: int(primary.Items[1].Int)}
		for _, replica := range entry.Items[3:] {
			s.replicas = append(s.replicas, int(replica.Items[1].Int))
		}
		slices.Sort(s.replicas)
		shards = append(shards, s)
	}
	slices.SortFunc(shards, func(a, b shard) int { return a.slots[0] - b.slots[0] })
	return shards, err
}

func (c *cluster) awaitReady(ctx context.Context) error {
	return await(ctx, func() error { return c.ready(ctx) })
}

// ready is the check that judges both sides. Every node says ok and has the same
// slot map, every primary takes a write, and every replica is in sync, is in that
// map, and is online in every node's CLUSTER SHARDS.
func (c *cluster) ready(ctx context.Context) error {
	running := slices.DeleteFunc(slices.Clone(c.ports), func(port int) bool { return c.crashed[port] })
	for _, port := range running {
		if err := c.says(ctx, port, "cluster_state:ok", "CLUSTER", "INFO"); err != nil {
			return err
		}
	}
	shards, err := c.shards(ctx, running[0])
	if err != nil {
		return err
	}
	if err := c.serving(ctx, shards, running); err != nil {
		return err
	}
	for _, port := range running {
		if err := c.agrees(ctx, port, shards, len(running)); err != nil {
			return err
		}
	}
	return nil
}

// serving checks that each running node plays its part in a slot map.
func (c *cluster) serving(ctx context.Context, shards []shard, running []int) error {
	// The writes come first, because a replica is listed only once it has had one.
	listed := map[int]bool{}
	for _, s := range shards {
		if _, err := c.do(ctx, s.primary, "SET", s.key(), "1"); err != nil {
			return err
		}
		listed[s.primary] = true
	}
	for _, s := range shards {
		for _, port := range s.replicas {
			if err := c.says(ctx, port, "master_link_status:up", "INFO", "replication"); err != nil {
				return err
			}
			listed[port] = true
		}
	}
	if len(listed) != len(running) {
		return errors.New("the slot map lacks a node")
	}
	return nil
}

func (c *cluster) agrees(ctx context.Context, port int, shards []shard, running int) error {
	own, err := c.shards(ctx, port)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(own, shards, shard.equal) {
		return fmt.Errorf("%d has another slot map", port)
	}
	reply, err := c.do(ctx, port, "CLUSTER", "SHARDS")
	if online := countText(reply, "online"); err == nil && online != running {
		err = fmt.Errorf("%d lists %d of %d nodes as online", port, online, running)
	}
	return err
}

func countText(reply node.Reply, text string) (count int) {
	if reply.Text == text {
		return 1
	}
	for _, item := range reply.Items {
		count += countText(item, text)
	}
	return count
}

// await polls until check passes. It rests for four times as long as a check
// took, so that asking leaves the CPU to the nodes.
func await(ctx context.Context, check func() error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		took, missing := timed(check)
		if missing == nil {
			return nil
		}
		if err := rest(ctx, min(max(4*took, time.Millisecond), 100*time.Millisecond)); err != nil {
			return fmt.Errorf("%w: %w", err, missing)
		}
	}
}

func rest(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
