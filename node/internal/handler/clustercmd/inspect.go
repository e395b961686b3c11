package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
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

func (h *commands) info(c *engine.Call) error {
	s := h.State()
	census, stats := s.Census(), s.Stats()
	var info engine.Info
	info.Text("cluster_state", s.ClusterState())
	info.Int("cluster_slots_assigned", census.Assigned)
	info.Int("cluster_slots_ok", census.Assigned-census.Suspected-census.Failed)
	info.Int("cluster_slots_pfail", census.Suspected)
	info.Int("cluster_slots_fail", census.Failed)
	info.Int("cluster_known_nodes", len(s.Nodes()))
	info.Int("cluster_size", census.Voters)
	info.Linef("cluster_current_epoch:%d", s.CurrentEpoch())
	info.Linef("cluster_my_epoch:%d", s.Myself().ConfigEpoch())
	frameCounts(&info, "sent", stats.Sent)
	frameCounts(&info, "received", stats.Received)
	info.Int("total_cluster_links_buffer_limit_exceeded", h.Overflows())
	c.Reply.Text(info.String())
	return nil
}

func frameCounts(info *engine.Info, direction string, counts [bus.TypeCount]uint64) {
	var total uint64
	for kind, count := range counts {
		if total += count; count > 0 {
			info.Linef("cluster_stats_messages_%s_%s:%d", statName(bus.Type(kind)), direction, count)
		}
	}
	info.Linef("cluster_stats_messages_%s:%d", direction, total)
}

func statName(kind bus.Type) string {
	switch kind {
	case bus.AuthRequest:
		return "auth-req"
	case bus.PublishShard:
		return "publishshard"
	default:
		return kind.String()
	}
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
