package clustercmd

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// metric is a figure that CLUSTER SLOT-STATS gives for each slot.
type metric struct {
	name string
	of   func(slot int) int64
}

func (h *commands) metrics(c *engine.Call) []metric {
	enabled := c.Config.ClusterSlotStats
	all := []metric{{"key-count", func(n int) int64 { return int64(c.Databases().SlotLen(n)) }}}
	if enabled.Has(config.SlotMemory) {
		all = append(all, metric{"memory-bytes", func(n int) int64 { return slotBytes(c, n) }})
	}
	if enabled.Has(config.SlotCPU) {
		all = append(all, metric{"cpu-usec", func(n int) int64 { return h.stats.bySlot[n].time.Microseconds() }})
	}
	if enabled.Has(config.SlotNetwork) {
		all = append(all,
			metric{"network-bytes-in", func(n int) int64 { return h.stats.bySlot[n].bytesIn }},
			metric{"network-bytes-out", func(n int) int64 { return h.stats.bySlot[n].bytesOut }})
	}
	return all
}

// slotBytes is the sum of what MEMORY USAGE gives for a slot's keys.
func slotBytes(c *engine.Call, n int) (bytes int64) {
	for _, keys := range c.Databases().All() {
		for key, entry := range keys.Slot(n) {
			bytes += int64(len(key) + entry.Size())
		}
	}
	return bytes
}

// slotStats is CLUSTER SLOT-STATS SLOTSRANGE first last, and
// CLUSTER SLOT-STATS ORDERBY metric [LIMIT n] [ASC|DESC].
func (h *commands) slotStats(c *engine.Call) (err error) {
	served, metrics := h.State().Myself().Leader().Slots(), h.metrics(c)
	var slots []int
	switch {
	case c.Is(2, "slotsrange") && len(c.Args) == 5:
		slots, err = slotsInRange(c, served)
	case c.Is(2, "orderby"):
		slots, err = slotsInOrder(c, served, metrics)
	default:
		err = c.SubcommandError()
	}
	if err != nil {
		return err
	}
	c.Reply.Array(len(slots))
	for _, n := range slots {
		c.Reply.Array(2)
		c.Reply.Int(n)
		c.Reply.Map(len(metrics))
		for _, m := range metrics {
			c.Reply.IntField(m.name, m.of(n))
		}
	}
	return nil
}

func slotsInRange(c *engine.Call, served slotset.Set) ([]int, error) {
	first, errFirst := SlotArg(c, 3)
	last, errLast := SlotArg(c, 4)
	if err := cmp.Or(errFirst, errLast); err != nil {
		return nil, err
	}
	if first > last {
		return nil, resp.Errorf("ERR Start slot number %d is greater than end slot number %d", first, last)
	}
	return slices.Collect(served.Intersect(slotset.Set{{first, last}}).All()), nil
}

func slotsInOrder(c *engine.Call, served slotset.Set, metrics []metric) ([]int, error) {
	at := slices.IndexFunc(metrics, func(m metric) bool { return strings.EqualFold(m.name, c.Args[3]) })
	if at < 0 {
		return nil, resp.Error("ERR Unrecognized sort metric for ORDERBY.")
	}
	limit, direction := int64(slot.Count), -1
	var limits, directions int
	for i := 4; i < len(c.Args); i++ {
		switch {
		case c.Is(i, "limit") && i+1 < len(c.Args):
			i, limits = i+1, limits+1
			var ok bool
			if limit, ok = number.ParseInt(c.Args[i]); !ok || limit < 1 || limit > slot.Count {
				return nil, resp.Error("ERR Limit has to lie in between 1 and 16384 (maximum number of slots).")
			}
		case c.Is(i, "asc"):
			direction, directions = 1, directions+1
		case c.Is(i, "desc"):
			direction, directions = -1, directions+1
		default:
			return nil, resp.ErrSyntax
		}
		if limits > 1 || directions > 1 {
			return nil, resp.Error("ERR Multiple filters of the same type are disallowed.")
		}
	}
	figures := make([]int64, slot.Count)
	for n := range served.All() {
		figures[n] = metrics[at].of(n)
	}
	slots := slices.SortedStableFunc(served.All(), func(a, b int) int { return direction * cmp.Compare(figures[a], figures[b]) })
	return slots[:min(len(slots), int(limit))], nil
}
