package memory

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

// ReportSize adds a size to INFO, in bytes and in larger units.
func ReportSize(i *engine.Info, name string, bytes int64) {
	i.Int64(name, bytes)
	i.Text(name+"_human", human(bytes))
}

func (a *accountant) info(i *engine.Info) {
	cfg, used := a.engine.Config, a.used()
	peak := max(a.peak, used)
	ReportSize(i, "used_memory", int64(used))
	ReportSize(i, "used_memory_rss", processMemory())
	ReportSize(i, "used_memory_peak", int64(peak))
	i.Int64("used_memory_peak_time", a.peakAt/1000)
	i.Linef("used_memory_peak_perc:%.2f%%", percent(used, peak))
	i.Int("used_memory_overhead", baseline)
	i.Int("used_memory_startup", baseline)
	i.Int("used_memory_dataset", used-baseline)
	ReportSize(i, "maxmemory", cfg.MaxMemory)
	i.Text("maxmemory_policy", cfg.MaxMemoryPolicy.String())
	replicas, clients := a.sessionMemory()
	i.Int("mem_not_counted_for_evict", replicas+clients)
	i.Int("mem_clients_slaves", replicas)
	i.Int("mem_clients_normal", clients)
	i.Text("mem_allocator", "go")
	i.Int("lazyfree_pending_objects", 0) // the garbage collector frees every value
}

func (a *accountant) sessionMemory() (replicas, clients int) {
	for _, s := range a.engine.Sessions() {
		if s.Kind == engine.Replica {
			replicas += s.Memory()
		} else {
			clients += s.Memory()
		}
	}
	return replicas, clients
}

func (a *accountant) stats(c *engine.Call) error {
	used, keys := a.used(), c.Databases().Len()
	peak, dataset := max(a.peak, used), used-baseline
	replicas, clients := a.sessionMemory()
	figures := []struct {
		name  string
		value int
	}{
		{"peak.allocated", peak}, {"total.allocated", used}, {"startup.allocated", baseline},
		{"clients.slaves", replicas}, {"clients.normal", clients}, {"overhead.total", baseline},
		{"keys.count", keys}, {"keys.bytes-per-key", dataset / max(keys, 1)}, {"dataset.bytes", dataset},
	}
	c.Reply.Map(len(figures) + 2)
	for _, figure := range figures {
		c.Reply.IntField(figure.name, int64(figure.value))
	}
	c.Reply.Bulk("dataset.percentage")
	c.Reply.Double(percent(dataset, used))
	c.Reply.Bulk("peak.percentage")
	c.Reply.Double(percent(used, peak))
	return nil
}

func (a *accountant) doctor(c *engine.Call) error {
	used, limit := int64(a.used()), c.Config.MaxMemory
	report := fmt.Sprintf("This node uses about %s, and used %s at its peak.\n", human(used), human(max(int64(a.peak), used)))
	if limit > 0 && used > limit/10*9 {
		report += fmt.Sprintf("That is near or past its maxmemory of %s, and its policy is %s.\n", human(limit), c.Config.MaxMemoryPolicy)
	}
	c.Reply.Text(report)
	return nil
}

func mallocStats(c *engine.Call) error {
	c.Reply.Text("Stats not supported for the current allocator")
	return nil
}

func purge(c *engine.Call) error {
	debug.FreeOSMemory()
	c.Reply.OK()
	return nil
}

// processMemory is what the Go runtime holds for the whole process.
func processMemory() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

func human(bytes int64) string {
	if bytes < 1024 {
		return fmt.Sprintf("%dB", bytes)
	}
	size, units := float64(bytes)/1024, "KMGTP"
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%.2f%c", size, units[0])
}
