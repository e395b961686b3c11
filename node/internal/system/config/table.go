package config

import (
	"io/fs"
	"net/netip"
	"time"
)

// effective lists the directives that have an effect: the name and any older
// one, the default, the kind of value, and the field that holds it.
var effective = []*Directive{
	// The process.
	field("daemonize", "no", yesNo, func(c *Config) *bool { return &c.Daemonize }, Immutable),
	field("pidfile", "", text, func(c *Config) *string { return &c.PidFile }, Immutable),
	field("logfile", "", text, func(c *Config) *string { return &c.LogFile }, Immutable),
	field("loglevel", "notice", enum[LogLevel](logLevels...), func(c *Config) *LogLevel { return &c.LogLevel }),
	field("shutdown-timeout", "10", duration(time.Second, 0, maxInt), func(c *Config) *time.Duration { return &c.ShutdownTimeout }),
	field("shutdown-on-sigint", "default", shutdownOptions, func(c *Config) *ShutdownFlags { return &c.ShutdownOnSigint }),
	field("shutdown-on-sigterm", "default", shutdownOptions, func(c *Config) *ShutdownFlags { return &c.ShutdownOnSigterm }),
	field("databases", "16", count(1, maxInt), func(c *Config) *int { return &c.Databases }, Immutable),
	field("availability-zone", "", text, func(c *Config) *string { return &c.AvailabilityZone }),
	field("extended-redis-compatibility", "no", yesNo, func(c *Config) *bool { return &c.ExtendedRedisCompatibility }),
	field("hz", "10", frequency, func(c *Config) *int { return &c.Hz }),

	// Clients.
	field("bind", "* -::*", addresses, func(c *Config) *[]string { return &c.Bind }),
	field("port", "6379", port, func(c *Config) *int { return &c.Port }),
	field("unixsocket", "", text, func(c *Config) *string { return &c.UnixSocket }, Immutable),
	field("unixsocketperm", "0", fileMode, func(c *Config) *fs.FileMode { return &c.UnixSocketPerm }, Immutable),
	field("timeout", "0", duration(time.Second, 0, maxInt), func(c *Config) *time.Duration { return &c.Timeout }),
	field("maxclients", "10000", count(1, maxUint), func(c *Config) *int { return &c.MaxClients }),
	field("proto-max-bulk-len", "512mb", size(1<<20, maxLong), func(c *Config) *int64 { return &c.ProtoMaxBulkLen }),
	field("client-query-buffer-limit", "1gb", size(1<<20, maxLong), func(c *Config) *int64 { return &c.ClientQueryBufferLimit }),
	field("client-output-buffer-limit", "normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60", bufferLimits, func(c *Config) *OutputBufferLimits { return &c.ClientOutputBufferLimit }),
	field("tracking-table-max-keys", "1000000", count(0, maxLong), func(c *Config) *int { return &c.TrackingTableMaxKeys }),
	field("notify-keyspace-events", "", keyspaceEvents, func(c *Config) *KeyspaceEvents { return &c.NotifyKeyspaceEvents }),
	field("busy-reply-threshold lua-time-limit", "5000", duration(time.Millisecond, 0, maxLong), func(c *Config) *time.Duration { return &c.BusyReplyThreshold }),

	// Security.
	field("protected-mode", "yes", yesNo, func(c *Config) *bool { return &c.ProtectedMode }),
	field("requirepass", "", text, func(c *Config) *string { return &c.RequirePass }, Sensitive),
	field("aclfile", "", text, func(c *Config) *string { return &c.ACLFile }, Immutable),
	field("acllog-max-len", "128", count(0, maxLong), func(c *Config) *int { return &c.ACLLogMaxLen }),
	field("acl-pubsub-default", "resetchannels", enum[ChannelDefault](channelDefaults...), func(c *Config) *ChannelDefault { return &c.ACLPubSubDefault }),
	field("enable-debug-command", "no", enum[Permission](permissions...), func(c *Config) *Permission { return &c.EnableDebugCommand }, Immutable),
	field("enable-protected-configs", "no", enum[Permission](permissions...), func(c *Config) *Permission { return &c.EnableProtectedConfigs }, Immutable),

	// TLS.
	field("tls-port", "0", port, func(c *Config) *int { return &c.TLSPort }),
	field("tls-cluster", "no", yesNo, func(c *Config) *bool { return &c.TLSCluster }),
	field("tls-replication", "no", yesNo, func(c *Config) *bool { return &c.TLSReplication }),
	field("tls-auth-clients", "yes", enum[TLSAuth](tlsAuths...), func(c *Config) *TLSAuth { return &c.TLSAuthClients }),
	field("tls-cert-file", "", text, func(c *Config) *string { return &c.TLSCertFile }),
	field("tls-key-file", "", text, func(c *Config) *string { return &c.TLSKeyFile }),
	field("tls-key-file-pass", "", text, func(c *Config) *string { return &c.TLSKeyPass }, Sensitive),
	field("tls-client-cert-file", "", text, func(c *Config) *string { return &c.TLSClientCertFile }),
	field("tls-client-key-file", "", text, func(c *Config) *string { return &c.TLSClientKeyFile }),
	field("tls-client-key-file-pass", "", text, func(c *Config) *string { return &c.TLSClientKeyPass }, Sensitive),
	field("tls-ca-cert-file", "", text, func(c *Config) *string { return &c.TLSCACertFile }),
	field("tls-ca-cert-dir", "", text, func(c *Config) *string { return &c.TLSCACertDir }),
	field("tls-protocols", "", text, func(c *Config) *string { return &c.TLSProtocols }),

	// Memory.
	field("maxmemory", "0", size(0, maxLong), func(c *Config) *int64 { return &c.MaxMemory }),
	field("maxmemory-clients", "0", sizeOrPercent, func(c *Config) *Share { return &c.MaxMemoryClients }),
	field("maxmemory-policy", "noeviction", enum[EvictionPolicy](evictionPolicies...), func(c *Config) *EvictionPolicy { return &c.MaxMemoryPolicy }),
	field("maxmemory-samples", "5", count(1, 64), func(c *Config) *int { return &c.MaxMemorySamples }),
	field("replica-ignore-maxmemory slave-ignore-maxmemory", "yes", yesNo, func(c *Config) *bool { return &c.ReplicaIgnoreMaxMemory }),
	field("lazyfree-lazy-eviction", "yes", yesNo, func(c *Config) *bool { return &c.LazyEviction }),
	field("lazyfree-lazy-expire", "yes", yesNo, func(c *Config) *bool { return &c.LazyExpire }),
	field("lazyfree-lazy-server-del", "yes", yesNo, func(c *Config) *bool { return &c.LazyServerDel }),
	field("lfu-log-factor", "10", count(0, maxInt), func(c *Config) *int { return &c.LFULogFactor }),
	field("lfu-decay-time", "1", duration(time.Minute, 0, maxInt), func(c *Config) *time.Duration { return &c.LFUDecayTime }),

	// Encodings.
	field("hash-max-listpack-entries hash-max-ziplist-entries", "512", count(0, maxLong), func(c *Config) *int { return &c.HashMaxListpackEntries }),
	field("hash-max-listpack-value hash-max-ziplist-value", "64", size(0, maxLong), func(c *Config) *int64 { return &c.HashMaxListpackValue }),
	field("list-max-listpack-size list-max-ziplist-size", "-2", count(minInt, maxInt), func(c *Config) *int { return &c.ListMaxListpackSize }),
	field("set-max-intset-entries", "512", count(0, maxLong), func(c *Config) *int { return &c.SetMaxIntsetEntries }),
	field("set-max-listpack-entries", "128", count(0, maxLong), func(c *Config) *int { return &c.SetMaxListpackEntries }),
	field("set-max-listpack-value", "64", integer(0, maxLong), func(c *Config) *int64 { return &c.SetMaxListpackValue }),
	field("zset-max-listpack-entries zset-max-ziplist-entries", "128", count(0, maxLong), func(c *Config) *int { return &c.ZSetMaxListpackEntries }),
	field("zset-max-listpack-value zset-max-ziplist-value", "64", size(0, maxLong), func(c *Config) *int64 { return &c.ZSetMaxListpackValue }),
	field("stream-node-max-entries", "100", count(0, maxLong), func(c *Config) *int { return &c.StreamNodeMaxEntries }),
	field("stream-node-max-bytes", "4096", size(0, maxLong), func(c *Config) *int64 { return &c.StreamNodeMaxBytes }),
	field("hll-sparse-max-bytes", "3000", size(0, maxLong), func(c *Config) *int64 { return &c.HLLSparseMaxBytes }),

	// Persistence.
	field("dir", ".", nonEmpty("dir"), func(c *Config) *string { return &c.Dir }, Protected, NotWhileLoading),
	field("dbfilename", "dump.rdb", baseName("dbfilename", "filename"), func(c *Config) *string { return &c.DBFilename }, Protected),
	field("save", "3600 1 300 100 60 10000", savePoints, func(c *Config) *[]SavePoint { return &c.Save }),
	field("stop-writes-on-bgsave-error", "yes", yesNo, func(c *Config) *bool { return &c.StopWritesOnBgsaveError }),
	field("rdbcompression", "yes", yesNo, func(c *Config) *bool { return &c.RDBCompression }),
	field("rdbchecksum", "yes", yesNo, func(c *Config) *bool { return &c.RDBChecksum }, Immutable),
	field("appendonly", "no", yesNo, func(c *Config) *bool { return &c.AppendOnly }, NotWhileLoading),
	field("appendfilename", "appendonly.aof", baseName("appendfilename", "filename"), func(c *Config) *string { return &c.AppendFilename }, Immutable),
	field("appenddirname", "appendonlydir", baseName("appenddirname", "dirname"), func(c *Config) *string { return &c.AppendDirname }, Immutable),
	field("appendfsync", "everysec", enum[FsyncPolicy](fsyncPolicies...), func(c *Config) *FsyncPolicy { return &c.AppendFsync }),
	field("aof-load-truncated", "yes", yesNo, func(c *Config) *bool { return &c.AOFLoadTruncated }),
	field("auto-aof-rewrite-percentage", "100", count(0, maxInt), func(c *Config) *int { return &c.AutoAOFRewritePercentage }),
	field("auto-aof-rewrite-min-size", "64mb", size(0, maxLong), func(c *Config) *int64 { return &c.AutoAOFRewriteMinSize }),
	field("rdb-key-save-delay", "0", duration(time.Microsecond, minInt, maxInt), func(c *Config) *time.Duration { return &c.RDBKeySaveDelay }, Hidden),
	field("key-load-delay", "0", duration(time.Microsecond, minInt, maxInt), func(c *Config) *time.Duration { return &c.KeyLoadDelay }, Hidden),

	// Replication.
	field("replicaof slaveof", "no one", primaryEndpoint, func(c *Config) *Endpoint { return &c.ReplicaOf }, Immutable),
	field("primaryauth masterauth", "", text, func(c *Config) *string { return &c.PrimaryAuth }, Sensitive),
	field("primaryuser masteruser", "", text, func(c *Config) *string { return &c.PrimaryUser }, Sensitive),
	field("replica-read-only slave-read-only", "yes", yesNo, func(c *Config) *bool { return &c.ReplicaReadOnly }),
	field("replica-serve-stale-data slave-serve-stale-data", "yes", yesNo, func(c *Config) *bool { return &c.ReplicaServeStaleData }),
	field("replica-priority slave-priority", "100", count(0, maxInt), func(c *Config) *int { return &c.ReplicaPriority }),
	field("replica-announced", "yes", yesNo, func(c *Config) *bool { return &c.ReplicaAnnounced }),
	field("replica-announce-ip slave-announce-ip", "", text, func(c *Config) *string { return &c.ReplicaAnnounceIP }),
	field("replica-announce-port slave-announce-port", "0", port, func(c *Config) *int { return &c.ReplicaAnnouncePort }),
	field("repl-backlog-size", "10mb", backlogSize, func(c *Config) *int64 { return &c.ReplBacklogSize }),
	field("repl-backlog-ttl", "3600", duration(time.Second, 0, maxLong), func(c *Config) *time.Duration { return &c.ReplBacklogTTL }),
	field("repl-timeout", "60", duration(time.Second, 1, maxInt), func(c *Config) *time.Duration { return &c.ReplTimeout }),
	field("repl-ping-replica-period repl-ping-slave-period", "10", duration(time.Second, 1, maxInt), func(c *Config) *time.Duration { return &c.ReplPingReplicaPeriod }),
	field("repl-diskless-sync", "yes", yesNo, func(c *Config) *bool { return &c.ReplDisklessSync }),
	field("repl-diskless-sync-delay", "5", duration(time.Second, 0, maxInt), func(c *Config) *time.Duration { return &c.ReplSyncDelay }),
	field("repl-diskless-sync-max-replicas", "0", count(0, maxInt), func(c *Config) *int { return &c.ReplSyncMaxReplicas }),
	field("repl-diskless-load", "disabled", enum[DisklessLoad](disklessLoads...), func(c *Config) *DisklessLoad { return &c.ReplDisklessLoad }, NotWhileLoading),
	field("loading-process-events-interval-bytes", "2097152", count(1024, maxInt), func(c *Config) *int { return &c.QuietLoadBytes }, Hidden),
	field("min-replicas-to-write min-slaves-to-write", "0", count(0, maxInt), func(c *Config) *int { return &c.MinReplicasToWrite }),
	field("min-replicas-max-lag min-slaves-max-lag", "10", duration(time.Second, 0, maxInt), func(c *Config) *time.Duration { return &c.MinReplicasMaxLag }),

	// Cluster.
	field("cluster-enabled", "no", yesNo, func(c *Config) *bool { return &c.ClusterEnabled }, Immutable),
	field("cluster-config-file", "nodes.conf", nonEmpty("cluster-config-file"), func(c *Config) *string { return &c.ClusterConfigFile }, Immutable),
	field("cluster-port", "0", port, func(c *Config) *int { return &c.ClusterPort }, Immutable),
	field("cluster-node-timeout", "15000", duration(time.Millisecond, 0, maxLong), func(c *Config) *time.Duration { return &c.ClusterNodeTimeout }),
	field("cluster-ping-interval", "0", duration(time.Millisecond, 0, maxLong), func(c *Config) *time.Duration { return &c.ClusterPingInterval }, Hidden),
	field("cluster-replica-validity-factor cluster-slave-validity-factor", "10", count(0, maxInt), func(c *Config) *int { return &c.ClusterReplicaValidityFactor }),
	field("cluster-replica-no-failover cluster-slave-no-failover", "no", yesNo, func(c *Config) *bool { return &c.ClusterReplicaNoFailover }),
	field("cluster-migration-barrier", "1", count(0, maxInt), func(c *Config) *int { return &c.ClusterMigrationBarrier }),
	field("cluster-allow-replica-migration", "yes", yesNo, func(c *Config) *bool { return &c.ClusterAllowReplicaMigration }),
	field("cluster-require-full-coverage", "yes", yesNo, func(c *Config) *bool { return &c.ClusterRequireFullCoverage }),
	field("cluster-allow-reads-when-down", "no", yesNo, func(c *Config) *bool { return &c.ClusterAllowReadsWhenDown }),
	field("cluster-allow-pubsubshard-when-down", "yes", yesNo, func(c *Config) *bool { return &c.ClusterAllowPubSubShardWhenDown }),
	field("cluster-blacklist-ttl", "60", duration(time.Second, 0, maxLong), func(c *Config) *time.Duration { return &c.ClusterBlacklistTTL }),
	field("cluster-link-sendbuf-limit", "0", size(0, maxLong), func(c *Config) *int64 { return &c.ClusterLinkSendbufLimit }),
	field("cluster-slot-stats-enabled", "no", yesNo, func(c *Config) *bool { return &c.ClusterSlotStatsEnabled }),
	field("cluster-preferred-endpoint-type", "ip", enum[EndpointType](endpointTypes...), func(c *Config) *EndpointType { return &c.ClusterPreferredEndpointType }),
	field("cluster-announce-ip", "", announcedIP, func(c *Config) *string { return &c.ClusterAnnounceIP }),
	field("cluster-announce-client-ipv4", "", ipAddress("IPv4", netip.Addr.Is4), func(c *Config) *string { return &c.ClusterAnnounceClientIPv4 }),
	field("cluster-announce-client-ipv6", "", ipAddress("IPv6", netip.Addr.Is6), func(c *Config) *string { return &c.ClusterAnnounceClientIPv6 }),
	field("cluster-announce-hostname", "", hostname, func(c *Config) *string { return &c.ClusterAnnounceHostname }),
	field("cluster-announce-human-nodename", "", nodeName, func(c *Config) *string { return &c.ClusterAnnounceHumanNodename }),
	field("cluster-announce-port", "0", port, func(c *Config) *int { return &c.ClusterAnnouncePort }),
	field("cluster-announce-tls-port", "0", port, func(c *Config) *int { return &c.ClusterAnnounceTLSPort }),
	field("cluster-announce-bus-port", "0", port, func(c *Config) *int { return &c.ClusterAnnounceBusPort }),

	// Monitoring.
	field("slowlog-log-slower-than", "10000", duration(time.Microsecond, -1, maxLong), func(c *Config) *time.Duration { return &c.SlowlogLogSlowerThan }),
	field("slowlog-max-len", "128", count(0, maxLong), func(c *Config) *int { return &c.SlowlogMaxLen }),
	field("latency-monitor-threshold", "0", duration(time.Millisecond, 0, maxLong), func(c *Config) *time.Duration { return &c.LatencyMonitorThreshold }),
	field("latency-tracking", "yes", yesNo, func(c *Config) *bool { return &c.LatencyTracking }),
	field("latency-tracking-info-percentiles", "50 99 99.9", percentiles, func(c *Config) *[]float64 { return &c.LatencyTrackingInfoPercentiles }),
}
