// Package config holds a node's directives: their values, the one table that
// says how each is spelt, parsed and shown, and the readers and the writer of
// valkey.conf.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Config has a field for each directive that has an effect. It is a value: a
// copy is independent, because its slices and maps are replaced and never
// edited in place.
type Config struct {
	// Flavor is the version of the server that the node is. It never changes.
	Flavor flavor.Flavor
	// File is the absolute name of the file that the node was started on, if any.
	File string
	// HashSeed decides the order of the node's hash tables. It is drawn at the start, or made from HashSeedText.
	HashSeed uint64

	// The process.
	Daemonize                  bool
	PidFile                    string
	LogFile                    string
	LogLevel                   LogLevel
	LogFormat                  LogFormat
	LogTimestampFormat         TimestampFormat
	ShutdownTimeout            time.Duration
	ShutdownOnSigint           ShutdownFlags
	ShutdownOnSigterm          ShutdownFlags
	Databases                  int
	AvailabilityZone           string
	ExtendedRedisCompatibility bool
	Hz                         int
	HashSeedText               string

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
	LuaInsecureAPI         bool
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
	TLSKeyPass        string
	TLSClientCertFile string
	TLSClientKeyFile  string
	TLSClientKeyPass  string
	TLSCACertFile     string
	TLSCACertDir      string
	TLSProtocols      string
	TLSReloadInterval time.Duration
	TLSUserField      CertificateField

	// Memory.
	MaxMemory              int64
	MaxMemoryClients       Share // of MaxMemory
	MaxMemoryPolicy        EvictionPolicy
	MaxMemorySamples       int
	ReplicaIgnoreMaxMemory bool
	ImportMode             bool
	LazyEviction           bool
	LazyExpire             bool
	LazyServerDel          bool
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
	StreamIdmpDuration     time.Duration
	StreamIdmpMaxSize      int
	HLLSparseMaxBytes      int64

	// Persistence.
	Dir                      string
	DBFilename               string
	Save                     []SavePoint
	StopWritesOnBgsaveError  bool
	RDBCompression           bool
	RDBChecksum              bool
	RDBVersionCheck          VersionCheck
	AppendOnly               bool
	AppendFilename           string
	AppendDirname            string
	AppendFsync              FsyncPolicy
	AOFLoadTruncated         bool
	AOFCorruptTailMax        int64 // aof-load-corrupt-tail-max-size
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
	ReplDisklessSync      bool
	ReplSyncDelay         time.Duration // repl-diskless-sync-delay
	ReplSyncMaxReplicas   int           // repl-diskless-sync-max-replicas
	ReplDisklessLoad      DisklessLoad
	QuietLoadBytes        int // loading-process-events-interval-bytes
	MinReplicasToWrite    int
	MinReplicasMaxLag     time.Duration

	// Cluster. A ClusterPort of 0 stands for the client port plus 10000.
	ClusterEnabled                  bool
	ClusterConfigFile               string
	ClusterConfigSaveBehavior       SaveBehavior
	ClusterDatabases                int
	ClusterPort                     int
	ClusterNodeTimeout              time.Duration
	ClusterPingInterval             time.Duration
	ClusterGossipPercent            int
	ClusterManualFailoverTimeout    time.Duration
	ClusterReplicaValidityFactor    int
	ClusterReplicaNoFailover        bool
	ClusterMigrationBarrier         int
	ClusterAllowReplicaMigration    bool
	ClusterRequireFullCoverage      bool
	ClusterAllowReadsWhenDown       bool
	ClusterAllowPubSubShardWhenDown bool
	ClusterBlacklistTTL             time.Duration
	ClusterLinkSendbufLimit         int64
	ClusterSlotStats                SlotMetrics
	ClusterPreferredEndpointType    EndpointType
	ClusterAnnounceIP               string
	ClusterAnnounceClientIPv4       string
	ClusterAnnounceClientIPv6       string
	ClusterAnnounceHostname         string
	ClusterAnnounceHumanNodename    string
	ClusterAnnouncePort             int
	ClusterAnnounceTLSPort          int
	ClusterAnnounceBusPort          int
	ClusterAnnounceClientPort       int
	ClusterAnnounceClientTLSPort    int
	ClusterSlotMigrationLogMaxLen   int
	SlotMigrationMaxFailoverBytes   int64 // -1 is no limit

	// Redis's atomic slot migration.
	SlotMigrationMaxLag        int64
	SlotMigrationPauseTimeout  time.Duration
	SlotMigrationDrainTimeout  time.Duration
	SlotMigrationArchivedTasks int

	// Monitoring. A negative SlowlogLogSlowerThan turns the slow log off.
	SlowlogLogSlowerThan           time.Duration
	SlowlogMaxLen                  int
	LargeRequests, LargeReplies    SizeLog
	SlowlogMaxArgs                 int
	SlowlogMaxArgBytes             int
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

// Get returns a directive's value as CONFIG GET shows it.
func (c *Config) Get(name string) (string, bool) {
	d := Lookup(name)
	if d == nil {
		return "", false
	}
	return d.Get(c), true
}

// Set gives a directive a value, written as CONFIG SET takes it, before the
// node starts. It also takes user, rename-command and include.
func (c *Config) Set(name, value string) error {
	words := []string{name, value}
	if declarations[strings.ToLower(name)] != nil {
		args, err := split(value)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		words = append([]string{name}, args...)
	}
	next := *c
	if err := (&loader{config: &next}).apply(words); err != nil {
		return err
	}
	*c = next
	return nil
}

// Settle checks the directives against each other, once all are set, and
// adjusts those that follow from others.
func (c *Config) Settle() error {
	if !c.ClusterEnabled {
		return nil
	}
	if c.ReplicaOf.Host != "" {
		return errors.New("replicaof directive not allowed in cluster mode: use CLUSTER REPLICATE")
	}
	if c.BusPort() > maxPort {
		return fmt.Errorf("the cluster bus would need port %d: choose a port up to 55535, or set cluster-port", c.BusPort())
	}
	if c.Flavor.Has(flavor.OneClusterDatabase) {
		c.Databases = 1
	}
	return nil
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

// SizeLog keeps the last MaxLen commands of AtLeast so many bytes. A negative size turns it off.
type SizeLog struct {
	AtLeast int64
	MaxLen  int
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
