package config

import "github.com/shardlab/shardlab/node/internal/flavor"

// withoutEffect lists the directives that tune what only the C server has: its
// allocator, threads, forks and sockets. They are checked and remembered, so
// that real files load and tools that read them back keep working.
var withoutEffect = []*Directive{
	// The process.
	inert("always-show-logo", "no", yesNo, Immutable),
	inert("set-proc-title", "yes", yesNo, Immutable),
	inert("proc-title-template", "{title} {listen-addr} {server-mode}", text),
	inert("supervised", "no", enum[uint8]("upstart", "systemd", "auto", "no"), Immutable),
	inert("syslog-enabled", "no", yesNo, Immutable),
	inert("syslog-ident", "valkey", text, Immutable),
	inert("syslog-facility", "local0", enum[uint8]("user", "local0", "local1", "local2", "local3", "local4", "local5", "local6", "local7"), Immutable),
	inert("crash-log-enabled", "yes", yesNo),
	inert("crash-memcheck-enabled", "yes", yesNo),
	inert("hide-user-data-from-log", "yes", yesNo),
	inert("ignore-warnings", "", text),
	inert("locale-collate", "", text),
	inert("oom-score-adj", "no", enum[uint8]("no", "yes", "relative", "absolute")),
	inert("oom-score-adj-values", "0 200 800", oomScores),
	inert("dynamic-hz", "yes", yesNo),
	inert("enable-module-command", "no", enum[Permission](permissions...), Immutable),
	inert("enable-debug-assert", "no", yesNo, Immutable, Hidden),
	inert("use-exit-on-panic", "no", yesNo, Hidden),
	inert("watchdog-period", "0", count(0, maxInt), Hidden),
	inert("debug-context", "", text, Hidden),

	// Threads.
	inert("io-threads", "1", count(1, 128), Immutable).
		unless(func(f flavor.Flavor) bool { return f.Has(flavor.ResizableThreads) }, inert("io-threads", "1", count(1, 256))),
	inert("io-threads-always-active", "no", yesNo, Hidden),
	inert("min-io-threads-avoid-copy-reply", "7", count(0, maxInt), Hidden),
	inert("min-string-size-avoid-copy-reply", "16384", count(0, maxInt), Hidden),
	inert("min-string-size-avoid-copy-reply-threaded", "65536", count(0, maxInt), Hidden),
	inert("io-threads-do-reads", "yes", yesNo, Immutable),
	inert("events-per-io-thread", "2", count(0, maxInt)),
	inert("prefetch-batch-max-size", "16", count(0, 128)).
		unless(with(flavor.HiddenPrefetch), inert("prefetch-batch-max-size", "16", count(0, 128), Hidden)),
	inert("lookahead", "16", count(1, maxInt)),
	inert("server-cpulist server_cpulist", "", text, Immutable),
	inert("bio-cpulist bio_cpulist", "", text, Immutable),
	inert("aof-rewrite-cpulist aof_rewrite_cpulist", "", text, Immutable),
	inert("bgsave-cpulist bgsave_cpulist", "", text, Immutable),

	// Sockets.
	inert("tcp-backlog", "511", count(0, maxInt), Immutable),
	inert("tcp-keepalive", "300", count(0, maxInt)),
	inert("bind-source-addr", "", text),
	inert("socket-mark-id", "0", count(0, maxUint), Immutable),
	inert("unixsocketgroup", "", text, Immutable),
	inert("max-new-connections-per-cycle", "10", count(1, 1000)),
	inert("max-new-tls-connections-per-cycle", "1", count(1, 1000)),
	inert("mptcp", "no", yesNo, Immutable),
	inert("repl-mptcp", "no", yesNo, Immutable),
	inert("rdma-bind", "", addresses),
	inert("rdma-port", "0", port),
	inert("rdma-rx-size", "1048576", count(64<<10, 16<<20), Immutable),
	inert("rdma-completion-vector", "-1", count(-1, 1024), Immutable),

	// OpenSSL.
	inert("tls-ciphers", "", text),
	inert("tls-ciphersuites", "", text),
	inert("tls-prefer-server-ciphers", "no", yesNo),
	inert("tls-dh-params-file", "", text),
	inert("tls-session-caching", "yes", yesNo),
	inert("tls-session-cache-size", "20480", count(0, maxInt)),
	inert("tls-session-cache-timeout", "300", count(0, maxInt)),

	// The allocator and the tables.
	inert("activerehashing", "yes", yesNo),
	inert("activedefrag", "no", yesNo),
	inert("active-defrag-cycle-min", "1", count(1, 99)),
	inert("active-defrag-cycle-max", "25", count(1, 99)),
	inert("active-defrag-cycle-us", "500", count(0, 100000)),
	inert("active-defrag-threshold-lower", "10", count(0, 1000)),
	inert("active-defrag-threshold-upper", "100", count(0, 1000)),
	inert("active-defrag-ignore-bytes", "104857600", size(1, maxLong)),
	inert("active-defrag-max-scan-fields", "1000", count(1, maxLong)),
	inert("active-expire-effort", "1", count(1, 10)),
	inert("jemalloc-bg-thread", "yes", yesNo),
	inert("disable-thp", "yes", yesNo, Immutable),
	inert("lazyfree-lazy-user-del", "yes", yesNo),
	inert("lazyfree-lazy-user-flush", "yes", yesNo),
	inert("key-memory-histograms", "no", yesNo),
	inert("list-compress-depth", "0", count(0, maxInt)),
	inert("maxmemory-eviction-tenacity", "10", count(0, 100)),

	// Persistence.
	inert("rdb-del-sync-files", "no", yesNo),
	inert("rdb-save-incremental-fsync", "yes", yesNo),
	inert("aof-rewrite-incremental-fsync", "yes", yesNo),
	inert("no-appendfsync-on-rewrite", "no", yesNo),
	inert("aof-use-rdb-preamble", "yes", yesNo),
	inert("aof-timestamp-enabled", "no", yesNo),
	inert("aof-disable-auto-gc", "no", yesNo, Hidden),
	inert("sanitize-dump-payload", "no", enum[uint8]("no", "yes", "clients")),

	// Replication.
	inert("repl-disable-tcp-nodelay", "no", yesNo),
	inert("dual-channel-replication-enabled", "no", yesNo),
	inert("replica-lazy-flush slave-lazy-flush", "yes", yesNo),
	inert("replica-ignore-disk-write-errors", "no", yesNo),
	inert("propagation-error-behavior", "ignore", enum[uint8]("ignore", "panic", "panic-on-replicas")),
	inert("repl-rdb-channel", "yes", yesNo, Hidden),
	inert("replica-full-sync-buffer-limit", "0", size(0, maxLong)),

	// What is not built.
	inert("array-slice-size", "4096", count(256, 65536)),
	inert("array-sparse-kmax", "10", count(0, 256)),
	inert("array-sparse-kmin", "5", count(0, 256)),
	inert("vset-force-single-threaded-execution", "no", yesNo),
	inert("cluster-compatibility-sample-ratio", "0", count(0, 100)),
}

// retired are directives of older servers that a file may still hold.
var retired = []string{"list-max-ziplist-entries", "list-max-ziplist-value", "lua-replicate-commands"}
