package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

func (h *commands) info(c *engine.Call) error {
	info := engine.Info{Flavor: c.Config.Flavor}
	h.writeInfo(&info)
	c.Reply.Text(info.String())
	return nil
}

func (h *commands) writeInfo(info *engine.Info) {
	s, detailed := h.State(), info.Flavor.Has(flavor.BusStatistics)
	census, stats := s.Census(), s.Stats()
	info.Text("cluster_state", s.ClusterState())
	info.Int("cluster_slots_assigned", census.Assigned)
	info.Int("cluster_slots_ok", census.Assigned-census.Suspected-census.Failed)
	info.Int("cluster_slots_pfail", census.Suspected)
	info.Int("cluster_slots_fail", census.Failed)
	if detailed {
		failureCounts(info, s.Nodes())
	}
	info.Int("cluster_known_nodes", len(s.Nodes()))
	info.Int("cluster_size", census.Voters)
	info.Linef("cluster_current_epoch:%d", s.CurrentEpoch())
	info.Linef("cluster_my_epoch:%d", s.Myself().ConfigEpoch())
	frameCounts(info, "sent", stats.Sent)
	frameCounts(info, "received", stats.Received)
	if detailed {
		byteCounts(info, h.Traffic())
	}
	info.Int("total_cluster_links_buffer_limit_exceeded", h.Traffic().Overflows)
	h.MoreInfo.Tell(info)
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

func failureCounts(info *engine.Info, nodes []*cluster.Node) {
	count := func(flag bus.Flags, votersOnly bool) (count int) {
		for _, n := range nodes {
			if n.Is(flag) && (!votersOnly || n.Votes()) {
				count++
			}
		}
		return count
	}
	info.Int("cluster_nodes_pfail", count(bus.FlagPFail, false))
	info.Int("cluster_nodes_fail", count(bus.FlagFail, false))
	info.Int("cluster_voting_nodes_pfail", count(bus.FlagPFail, true))
	info.Int("cluster_voting_nodes_fail", count(bus.FlagFail, true))
}

func byteCounts(info *engine.Info, t clusternet.Traffic) {
	info.Int64("cluster_stats_bytes_sent", t.Sent.All)
	info.Int64("cluster_stats_bytes_received", t.Received.All)
	info.Int64("cluster_stats_pubsub_bytes_sent", t.Sent.PubSub)
	info.Int64("cluster_stats_pubsub_bytes_received", t.Received.PubSub)
	info.Int64("cluster_stats_module_bytes_sent", t.Sent.Module)
	info.Int64("cluster_stats_module_bytes_received", t.Received.Module)
}
