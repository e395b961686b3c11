package clustercmd

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// slots is CLUSTER SLOTS: each range with its primary and its online replicas.
func (h *commands) slots(c *engine.Call) error {
	runs, viewer := h.Step().Runs(), h.Viewer(c.Session)
	c.Reply.Array(len(runs))
	for _, run := range runs {
		online := slices.DeleteFunc(slices.Clone(run.Owner.Replicas()), func(n *cluster.Node) bool { return !n.Online() })
		c.Reply.Array(3 + len(online))
		c.Reply.Int(run.Range[0])
		c.Reply.Int(run.Range[1])
		h.writeSlotsNode(c, run.Owner, viewer)
		for _, n := range online {
			h.writeSlotsNode(c, n, viewer)
		}
	}
	return nil
}

// writeSlotsNode writes the preferred endpoint, the port and the ID, and then
// the endpoints that were not preferred.
func (h *commands) writeSlotsNode(c *engine.Call, n *cluster.Node, viewer cluster.Viewer) {
	w, preferred := c.Reply, c.Config.ClusterPreferredEndpointType
	w.Array(4)
	if preferred == config.EndpointUnknown {
		w.Null()
	} else {
		w.Bulk(h.Endpoint(n, viewer))
	}
	w.Int(n.PortFor(viewer))
	w.Bulk(n.ID().String())

	var others []string
	if preferred != config.EndpointIP {
		others = append(others, "ip", n.IPFor(viewer))
	}
	if hostname := n.HostnameFor(viewer); preferred != config.EndpointHostname && hostname != "" {
		others = append(others, "hostname", hostname)
	}
	if zone := n.Names().Zone; zone != "" {
		others = append(others, "availability-zone", zone)
	}
	w.Map(len(others) / 2)
	for _, text := range others {
		w.Bulk(text)
	}
}

// shards is CLUSTER SHARDS.
func (h *commands) shards(c *engine.Call) error {
	w, shards, viewer := c.Reply, h.order.shards(h.Step()), h.Viewer(c.Session)
	w.Array(len(shards))
	for _, members := range shards {
		var slots slotset.Set
		for _, n := range members {
			slots = slots.Union(n.Slots())
		}
		start, fields := w.Len(), 2
		w.Bulk("slots")
		w.Array(2 * len(slots))
		for _, r := range slots {
			w.Int(r[0])
			w.Int(r[1])
		}
		w.Bulk("nodes")
		w.Array(len(members))
		// The primary comes first, as in a real cluster that has not failed over.
		for _, replicas := range []bool{false, true} {
			for _, n := range members {
				if n.IsReplica() == replicas {
					h.writeShardNode(c, n, viewer)
				}
			}
		}
		if c.Has(flavor.NamedShards) {
			w.Field("id", members[0].Shard().String())
			fields++
		}
		w.MapAt(start, fields)
	}
	return nil
}

func (h *commands) writeShardNode(c *engine.Call, n *cluster.Node, viewer cluster.Viewer) {
	w, address := c.Reply, n.Address()
	start, fields := w.Len(), 6
	w.Field("id", n.ID().String())
	if address.TCPPort != 0 {
		w.IntField("port", int64(n.PortFor(cluster.Viewer{Outside: viewer.Outside})))
		fields++
	}
	if address.TLSPort != 0 {
		w.IntField("tls-port", int64(n.PortFor(cluster.Viewer{TLS: true, Outside: viewer.Outside})))
		fields++
	}
	w.Field("ip", n.IPFor(viewer))
	w.Field("endpoint", h.Endpoint(n, viewer))
	if hostname := n.HostnameFor(viewer); hostname != "" {
		w.Field("hostname", hostname)
		fields++
	}
	role, health := "master", "online"
	if n.IsReplica() {
		role = "replica"
	}
	if n.Is(bus.FlagFail) {
		health = "fail"
	} else if !n.Online() {
		health = "loading"
	}
	w.Field("role", role)
	w.IntField("replication-offset", n.Offset())
	w.Field("health", health)
	if zone := n.Names().Zone; zone != "" {
		w.Field("availability-zone", zone)
		fields++
	}
	w.MapAt(start, fields)
}
