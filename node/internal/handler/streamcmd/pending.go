package streamcmd

import (
	"cmp"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func ack(c *engine.Call) error {
	_, group, err := consume(c, c.Args[1], c.Args[2])
	if group == nil {
		c.Reply.Int(0)
		return err
	}
	acknowledged, err := countSuccesses(c.Args[3:], group.Acknowledge)
	if acknowledged > 0 {
		c.Dirty()
	}
	c.Reply.Int(acknowledged)
	return err
}

type pendingQuery struct {
	minIdle   int64
	low, high store.StreamID
	count     int64
	consumer  []string // its name, if one is given
}

func parsePendingQuery(c *engine.Call) (q pendingQuery, err error) {
	if len(c.Args) < 6 || len(c.Args) > 9 {
		return q, resp.ErrSyntax
	}
	i := 3
	if c.Is(i, "idle") {
		if q.minIdle, err = c.Int(i + 1); err != nil || len(c.Args) < 8 {
			return q, cmp.Or[error](err, resp.ErrSyntax)
		}
		i += 2
	}
	if q.count, err = c.Int(i + 2); err == nil {
		q.low, q.high, err = parseRange(c.Args[i], c.Args[i+1])
	}
	q.consumer = c.Args[i+3:]
	return q, err
}

func pending(c *engine.Call) (err error) {
	var query pendingQuery
	summary := len(c.Args) == 3
	if !summary {
		if query, err = parsePendingQuery(c); err != nil {
			return err
		}
	}
	s, err := readStream(c, c.Args[1])
	if s == nil || s.Group(c.Args[2]) == nil {
		return cmp.Or[error](err, noKeyOrGroup(c.Args[1], c.Args[2]))
	}
	if group := s.Group(c.Args[2]); summary {
		writePendingSummary(c.Reply, group)
	} else {
		query.answer(c.Reply, group, c.Now())
	}
	return nil
}

func (q pendingQuery) answer(w *resp.Writer, group *store.Group, now int64) {
	list := group.Pending
	if len(q.consumer) > 0 {
		consumer := group.Consumer(q.consumer[0])
		if consumer == nil {
			w.Array(0)
			return
		}
		list = consumer.Pending
	}
	start, n := w.Len(), 0
	for delivery := range list.From(q.low) {
		if int64(n) >= q.count || q.high.Before(delivery.ID) || w.Full() {
			break
		}
		switch idle := now - delivery.At; {
		case delivery.Consumer == nil:
			writeDelivery(w, delivery, -1)
		case q.minIdle == 0 || idle >= q.minIdle:
			writeDelivery(w, delivery, max(idle, 0))
		default:
			continue
		}
		n++
	}
	w.ArrayAt(start, n)
}

// writeDelivery takes the time to show, which is an age for XPENDING and a date for XINFO.
func writeDelivery(w *resp.Writer, delivery *store.Delivery, millis int64) {
	w.Array(4)
	writeID(w, delivery.ID)
	w.Bulk(delivery.ConsumerName())
	w.Int64(millis)
	w.Int64(delivery.Count)
}

func writePendingSummary(w *resp.Writer, group *store.Group) {
	w.Array(4)
	w.Int(group.Pending.Len())
	if group.Pending.Len() == 0 {
		w.Null()
		w.Null()
		w.NullArray()
		return
	}
	writeID(w, group.Pending.Edge(store.Head).ID)
	writeID(w, group.Pending.Edge(store.Tail).ID)
	start, n := w.Len(), 0
	for consumer := range group.Consumers() {
		if held := consumer.Pending.Len(); held > 0 {
			w.Strings(consumer.Name, strconv.Itoa(held))
			n++
		}
	}
	w.ArrayAt(start, n)
}
