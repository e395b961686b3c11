package replication

import (
	"cmp"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

type stats struct {
	fullSyncs, partialAccepted, partialRefused int
	bytesIn, bytesOut                          int64
}

func (r *Replication) registerInfo() {
	r.engine.AddInfo("replication", r.info)
	r.engine.AddInfo("stats", func(i *engine.Info) {
		i.Int64("total_net_repl_input_bytes", r.stats.bytesIn)
		i.Int64("total_net_repl_output_bytes", r.stats.bytesOut)
		i.Int("sync_full", r.stats.fullSyncs)
		i.Int("sync_partial_ok", r.stats.partialAccepted)
		i.Int("sync_partial_err", r.stats.partialRefused)
	})
	r.engine.AddInfo("memory", func(i *engine.Info) {
		total := r.backlogLength()
		for _, rep := range r.replicas {
			total += int64(rep.session.OutputLen())
		}
		i.Int64("mem_replication_backlog", r.backlogLength())
		i.Int64("mem_total_replication_buffers", total)
	})
}

func (r *Replication) info(i *engine.Info) {
	now := r.now()
	if r.primary == nil {
		i.Text("role", "master")
	} else {
		i.Text("role", "slave")
		r.linkInfo(i, now)
	}
	r.replicasInfo(i, now)
	i.Text("master_failover_state", r.failover.state())
	i.Text("master_replid", r.record.ID)
	i.Text("master_replid2", cmp.Or(r.previous.ID, strings.Repeat("0", len(r.record.ID))))
	i.Int64("master_repl_offset", r.Offset())
	second, first := int64(-1), int64(0)
	if r.previous.ID != "" {
		second = r.previous.End + 1
	}
	if r.backlog != nil {
		first = r.record.Offset - int64(r.backlog.Len()) + 1
	}
	i.Int64("second_repl_offset", second)
	i.Flag("repl_backlog_active", r.backlog != nil)
	i.Int64("repl_backlog_size", r.config.ReplBacklogSize)
	i.Int64("repl_backlog_first_byte_offset", first)
	i.Int64("repl_backlog_histlen", r.backlogLength())
	if c := r.engine.Running(); c != nil && r.callers[c.Session] != nil && r.callers[c.Session].lineage {
		i.Flag(keepsAOFField, r.config.AppendOnly)
	}
}

func (r *Replication) backlogLength() int64 {
	if r.backlog == nil {
		return 0
	}
	return int64(r.backlog.Len())
}

func (r *Replication) linkInfo(i *engine.Info, now time.Time) {
	u := r.primary
	status, lastIO, read := "down", int64(-1), r.Offset()
	if u.phase == connected {
		status, lastIO, read = "up", secondsSince(u.lastHeard, now), read+int64(u.session.InputLen())
	}
	i.Text("master_host", u.endpoint.Host)
	i.Int("master_port", u.endpoint.Port)
	i.Text("master_link_status", status)
	i.Int64("master_last_io_seconds_ago", lastIO)
	i.Flag("master_sync_in_progress", u.phase == receivingData)
	i.Int64("slave_read_repl_offset", read)
	i.Int64("slave_repl_offset", r.Offset())
	i.Int("replicas_repl_buffer_size", 0) // of dual-channel replication
	i.Int("replicas_repl_buffer_peak", 0)
	if u.phase == receivingData {
		var percent float64
		if u.expected > 0 {
			percent = min(100*float64(u.received)/float64(u.expected), 100)
		}
		i.Int64("master_sync_total_bytes", u.expected)
		i.Int64("master_sync_read_bytes", u.received)
		i.Int64("master_sync_left_bytes", u.expected-u.received)
		i.Linef("master_sync_perc:%.2f", percent)
		i.Int64("master_sync_last_io_seconds_ago", secondsSince(u.lastHeard, now))
	}
	if u.phase != connected {
		i.Int64("master_link_down_since_seconds", secondsSince(u.downSince, now))
	}
	i.Int("slave_priority", r.config.ReplicaPriority)
	i.Flag("slave_read_only", r.config.ReplicaReadOnly)
	i.Flag("replica_announced", r.config.ReplicaAnnounced)
}

func (r *Replication) replicasInfo(i *engine.Info, now time.Time) {
	i.Int("connected_slaves", len(r.replicas))
	if r.requiresReplicas() {
		i.Int("min_slaves_good_slaves", r.goodReplicas())
	}
	for n, rep := range r.replicas {
		at, state, lag := rep.endpoint(), "wait_bgsave", int64(0)
		if rep.online() {
			state, lag = "online", secondsSince(rep.lastHeard, now)
		}
		i.Linef("slave%d:ip=%s,port=%d,state=%s,offset=%d,lag=%d,type=replica", n, at.Host, at.Port, state, rep.acked, lag)
	}
	i.Int("replicas_waiting_psync", 0) // of dual-channel replication
}

// secondsSince returns -1 for the zero time.
func secondsSince(then, now time.Time) int64 {
	if then.IsZero() {
		return -1
	}
	return int64(now.Sub(then) / time.Second)
}

func (r *Replication) role(c *engine.Call) error {
	out := c.Reply
	if u := r.primary; u != nil {
		offset := int64(-1)
		if u.phase == connected {
			offset = r.record.Offset
		}
		out.Array(5)
		out.Bulk("slave")
		out.Bulk(u.endpoint.Host)
		out.Int(u.endpoint.Port)
		out.Bulk(string(u.phase))
		out.Int64(offset)
		return nil
	}
	out.Array(3)
	out.Bulk("master")
	out.Int64(r.record.Offset)
	out.Array(r.OnlineReplicas(0))
	for _, rep := range r.replicas {
		if at := rep.endpoint(); rep.online() {
			out.Array(3)
			out.Bulk(at.Host)
			out.BulkInt(int64(at.Port))
			out.BulkInt(rep.acked)
		}
	}
	return nil
}
