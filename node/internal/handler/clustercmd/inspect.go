package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (h *commands) myID(c *engine.Call) error {
	c.Reply.Bulk(h.State().Myself().ID().String())
	return nil
}

func (h *commands) myShardID(c *engine.Call) error {
	c.Reply.Bulk(h.State().Myself().Shard().String())
	return nil
}

func (h *commands) nodes(c *engine.Call) error {
	s, viewer := h.State(), h.Viewer(c.Session)
	var text []byte
	for _, n := range h.order.nodes(s) {
		text = append(s.AppendNode(text, n, viewer), '\n')
	}
	c.Reply.Text(string(text))
	return nil
}

func (h *commands) listReplicas(c *engine.Call) error {
	primary, err := h.nodeArg(c, 2)
	if err != nil {
		return err
	}
	if primary.IsReplica() {
		return resp.Error("ERR The specified node is not a master")
	}
	c.Reply.Array(len(primary.Replicas()))
	for _, n := range primary.Replicas() {
		c.Reply.BulkBytes(h.State().AppendNode(nil, n, h.Viewer(c.Session)))
	}
	return nil
}

func (h *commands) countFailureReports(c *engine.Call) error {
	n, err := h.nodeArg(c, 2)
	if err == nil {
		c.Reply.Int(h.Step().FailureReports(n))
	}
	return err
}

func (h *commands) links(c *engine.Call) error {
	w := c.Reply
	start, count := w.Len(), 0
	for _, n := range h.order.nodes(h.State()) {
		for _, link := range n.Links() {
			direction, events := "to", ""
			if link.Inbound {
				direction = "from"
			}
			queued, up := h.Backlog(link.ID)
			if up {
				events = "r"
			}
			if queued > 0 {
				events += "w"
			}
			w.Map(6)
			w.Field("direction", direction)
			w.Field("node", n.ID().String())
			w.IntField("create-time", link.CreatedAt)
			w.Field("events", events)
			w.IntField("send-buffer-allocated", int64(queued))
			w.IntField("send-buffer-used", int64(queued))
			count++
		}
	}
	w.ArrayAt(start, count)
	return nil
}
