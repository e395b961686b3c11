package servercmd

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

func addStatsInfo(e *engine.Engine) {
	stats, traffic := &e.Stats, newMeter(e)
	e.AddInfo("stats", func(i *engine.Info) {
		i.Int64("total_connections_received", stats.Connections)
		i.Int64("total_commands_processed", stats.Commands)
		i.Int64("instantaneous_ops_per_sec", traffic.perSecond.commands)
		i.Int64("total_net_input_bytes", stats.BytesIn)
		i.Int64("total_net_output_bytes", stats.BytesOut)
		i.Linef("instantaneous_input_kbps:%.2f", float64(traffic.perSecond.in)/1024)
		i.Linef("instantaneous_output_kbps:%.2f", float64(traffic.perSecond.out)/1024)
		i.Int64("rejected_connections", stats.RejectedConnections)
		i.Int64("expired_subkeys", stats.ExpiredFields)
		i.Int64("expired_subkeys_active", stats.FieldsExpiredUnasked)
		i.Int64("expired_fields", stats.ExpiredFields)
		i.Int64("expired_keys", stats.Expired)
		i.Int64("expired_keys_active", stats.ExpiredActively)
		i.Int64("keyspace_hits", stats.Hits)
		i.Int64("keyspace_misses", stats.Misses)
		i.Int64("total_error_replies", stats.ErrorReplies)
		i.Int64("total_reads_processed", stats.Reads)
		i.Int64("total_writes_processed", stats.Writes)
		i.Int64("client_query_buffer_limit_disconnections", stats.QueryLimitDisconnections)
		i.Int64("client_output_buffer_limit_disconnections", stats.OutputLimitDisconnections)
		writeSlowTotals(i, stats)
	})
	e.AddInfo("commandstats", func(i *engine.Info) {
		for id, calls := range stats.ByCommand {
			if calls != (engine.CommandStats{}) {
				usec := calls.Time.Microseconds()
				i.Linef("cmdstat_%s:calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d%s",
					e.Table.All()[id].Name, calls.Calls, usec, float64(usec)/float64(max(calls.Calls, 1)), calls.Rejected, calls.Failed,
					slowFields(i, stats.Slow[id]))
			}
		}
	})
	e.AddInfo("errorstats", func(i *engine.Info) {
		safe := strings.NewReplacer("#", "_", ":", "_", "\r", "_", "\n", "_")
		for _, code := range slices.Sorted(maps.Keys(stats.Errors)) {
			i.Linef("errorstat_%s:count=%d", safe.Replace(code), stats.Errors[code])
		}
	})
}

func writeSlowTotals(i *engine.Info, stats *engine.Stats) {
	if !i.Flavor.HasInfoField("slowlog_commands_count") {
		return
	}
	var all engine.SlowCalls
	for _, slow := range stats.Slow {
		all = all.Plus(slow)
	}
	i.Int64("slowlog_commands_count", all.Count)
	i.Text("slowlog_commands_time_ms_max", milliseconds(all.Longest))
	i.Text("slowlog_commands_time_ms_sum", milliseconds(all.Sum))
}

func slowFields(i *engine.Info, slow engine.SlowCalls) string {
	if slow.Count == 0 || !i.Flavor.HasInfoField("slowlog_commands_count") {
		return ""
	}
	return fmt.Sprintf(",slowlog_count=%d,slowlog_time_ms_sum=%s,slowlog_time_ms_max=%s", slow.Count, milliseconds(slow.Sum), milliseconds(slow.Longest))
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.2f", d.Seconds()*1000) }

// meter turns counters into rates. Its timer runs only while there is traffic.
type meter struct {
	engine          *engine.Engine
	timer           *process.Timer
	last, perSecond counters
}

type counters struct{ commands, in, out int64 }

const meterPeriod = time.Second

func newMeter(e *engine.Engine) *meter {
	m := &meter{engine: e}
	m.timer = e.Process.NewTimer(e.Process.KeyClock, m.sample)
	e.AtTurnEnd(engine.Tidy, func() {
		if !m.timer.Pending() && (e.Stats.Commands != m.last.commands || m.perSecond != counters{}) {
			m.timer.Reset(meterPeriod)
		}
	})
	e.Hooks.StatsReset.Add(func() { m.last, m.perSecond = counters{}, counters{} })
	return m
}

func (m *meter) sample() {
	stats := &m.engine.Stats
	now := counters{stats.Commands, stats.BytesIn, stats.BytesOut}
	m.last, m.perSecond = now, counters{now.commands - m.last.commands, now.in - m.last.in, now.out - m.last.out}
}
