// Package clustercmd has the CLUSTER command, and what INFO and DEBUG say and
// do about the cluster. It parses arguments and shapes replies: the rules are
// in package cluster.
package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	errDisabled resp.Error = "ERR This instance has cluster support disabled"
	errBadSlot  resp.Error = "ERR Invalid or out of range slot"
)

// Replicas are those that are connected to this node.
type Replicas interface {
	// OnlineReplicas counts those that have synced and run at least a version.
	OnlineReplicas(minMajorVersion int) int
	// AwaitReplicas answers a call once that many have applied it.
	AwaitReplicas(c *engine.Call, count int, timeoutMs int64, acked, timedOut engine.Handler) error
}

type commands struct {
	*clusternet.Driver
	replicas Replicas
	stats    *SlotStats
	order    order
}

// Register binds the commands of a node that is in cluster mode.
func Register(e *engine.Engine, d *clusternet.Driver, replicas Replicas, stats *SlotStats) {
	h := &commands{Driver: d, replicas: replicas, stats: stats, order: order(e.Process.Random.Startup.Uint64())}
	e.Handle(h.handlers())
	h.registerDebug(e)
	e.AddInfo("cluster_info", h.writeInfo)
	if e.Config.Flavor.Has(flavor.BusStatistics) {
		e.Hooks.StatsReset.Add(d.ResetStats)
	}
	e.AddInfo("clients", func(info *engine.Info) { info.Int("cluster_connections", 2*(len(d.State().Nodes())-1)) })
	e.AddInfo("memory", func(info *engine.Info) { info.Int("mem_cluster_links", d.TotalBacklog()) })
}

// RegisterDisabled binds them, on a node that is not, to the error that says so.
func RegisterDisabled(e *engine.Engine) {
	e.Handle(Disabled(new(commands).handlers()))
	e.AddInfo("clients", func(info *engine.Info) { info.Int("cluster_connections", 0) })
	e.AddInfo("memory", func(info *engine.Info) { info.Int("mem_cluster_links", 0) })
}

// Disabled has every one of some handlers say that cluster mode is off.
func Disabled(handlers map[string]engine.Handler) map[string]engine.Handler {
	for name := range handlers {
		handlers[name] = func(*engine.Call) error { return errDisabled }
	}
	return handlers
}

func (h *commands) handlers() map[string]engine.Handler {
	return map[string]engine.Handler{
		"cluster|addslots":              h.addSlots,
		"cluster|addslotsrange":         h.addSlotsRange,
		"cluster|bumpepoch":             h.bumpEpoch,
		"cluster|count-failure-reports": h.countFailureReports,
		"cluster|countkeysinslot":       countKeysInSlot,
		"cluster|delslots":              h.delSlots,
		"cluster|delslotsrange":         h.delSlotsRange,
		"cluster|failover":              h.failover,
		"cluster|flushslots":            h.flushSlots,
		"cluster|forget":                h.forget,
		"cluster|getkeysinslot":         getKeysInSlot,
		"cluster|info":                  h.info,
		"cluster|keyslot":               keySlot,
		"cluster|links":                 h.links,
		"cluster|meet":                  h.meet,
		"cluster|myid":                  h.myID,
		"cluster|myshardid":             h.myShardID,
		"cluster|nodes":                 h.nodes,
		"cluster|replicas":              h.listReplicas,
		"cluster|replicate":             h.replicate,
		"cluster|reset":                 h.reset,
		"cluster|saveconfig":            h.saveConfig,
		"cluster|set-config-epoch":      h.setConfigEpoch,
		"cluster|setslot":               h.setSlot,
		"cluster|shards":                h.shards,
		"cluster|slaves":                h.listReplicas,
		"cluster|slot-stats":            h.slotStats,
		"cluster|slots":                 h.slots,
		"clusterscan":                   h.scan,
	}
}

// answer replies OK, or with the state machine's refusal.
func answer(c *engine.Call, refusal error) error {
	if refusal != nil {
		return resp.Errorf("ERR %v", refusal)
	}
	c.Reply.OK()
	return nil
}

func (h *commands) nodeArg(c *engine.Call, i int) (*cluster.Node, error) {
	if n := h.State().Lookup(c.Args[i]); n != nil {
		return n, nil
	}
	return nil, resp.Errorf("ERR Unknown node %s", c.Args[i])
}

// SlotArg parses an argument as a slot.
func SlotArg(c *engine.Call, i int) (int, error) {
	n, ok := number.ParseInt(c.Args[i])
	if !ok || n < 0 || n >= slot.Count {
		return 0, errBadSlot
	}
	return int(n), nil
}
