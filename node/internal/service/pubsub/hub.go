// Package pubsub has Pub/Sub: channels, patterns, shard channels and keyspace
// notifications.
package pubsub

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// Message is one published message.
type Message struct {
	Channel, Payload string
	// Sharded is set for SPUBLISH, which reaches only the channel's shard.
	Sharded bool
}

// Hub holds a node's subscriptions.
type Hub struct {
	// Broadcast carries a message to other nodes over the bus. It is nil with
	// cluster mode off, where messages reach replicas through replication.
	Broadcast func(Message)
	// ShardDelivered, if set, is told how many subscribers got each sharded message.
	ShardDelivered func(channel, payload string, receivers int)

	engine                     *engine.Engine
	channels, patterns, shards *registry
}

// New returns a node's hub, and binds the commands to it.
func New(e *engine.Engine) *Hub {
	h := &Hub{engine: e, channels: newRegistry(""), patterns: newRegistry("p"), shards: newRegistry("s")}
	h.register()
	e.Hooks.Notify, e.Hooks.NotifyFields = h.notify, h.notifyFields
	e.Hooks.SlotLost.Add(h.dropSlot)
	e.Hooks.SessionReset.Add(func(s *engine.Session) {
		for _, r := range []*registry{h.channels, h.patterns, h.shards} {
			for _, name := range r.namesOf(s) {
				r.remove(s, name)
			}
		}
		s.Subscriptions = engine.Subscriptions{}
	})
	e.AddInfo("stats", func(info *engine.Info) {
		info.Int("pubsub_channels", len(h.channels.sessions))
		info.Int("pubsub_patterns", len(h.patterns.sessions))
		info.Int("pubsubshard_channels", len(h.shards.sessions))
	})
	return h
}

// Deliver hands a message to this node's subscribers, and returns how many got it.
func (h *Hub) Deliver(m Message) (receivers int) {
	if m.Sharded {
		if receivers = h.shards.send(m.Channel, m.Channel, m.Payload); h.ShardDelivered != nil {
			h.ShardDelivered(m.Channel, m.Payload, receivers)
		}
		return receivers
	}
	receivers = h.channels.send(m.Channel, m.Channel, m.Payload)
	for pattern := range h.patterns.sessions {
		if glob.MatchUntil(h.engine.Process.Context(), pattern, m.Channel) {
			receivers += h.patterns.send(pattern, pattern, m.Channel, m.Payload)
		}
	}
	return receivers
}

// Subscriptions returns a session's channels, shard channels among them, and its patterns.
func (h *Hub) Subscriptions(s *engine.Session) (channels, patterns []string) {
	return append(h.channels.namesOf(s), h.shards.namesOf(s)...), h.patterns.namesOf(s)
}

// notify publishes on this node alone: keyspace notifications do not cross the bus.
func (h *Hub) notify(event, key string) {
	wanted, database := h.engine.Config.NotifyKeyspaceEvents, strconv.Itoa(h.engine.Database())
	if wanted.Has(config.NotifyKeyspace) {
		h.Deliver(Message{Channel: "__keyspace@" + database + "__:" + key, Payload: event})
	}
	if wanted.Has(config.NotifyKeyevent) {
		h.Deliver(Message{Channel: "__keyevent@" + database + "__:" + event, Payload: key})
	}
}

// dropSlot unsubscribes clients from the shard channels of a slot that has
// left, which is how they learn to look for it elsewhere.
func (h *Hub) dropSlot(lost int) {
	for channel, sessions := range h.shards.sessions {
		if slot.Of(channel) != lost {
			continue
		}
		for s := range sessions {
			h.shards.remove(s, channel)
			s.Push(func(w *resp.Writer) { h.confirm(w, s, h.shards, "unsubscribe", &channel) })
		}
	}
}

// confirm tells a session of a change to its subscriptions. name is nil if it had none to leave.
func (h *Hub) confirm(w *resp.Writer, s *engine.Session, r *registry, change string, name *string) {
	s.Subscriptions = engine.Subscriptions{
		Channels: len(h.channels.names[s]), Patterns: len(h.patterns.names[s]), Shards: len(h.shards.names[s]),
	}
	w.Push(3)
	w.Bulk(r.prefix + change)
	if name == nil {
		w.Null()
	} else {
		w.Bulk(*name)
	}
	if r == h.shards {
		w.Int(s.Subscriptions.Shards)
	} else {
		w.Int(s.Subscriptions.Channels + s.Subscriptions.Patterns)
	}
}
