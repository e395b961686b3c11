package main

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// counters is an application that increments keys in turn, and remembers what it was told.
type counters struct {
	t    testing.TB
	keys []string
	// stop ends the traffic. The fields that follow may be read after it.
	stop func()

	// sent and acknowledged count the increments of each key.
	sent, acknowledged []int64
	firstError         error

	total atomic.Int64
	// gentle spares the processor, for a test that spends its time waiting.
	gentle atomic.Bool
}

func startCounters(t testing.TB, client *testclient.Client, n int) *counters {
	keys := make([]string, n)
	for i := range keys {
		keys[i] = fmt.Sprint("counter:", i)
	}
	return startCountersOn(t, client, keys...)
}

func startCountersOn(t testing.TB, client *testclient.Client, keys ...string) *counters {
	c := &counters{t: t, keys: keys, sent: make([]int64, len(keys)), acknowledged: make([]int64, len(keys))}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	c.stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(c.stop)
	running.Go(func() {
		for i := 0; ctx.Err() == nil; i = (i + 1) % len(keys) {
			if c.gentle.Load() {
				time.Sleep(2 * time.Millisecond)
			}
			c.sent[i]++
			// An increment that stop cut short would be neither done nor undone.
			if err := client.Incr(context.WithoutCancel(ctx), keys[i]).Err(); err == nil {
				c.acknowledged[i]++
				c.total.Add(1)
			} else if c.firstError == nil {
				c.firstError = err
			}
		}
	})
	return c
}

// awaitMore waits for n more increments to be acknowledged.
func (c *counters) awaitMore(n int64) {
	c.t.Helper()
	target := c.total.Load() + n
	testkit.Eventually(c.t, func() error {
		if short := target - c.total.Load(); short > 0 {
			return fmt.Errorf("%d of %d increments are still to come", short, n)
		}
		return nil
	})
}

// checkNoneLost checks that each key holds what was acknowledged, and no more than was sent.
func (c *counters) checkNoneLost(client *testclient.Client) {
	c.t.Helper()
	for i, key := range c.keys {
		if got, err := client.Get(c.t.Context(), key).Int(); int64(got) < c.acknowledged[i] || int64(got) > c.sent[i] {
			c.t.Errorf("%s is %d (%v) after %d increments, %d of them acknowledged", key, got, err, c.sent[i], c.acknowledged[i])
		}
	}
}

// checkExact is checkNoneLost for traffic that must have met no error.
func (c *counters) checkExact(client *testclient.Client) {
	c.t.Helper()
	if c.firstError != nil {
		c.t.Errorf("the client got %v", c.firstError)
	}
	c.checkNoneLost(client)
}
