package testclient

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
)

// ErrNil is the error of a nil reply.
var ErrNil = errors.New("nil reply")

// Result is a command's reply, or why it has none.
type Result[T any] struct {
	value T
	err   error
}

// Result returns the reply and the error.
func (r Result[T]) Result() (T, error) { return r.value, r.err }

// Val returns the reply, which is zero after an error.
func (r Result[T]) Val() T { return r.value }

// Err returns the error, which may be an error reply.
func (r Result[T]) Err() error { return r.err }

// Int reads the reply as a number.
func (r Result[T]) Int() (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	return strconv.Atoi(fmt.Sprint(r.value))
}

func (r Result[T]) String() string { return fmt.Sprint(r.value, " ", r.err) }

func read[T any](r Result[node.Reply], value func(node.Reply) T) Result[T] {
	if r.err != nil {
		return Result[T]{err: r.err}
	}
	return Result[T]{value: value(r.value)}
}

func text(r node.Reply) string  { return r.Text }
func number(r node.Reply) int64 { return r.Int }

// Texts returns the items of an array.
func Texts(array node.Reply) (all []string) {
	for _, item := range array.Items {
		all = append(all, item.Text)
	}
	return all
}

// fields reads an array of names and values.
func fields(array node.Reply) map[string]string {
	all := map[string]string{}
	for i := 0; i+1 < len(array.Items); i += 2 {
		all[array.Items[i].Text] = array.Items[i+1].Text
	}
	return all
}

// HasErrorPrefix reports whether err is an error reply that starts so.
func HasErrorPrefix(err error, prefix string) bool {
	reply, ok := errors.AsType[node.ReplyError](err)
	return ok && strings.HasPrefix(string(reply), prefix)
}

// Text is Do for a command that answers with a string.
func (c *Client) Text(ctx context.Context, args ...any) Result[string] {
	return read(c.Do(ctx, args...), text)
}

// Ping sends PING.
func (c *Client) Ping(ctx context.Context) Result[string] { return c.Text(ctx, "PING") }

// Get sends GET.
func (c *Client) Get(ctx context.Context, key string) Result[string] { return c.Text(ctx, "GET", key) }

// Set sends SET. The key does not expire if ttl is 0.
func (c *Client) Set(ctx context.Context, key string, value any, ttl time.Duration) Result[string] {
	if ttl > 0 {
		return c.Text(ctx, "SET", key, value, "PX", ttl.Milliseconds())
	}
	return c.Text(ctx, "SET", key, value)
}

// Incr sends INCR.
func (c *Client) Incr(ctx context.Context, key string) Result[int64] {
	return read(c.Do(ctx, "INCR", key), number)
}

// Keys sends KEYS.
func (c *Client) Keys(ctx context.Context, pattern string) Result[[]string] {
	return read(c.Do(ctx, "KEYS", pattern), Texts)
}

// Wait sends WAIT.
func (c *Client) Wait(ctx context.Context, replicas int, timeout time.Duration) Result[int64] {
	return read(c.Do(ctx, "WAIT", replicas, timeout.Milliseconds()), number)
}

// Info sends INFO.
func (c *Client) Info(ctx context.Context, section string) Result[string] {
	return c.Text(ctx, "INFO", section)
}

// ConfigGet sends CONFIG GET.
func (c *Client) ConfigGet(ctx context.Context, pattern string) Result[map[string]string] {
	return read(c.Do(ctx, "CONFIG", "GET", pattern), fields)
}

// ClusterSlots sends CLUSTER SLOTS.
func (c *Client) ClusterSlots(ctx context.Context) Result[[]SlotRange] {
	return read(c.Do(ctx, "CLUSTER", "SLOTS"), slotRanges)
}

// Health returns what CLUSTER SHARDS says of each node's health, by its ID.
func (c *Client) Health(ctx context.Context) Result[map[string]string] {
	return read(c.Do(ctx, "CLUSTER", "SHARDS"), func(shards node.Reply) map[string]string {
		health := map[string]string{}
		for _, shard := range shards.Items {
			const nodes = 3 // after "slots", its value, and "nodes"
			for _, member := range shard.Items[nodes].Items {
				health[fields(member)["id"]] = fields(member)["health"]
			}
		}
		return health
	})
}
