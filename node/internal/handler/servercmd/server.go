package servercmd

import (
	"fmt"
	"os"
	"runtime"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

func addServerInfo(e *engine.Engine) {
	random := e.Process.Random.Startup
	runID := fmt.Sprintf("%016x%016x%08x", random.Uint64(), random.Uint64(), random.Uint32())
	e.AddInfo("server", func(i *engine.Info) {
		uptime, modeField := (e.Now()-e.Started)/1000, "server_mode"
		if e.ServerName() == "Redis" {
			modeField = "redis_mode"
		}
		executable, _ := os.Executable()
		i.Text("redis_version", e.Config.Flavor.RedisRelease())
		i.Text("server_name", "valkey")
		i.Text("valkey_version", e.Config.Flavor.Release())
		i.Text("valkey_release_stage", "ga")
		i.Text("implementation", "shardlab")
		i.Text(modeField, e.Mode())
		i.Text("os", runtime.GOOS+" "+runtime.GOARCH)
		i.Int("arch_bits", strconv.IntSize)
		i.Int("process_id", os.Getpid())
		i.Text("process_supervised", "no")
		i.Text("run_id", runID)
		i.Int("tcp_port", e.Process.Port())
		i.Int64("server_time_usec", e.Process.KeyClock.Now().UnixMicro())
		i.Int64("uptime_in_seconds", uptime)
		i.Int64("uptime_in_days", uptime/(24*60*60))
		i.Int("hz", e.Config.Hz)
		i.Int("configured_hz", e.Config.Hz)
		i.Int("clients_hz", e.Config.Hz)
		i.Text("executable", executable)
		i.Text("config_file", e.Config.File)
		i.Int("io_threads_active", 0)
		i.Text("availability_zone", e.Config.AvailabilityZone)
	})
	e.AddInfo("cpu", func(i *engine.Info) {
		system, user := cpuTime()
		i.Linef("used_cpu_sys:%.6f", system.Seconds())
		i.Linef("used_cpu_user:%.6f", user.Seconds())
	})
	e.AddInfo("cluster", func(i *engine.Info) { i.Flag("cluster_enabled", e.Config.ClusterEnabled) })
	e.AddInfo("keyspace", func(i *engine.Info) {
		for number, keys := range e.Databases.All() {
			count := keys.Len()
			if e.Config.Flavor.Has(flavor.PushedMigration) { // Redis counts the keys of an import here.
				count = keys.Visible()
			}
			if count == 0 {
				continue
			}
			counts := fmt.Sprintf("keys=%d,expires=%d,avg_ttl=%d", count, keys.Volatile(), averageTTL(e, keys))
			for _, name := range []string{"subexpiry", "keys_with_volatile_items"} {
				if i.Flavor.HasInfoField(name) {
					counts += fmt.Sprintf(",%s=%d", name, keys.VolatileHashes())
				}
			}
			i.Text(fmt.Sprint("db", number), counts)
		}
	})
}

// averageTTL is an estimate from a sample, as it is on a real server.
func averageTTL(e *engine.Engine, keys *store.Keyspace) (ms int64) {
	samples := int64(min(keys.Volatile(), 50))
	for range samples {
		_, entry := keys.RandomVolatile(e.Process.Random.Reports)
		ms += max(entry.ExpireAt()-e.Now(), 0) / samples
	}
	return ms
}

func addClientInfo(e *engine.Engine) {
	e.AddInfo("clients", func(i *engine.Info) {
		var connected, tracking, subscribed, watching, input, output int
		count := func(n *int, holds bool) {
			if holds {
				*n++
			}
		}
		for _, s := range e.Sessions() {
			count(&connected, s.Kind != engine.Replica)
			count(&tracking, s.Tracking.On)
			count(&subscribed, s.Subscriptions.Any())
			count(&watching, s.Watching())
			input, output = max(input, s.InputLen()), max(output, s.OutputLen())
		}
		blocked := e.CountBlocked()
		i.Int("connected_clients", connected)
		i.Int("maxclients", e.Config.MaxClients)
		i.Int("client_recent_max_input_buffer", input)
		i.Int("client_recent_max_output_buffer", output)
		i.Int("blocked_clients", blocked.Clients)
		i.Int("tracking_clients", tracking)
		i.Int("pubsub_clients", subscribed)
		i.Int("watching_clients", watching)
		i.Int("clients_in_timeout_table", blocked.WithTimeout)
		i.Int("total_watched_keys", e.WatchedKeys())
		i.Int("total_blocking_keys", blocked.Keys)
		i.Int("total_blocking_keys_on_nokey", blocked.KeysWakingOnDelete)
		e.ReportPause(i)
	})
}
