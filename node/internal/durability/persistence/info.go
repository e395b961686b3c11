package persistence

import (
	"cmp"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

func (p *Persistence) info(i *engine.Info) {
	var saving *job
	if s := p.saves.running; s != nil {
		saving = &s.job
	}
	rewriting := p.rewriting()
	var written, total int
	if j := cmp.Or(saving, rewriting); j != nil && j.data != nil {
		written, total = j.data.Visited, j.data.Keys
	}
	i.Flag("loading", p.engine.Loading)
	i.Flag("async_loading", p.engine.LoadingAside)
	zeros(i, "current_cow_peak", "current_cow_size", "current_cow_size_age") // nothing forks
	i.Linef("current_fork_perc:%.2f", 100*float64(written)/float64(max(total, 1)))
	i.Int("current_save_keys_processed", written)
	i.Int("current_save_keys_total", total)

	i.Int64("rdb_changes_since_last_save", p.unsavedChanges())
	i.Flag("rdb_bgsave_in_progress", saving != nil)
	i.Int64("rdb_last_save_time", p.saves.last.Unix())
	i.Text("rdb_last_bgsave_status", status(p.saves.err))
	i.Int64("rdb_last_bgsave_time_sec", seconds(p.saves.began, p.saves.ended))
	i.Int64("rdb_current_bgsave_time_sec", p.age(saving))
	i.Int("rdb_saves", p.saves.count)
	zeros(i, "rdb_last_cow_size", "rdb_last_load_keys_expired")
	i.Int("rdb_last_load_keys_loaded", p.keysLoaded)

	if p.opening != nil {
		defer p.opening.info(i, p.now())
	}
	i.Flag("aof_enabled", p.config.AppendOnly)
	i.Flag("aof_rewrite_in_progress", rewriting != nil)
	i.Flag("aof_rewrite_scheduled", p.rewrites.scheduled)
	i.Int64("aof_last_rewrite_time_sec", seconds(p.rewrites.began, p.rewrites.ended))
	i.Int64("aof_current_rewrite_time_sec", p.age(rewriting))
	i.Text("aof_last_bgrewrite_status", status(p.rewrites.err))
	i.Int("aof_rewrites", p.rewrites.count)
	i.Int("aof_rewrites_consecutive_failures", p.rewrites.failures)
	i.Text("aof_last_write_status", status(p.aofError()))
	zeros(i, "aof_last_cow_size", "module_fork_in_progress", "module_fork_last_cow_size")
	if p.config.AppendOnly {
		log := cmp.Or(p.log, &appender{})
		i.Int64("aof_current_size", p.closedSize+log.size)
		i.Int64("aof_base_size", p.baseSize)
		i.Flag("aof_pending_rewrite", p.rewrites.scheduled)
		i.Int("aof_buffer_length", len(log.pending))
		i.Flag("aof_pending_bio_fsync", log.syncing)
		zeros(i, "aof_delayed_fsync") // a write never waits for one
	}
}

func zeros(i *engine.Info, names ...string) {
	for _, name := range names {
		i.Int(name, 0)
	}
}

func status(err error) string {
	if err != nil {
		return "err"
	}
	return "ok"
}

func (p *Persistence) age(j *job) int64 {
	if j == nil {
		return -1
	}
	return seconds(j.began, p.now())
}

func seconds(from, to time.Time) int64 {
	if from.IsZero() {
		return -1
	}
	return int64(to.Sub(from) / time.Second)
}
