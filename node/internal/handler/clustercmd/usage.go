package clustercmd

import (
	"errors"
	"maps"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// SlotStats adds up what each slot costs, while cluster-slot-stats-enabled is on.
type SlotStats struct {
	engine *engine.Engine
	bySlot map[int]usage
	// queuedBytes and queuedSlot are those of the commands that the running EXEC has run so far.
	queuedBytes int64
	queuedSlot  int
	// lastSlot is that of the latest command, whose effects are told of after it.
	lastSlot int
}

type usage struct {
	time              time.Duration
	bytesIn, bytesOut int64
}

// NewSlotStats starts to watch an engine's commands.
func NewSlotStats(e *engine.Engine, replicas Replicas) *SlotStats {
	s := &SlotStats{engine: e, bySlot: map[int]usage{}, queuedSlot: engine.NoSlot, lastSlot: engine.NoSlot}
	e.Hooks.AfterCommand.Add(s.countCommand)
	e.Hooks.Effects.Add(func(effects engine.Effects) {
		if e.Config.ClusterSlotStats.Has(config.SlotNetwork) && effects.Session != nil {
			s.add(s.lastSlot, usage{bytesOut: int64(len(effects.Stream) * replicas.OnlineReplicas(0))})
		}
	})
	e.Hooks.StatsReset.Add(func() { clear(s.bySlot) })
	e.OnConfigChange(func(before *config.Config) error {
		histograms, _ := before.Get("key-memory-histograms")
		if (e.Config.ClusterSlotStats &^ before.ClusterSlotStats).Has(config.SlotMemory) && histograms != "yes" {
			return errors.New("memory tracking cannot be enabled at runtime")
		}
		return nil
	})
	return s
}

// Forget drops the figures of slots that have changed hands.
func (s *SlotStats) Forget(slots slotset.Set) {
	maps.DeleteFunc(s.bySlot, func(n int, _ usage) bool { return slots.Contains(n) })
}

// CountShardMessage counts a message that some subscribers were sent.
func (s *SlotStats) CountShardMessage(channel, message string, receivers int) {
	if s.engine.Config.ClusterSlotStats.Has(config.SlotNetwork) {
		s.add(slot.Of(channel), usage{bytesOut: int64(receivers) * requestSize("smessage", channel, message)})
	}
}

func (s *SlotStats) countCommand(c *engine.Call) {
	if !c.Config.ClusterSlotStats.Has(config.SlotCPU | config.SlotNetwork) {
		return
	}
	if c.Outer != nil {
		if c.Outer.Spec.Name == "exec" {
			s.queuedBytes += requestSize(c.Args...)
			s.queuedSlot = max(s.queuedSlot, slotOf(c))
		}
		return
	}
	used := usage{time: c.Duration.Truncate(time.Microsecond), bytesIn: int64(c.RequestLen), bytesOut: int64(c.ReplyLen)}
	s.lastSlot = slotOf(c)
	if c.Spec.Name == "exec" {
		used.bytesIn += requestSize("MULTI") + s.queuedBytes
	}
	if c.Session.Kind == engine.Primary {
		used.bytesOut, s.lastSlot = 0, max(s.lastSlot, s.queuedSlot) // a primary is sent no replies
	}
	s.queuedBytes, s.queuedSlot = 0, engine.NoSlot
	s.add(s.lastSlot, used)
}

// slotOf also finds the slot of what a primary sends, which is never routed.
func slotOf(c *engine.Call) int {
	if c.Session.Kind == engine.Primary {
		if keys := c.Keys(); len(keys) > 0 {
			return slot.Of(c.Args[keys[0].Index])
		}
	}
	return c.Slot
}

func (s *SlotStats) add(n int, used usage) {
	if n != engine.NoSlot {
		sum := s.bySlot[n]
		s.bySlot[n] = usage{sum.time + used.time, sum.bytesIn + used.bytesIn, sum.bytesOut + used.bytesOut}
	}
}

func requestSize(args ...string) int64 { return int64(len(resp.AppendRequest(nil, args...))) }
