// Package config holds a node's directives: their values, the one table that
// says how each is spelt, parsed and shown, and the readers and the writer of
// valkey.conf.
package config

import (
	"io/fs"
	"time"
)

// Config has a field for each directive that has an effect. It is a value: a
// copy is independent, because its slices and maps are replaced and never
// edited in place.
type Config struct {
	// File is the absolute name of the file that the node was started on, if any.
	File string

	// The process.
	Daemonize                  bool
	PidFile                    string
	LogFile                    string
	LogLevel                   LogLevel
	ShutdownTimeout            time.Duration
	ShutdownOnSigint           ShutdownFlags
	ShutdownOnSigterm          ShutdownFlags
	Databases                  int
	AvailabilityZone           string
	ExtendedRedisCompatibility bool
	Hz                         int

	// Clients. Bind holds addresses as written: "*" is every IPv4 address,
	// "::*" every IPv6 one, and a leading "-" marks one that may be missing.
	Bind                    []string
	Port                    int
	UnixSocket              string
	UnixSocketPerm          fs.FileMode
	Timeout                 time.Duration
	MaxClients              int
	ProtoMaxBulkLen         int64
	ClientQueryBufferLimit  int64
	ClientOutputBufferLimit OutputBufferLimits
	TrackingTableMaxKeys    int
	NotifyKeyspaceEvents    KeyspaceEvents
	BusyReplyThreshold      time.Duration

	// Security.
	ProtectedMode          bool
	RequirePass            string
	ACLFile                string
	ACLLogMaxLen           int
	ACLPubSubDefault       ChannelDefault
	EnableDebugCommand     Permission
	EnableProtectedConfigs Permission
	// Users are the user lines: each is a name and then its rules.
	Users [][]string
	// RenamedCommands are the rename-command lines, in order.
	RenamedCommands []Rename

	// TLS.
	TLSPort           int
	TLSCluster        bool
	TLSReplication    bool
	TLSAuthClients    TLSAuth
	TLSCertFile       string
	TLSKeyFile        string
	TLSClientCertFile string
	TLSClientKeyFile  string
	TLSCACertFile     string
	TLSCACertDir      string
	TLSProtocols      string

	// Memory.
	MaxMemory              int64
	MaxMemoryPolicy        EvictionPolicy
	MaxMemorySamples       int
	ReplicaIgnoreMaxMemory bool
	LFULogFactor           int
	LFUDecayTime           time.Duration

	// Encodings. A negative ListMaxListpackSize is a size class, from -1 for
	// 4 kB to -5 for 64 kB.
	HashMaxListpackEntries int
	HashMaxListpackValue   int64
	ListMaxListpackSize    int
	SetMaxIntsetEntries    int
	SetMaxListpackEntries  int
	SetMaxListpackValue    int64
	ZSetMaxListpackEntries int
	ZSetMaxListpackValue   int64
	StreamNodeMaxEntries   int
	StreamNodeMaxBytes     int64
	HLLSparseMaxBytes      int64

	// Persistence.
	Dir                      string
	DBFilename               string
	Save                     []SavePoint
	StopWritesOnBgsaveError  bool
	RDBChecksum              bool
	AppendOnly               bool
	AppendFilename           string
	AppendDirname            string
	AppendFsync              FsyncPolicy
	AOFLoadTruncated         bool
	AutoAOFRewritePercentage int
	AutoAOFRewriteMinSize    int64

	// Replication. ReplicaOf has an empty Host on a primary.
	ReplicaOf             Endpoint
	PrimaryAuth           string
	PrimaryUser           string
	ReplicaReadOnly       bool
	ReplicaServeStaleData bool
	ReplicaPriority       int
	ReplicaAnnounced      bool
	ReplicaAnnounceIP     string
	ReplicaAnnouncePort   int
	ReplBacklogSize       int64
	ReplBacklogTTL        time.Duration
	ReplTimeout           time.Duration
	ReplPingReplicaPeriod time.Duration
	ReplDisklessSyncDelay time.Duration
	MinReplicasToWrite    int
	MinReplicasMaxLag     time.Duration

	// Cluster. A ClusterPort of 0 stands for the client port plus 10000.
	ClusterEnabled                  bool
	ClusterConfigFile               string
	ClusterPort                     int
	ClusterNodeTimeout              time.Duration
	ClusterPingInterval             time.Duration
	ClusterReplicaValidityFactor    int
	ClusterReplicaNoFailover        bool
	ClusterMigrationBarrier         int
	ClusterAllowReplicaMigration    bool
	ClusterRequireFullCoverage      bool
	ClusterAllowReadsWhenDown       bool
	ClusterAllowPubSubShardWhenDown bool
	ClusterBlacklistTTL             time.Duration
	ClusterLinkSendbufLimit         int64
	ClusterSlotStatsEnabled         bool
	ClusterPreferredEndpointType    EndpointType
	ClusterAnnounceIP               string
	ClusterAnnounceClientIPv4       string
	ClusterAnnounceClientIPv6       string
	ClusterAnnounceHostname         string
	ClusterAnnounceHumanNodename    string
	ClusterAnnouncePort             int
	ClusterAnnounceTLSPort          int
	ClusterAnnounceBusPort          int

	// Monitoring. A negative SlowlogLogSlowerThan turns the slow log off.
	SlowlogLogSlowerThan           time.Duration
	SlowlogMaxLen                  int
	LatencyMonitorThreshold        time.Duration
	LatencyTracking                bool
	LatencyTrackingInfoPercentiles []float64

	// Delays for each key saved or loaded, which tests use to hold a node in
	// that state. A negative one is a delay of 1 µs for one key in that many.
	RDBKeySaveDelay time.Duration
	KeyLoadDelay    time.Duration

	// inert holds what was set for the directives that have no effect.
	inert map[string]string
}

// Default returns Valkey's defaults.
func Default() Config {
	return Config{
		LogLevel: LogNotice, ShutdownTimeout: 10 * time.Second, Databases: 16, Hz: 10,
		Bind: []string{"*", "-::*"}, Port: 6379, MaxClients: 10000, ProtoMaxBulkLen: 512 << 20, ClientQueryBufferLimit: 1 << 30,
		ClientOutputBufferLimit: OutputBufferLimits{
			Replica: OutputBufferLimit{256 << 20, 64 << 20, time.Minute},
			PubSub:  OutputBufferLimit{32 << 20, 8 << 20, time.Minute},
		},
		TrackingTableMaxKeys: 1000000, BusyReplyThreshold: 5 * time.Second,
		MaxMemoryPolicy: NoEviction, ACLPubSubDefault: ResetChannels, ProtectedMode: true, ACLLogMaxLen: 128, TLSAuthClients: TLSAuthYes,
		MaxMemorySamples: 5, ReplicaIgnoreMaxMemory: true, LFULogFactor: 10, LFUDecayTime: time.Minute,
		HashMaxListpackEntries: 512, HashMaxListpackValue: 64, ListMaxListpackSize: -2, SetMaxIntsetEntries: 512,
		SetMaxListpackEntries: 128, SetMaxListpackValue: 64, ZSetMaxListpackEntries: 128, ZSetMaxListpackValue: 64,
		StreamNodeMaxEntries: 100, StreamNodeMaxBytes: 4096, HLLSparseMaxBytes: 3000,
		Dir: ".", DBFilename: "dump.rdb", Save: []SavePoint{{time.Hour, 1}, {5 * time.Minute, 100}, {time.Minute, 10000}},
		StopWritesOnBgsaveError: true, RDBChecksum: true, AppendFilename: "appendonly.aof", AppendDirname: "appendonlydir",
		AOFLoadTruncated: true, AutoAOFRewritePercentage: 100, AutoAOFRewriteMinSize: 64 << 20,
		ReplicaReadOnly: true, ReplicaServeStaleData: true, ReplicaPriority: 100, ReplicaAnnounced: true,
		ReplBacklogSize: 10 << 20, ReplBacklogTTL: time.Hour, ReplTimeout: time.Minute, ReplPingReplicaPeriod: 10 * time.Second,
		ReplDisklessSyncDelay: 5 * time.Second, MinReplicasMaxLag: 10 * time.Second,
		ClusterConfigFile: "nodes.conf", ClusterNodeTimeout: 15 * time.Second, ClusterReplicaValidityFactor: 10,
		ClusterMigrationBarrier: 1, ClusterAllowReplicaMigration: true, ClusterRequireFullCoverage: true,
		ClusterAllowPubSubShardWhenDown: true, ClusterBlacklistTTL: time.Minute,
		SlowlogLogSlowerThan: 10 * time.Millisecond, SlowlogMaxLen: 128, LatencyTracking: true,
		LatencyTrackingInfoPercentiles: []float64{50, 99, 99.9},
	}
}

// BusPort is the port of the cluster bus.
func (c *Config) BusPort() int {
	const busOffset = 10000
	switch {
	case c.ClusterPort != 0:
		return c.ClusterPort
	case c.TLSCluster:
		return c.TLSPort + busOffset
	}
	return c.Port + busOffset
}

// Endpoint is a host and a port.
type Endpoint struct {
	Host string
	Port int
}

// Rename gives a command another name. An empty To removes the command.
type Rename struct{ From, To string }

// SavePoint asks for a snapshot once After has passed with that many Changes.
type SavePoint struct {
	After   time.Duration
	Changes int
}

// OutputBufferLimits bounds the unsent replies of each class of client.
type OutputBufferLimits struct{ Normal, Replica, PubSub OutputBufferLimit }

// OutputBufferLimit drops a client that reaches Hard bytes, or stays at Soft
// bytes for longer than SoftFor. A size of 0 is no limit.
type OutputBufferLimit struct {
	Hard, Soft int64
	SoftFor    time.Duration
}
