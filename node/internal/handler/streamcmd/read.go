package streamcmd

import (
	"iter"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func read(c *engine.Call) error {
	req, err := parseRead(c)
	if err != nil {
		return err
	}
	sources := make([]source, len(req.keys))
	for i, key := range req.keys {
		if sources[i], err = req.source(c, key, req.ids[i]); err != nil {
			return err
		}
	}

	start, served, effects := c.Reply.Len(), 0, &budget{}
	for _, src := range sources {
		if c.Reply.Full() || effects.spent() { // a key may be named many times over
			break
		}
		if req.grouped && req.serveGroup(c, src, effects) || !req.grouped && req.serve(c, src) {
			served++
		}
	}
	switch {
	case served > 0 && c.Reply.RESP3:
		c.Reply.MapAt(start, served)
	case served > 0:
		c.Reply.ArrayAt(start, served)
	case req.blocks:
		return req.block(c, sources)
	default:
		c.Reply.NullArray()
	}
	return nil
}

func (req *readRequest) block(c *engine.Call, sources []source) error {
	for i, id := range req.ids {
		if id == "$" { // on the next attempt it would mean a later entry
			req.ids[i] = sources[i].after.String()
		}
	}
	return c.Block(engine.KeyWait{
		Keys: req.keys, Type: store.TypeStream, WakeOnDelete: req.grouped, Timeout: req.timeout,
		RetryIn: req.untilClaimable(sources, c.Now()),
	})
}

// serve writes a stream's part of the reply, and reports whether it has one.
func (req *readRequest) serve(c *engine.Call, src source) bool {
	entries := entriesAfter(src.stream, src.after)
	if entries == nil {
		return false
	}
	writeKey(c.Reply, src.key)
	writeEach(c.Reply, entries, req.count, writeEntry)
	return true
}

// serveGroup is serve for a consumer.
func (req *readRequest) serveGroup(c *engine.Call, src source, effects *budget) bool {
	v := beginVisit(c, src.key, src.group, req.consumer, effects)
	defer v.end()
	if src.after != undelivered {
		v.meet()
		from, _ := src.after.Next()
		writeKey(c.Reply, src.key)
		writeEach(c.Reply, within(effects, v.consumer.Pending.From(from)), req.count, func(w *resp.Writer, delivery *store.Delivery) {
			v.redeliver(w, src.stream, delivery)
		})
		return true
	}
	idle, entries := req.claimable(src, c.Now()), entriesAfter(src.stream, src.group.LastID)
	if entries == nil && idle == nil {
		return false
	}
	v.meet()
	writeKey(c.Reply, src.key)
	start := c.Reply.Len()
	n := v.claimAll(src.stream, idle)
	if entries != nil {
		for entry := range within(effects, entries) {
			if n > 0 && (int64(n) == req.count || c.Reply.Full()) {
				break
			}
			req.deliverNew(v, entry)
			n++
		}
	}
	c.Reply.ArrayAt(start, n)
	return true
}

func (req *readRequest) deliverNew(v *visit, entry store.StreamEntry) {
	c := v.call
	if v.group.Advance(entry.ID, c.Config.Flavor); !req.noAck {
		v.deliver(entry.ID, c.Now(), 1)
	}
	if req.claims {
		writeClaimed(c.Reply, entry, 0, 0)
	} else {
		writeEntry(c.Reply, entry)
	}
}

// redeliver writes an entry of the consumer's history. One that has been deleted has no fields.
func (v *visit) redeliver(w *resp.Writer, s *store.Stream, delivery *store.Delivery) {
	entry, exists := s.Get(delivery.ID)
	if !exists {
		w.Array(2)
		writeID(w, delivery.ID)
		w.NullArray()
		return
	}
	v.group.Redeliver(delivery, v.call.Now(), v.oneMore(delivery.Count))
	v.propagate(delivery)
	writeEntry(w, entry)
}

// entriesAfter returns nil if there are none.
func entriesAfter(s *store.Stream, id store.StreamID) iter.Seq[store.StreamEntry] {
	if s == nil {
		return nil
	}
	if top, _ := s.Edge(store.Tail); !id.Before(top.ID) {
		return nil
	}
	from, _ := id.Next()
	return s.Range(from, store.MaxStreamID(), store.Head)
}

func writeKey(w *resp.Writer, key string) {
	if !w.RESP3 {
		w.Array(2)
	}
	w.Bulk(key)
}
