package pubsub

import (
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (h *Hub) register() {
	h.engine.Handle(map[string]engine.Handler{
		"subscribe": h.subscribe(h.channels), "unsubscribe": h.unsubscribe(h.channels),
		"psubscribe": h.subscribe(h.patterns), "punsubscribe": h.unsubscribe(h.patterns),
		"ssubscribe": h.subscribe(h.shards), "sunsubscribe": h.unsubscribe(h.shards),
		"publish": h.publish, "spublish": h.publish,
		"pubsub|channels": h.channels.list, "pubsub|numsub": h.channels.count,
		"pubsub|shardchannels": h.shards.list, "pubsub|shardnumsub": h.shards.count,
		"pubsub|numpat": h.countPatterns,
	})
}

func (h *Hub) subscribe(r *registry) engine.Handler {
	return func(c *engine.Call) error {
		if r == h.shards && !c.CanWait() {
			return resp.Error("ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client")
		}
		for _, name := range c.Args[1:] {
			r.add(c.Session, name)
			h.confirm(c.Reply, c.Session, r, "subscribe", &name)
		}
		return nil
	}
}

// unsubscribe confirms even what was never subscribed to. Valkey 8.0.1 answers
// NOSUB to a client with no subscription, but that broke clients and was reverted.
func (h *Hub) unsubscribe(r *registry) engine.Handler {
	return func(c *engine.Call) error {
		names := c.Args[1:]
		if len(names) == 0 {
			names = r.namesOf(c.Session)
		}
		if len(names) == 0 {
			h.confirm(c.Reply, c.Session, r, "unsubscribe", nil)
		}
		for _, name := range names {
			r.remove(c.Session, name)
			h.confirm(c.Reply, c.Session, r, "unsubscribe", &name)
		}
		return nil
	}
}

func (h *Hub) publish(c *engine.Call) error {
	message := Message{Channel: c.Args[1], Payload: c.Args[2], Sharded: c.Spec.Name == "spublish"}
	c.Reply.Int(h.Deliver(message))
	if h.Broadcast != nil {
		h.Broadcast(message)
	} else {
		c.Emit(engine.ToReplicas, c.Args...)
	}
	return nil
}

func (h *Hub) countPatterns(c *engine.Call) error {
	c.Reply.Int(len(h.patterns.sessions))
	return nil
}

func (r *registry) list(c *engine.Call) error {
	if len(c.Args) > 3 {
		return c.SubcommandError()
	}
	names := slices.Sorted(maps.Keys(r.sessions))
	if len(c.Args) == 3 {
		names = slices.DeleteFunc(names, func(name string) bool { return !glob.MatchUntil(c.Context(), c.Args[2], name) })
	}
	c.Reply.Strings(names...)
	return nil
}

func (r *registry) count(c *engine.Call) error {
	c.Reply.Array(2 * len(c.Args[2:]))
	for _, name := range c.Args[2:] {
		c.Reply.IntField(name, int64(len(r.sessions[name])))
	}
	return nil
}
