package config

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// These are the directives for which some versions have more choices.

// The highest values of stream-idmp-duration and stream-idmp-maxsize, which bound XCFGSET too.
const (
	MaxIdmpSeconds = 86400
	MaxIdmpSize    = 10000
)

func with(feature flavor.Feature) func(flavor.Flavor) bool {
	return func(f flavor.Flavor) bool { return f.Has(feature) }
}

// enumWithout is enum, less some of its values.
func enumWithout[T ~uint8](names []string, lacked ...T) kind[T] {
	return word(func(s string) (T, error) {
		var known []string
		for i, name := range names {
			if slices.Contains(lacked, T(i)) {
				continue
			}
			if known = append(known, name); strings.EqualFold(s, name) {
				return T(i), nil
			}
		}
		return 0, notOneOf(known)
	}, func(v T) string { return names[v] })
}

func evictionPolicy() *Directive {
	row := func(lacked ...EvictionPolicy) *Directive {
		return field("maxmemory-policy", "noeviction", enumWithout(evictionPolicies, lacked...), func(c *Config) *EvictionPolicy { return &c.MaxMemoryPolicy })
	}
	return row(VolatileLRM, AllKeysLRM).unless(with(flavor.EvictionByWrites), row())
}

func disklessLoad() *Directive {
	row := func(lacked ...DisklessLoad) *Directive {
		return field("repl-diskless-load", "disabled", enumWithout(disklessLoads, lacked...), func(c *Config) *DisklessLoad { return &c.ReplDisklessLoad }, NotWhileLoading)
	}
	return row(LoadAfterFlush).unless(with(flavor.FlushingLoad), row())
}

// SlotMetrics is a set of what CLUSTER SLOT-STATS gives beside the count of keys.
type SlotMetrics uint8

// The metrics.
const (
	SlotCPU SlotMetrics = 1 << iota
	SlotNetwork
	SlotMemory

	allSlotMetrics = SlotCPU | SlotNetwork | SlotMemory
)

// Has reports whether any of the metrics is in the set.
func (m SlotMetrics) Has(metrics SlotMetrics) bool { return m&metrics != 0 }

func slotStats() *Directive {
	row := func(k kind[SlotMetrics]) *Directive {
		return field("cluster-slot-stats-enabled", "no", k, func(c *Config) *SlotMetrics { return &c.ClusterSlotStats })
	}
	onOrOff := word(func(s string) (SlotMetrics, error) {
		if on, err := yesNo.parse(false, []string{s}); !on {
			return 0, err
		}
		return SlotCPU | SlotNetwork, nil
	}, func(m SlotMetrics) string { return yesNo.show(m != 0) })
	return row(onOrOff).unless(with(flavor.ChosenSlotMetrics), row(list(parseSlotMetrics, showSlotMetrics)))
}

var (
	slotMetricNames = []string{"no", "yes", "cpu", "net", "mem"}
	slotMetricSets  = []SlotMetrics{0, allSlotMetrics, SlotCPU, SlotNetwork, SlotMemory}
)

func parseSlotMetrics(words []string) (metrics SlotMetrics, err error) {
	if len(words) == 0 {
		return 0, notOneOf(slotMetricNames)
	}
	for _, w := range words {
		i := slices.Index(slotMetricNames, strings.ToLower(w))
		if i < 0 {
			return 0, notOneOf(slotMetricNames)
		}
		metrics |= slotMetricSets[i]
	}
	return metrics, nil
}

func showSlotMetrics(metrics SlotMetrics) string {
	var names []string
	for i, set := range slotMetricSets {
		if set == metrics {
			return slotMetricNames[i]
		} else if set != 0 && metrics&set == set {
			names = append(names, slotMetricNames[i])
		}
	}
	return strings.Join(names, " ")
}
