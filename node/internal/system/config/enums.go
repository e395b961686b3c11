package config

// LogLevel is the least severity that reaches the log.
type LogLevel uint8

// The log levels, from the most talkative.
const (
	LogDebug LogLevel = iota
	LogVerbose
	LogNotice
	LogWarning
	LogNothing
)

var logLevels = []string{"debug", "verbose", "notice", "warning", "nothing"}

func (l LogLevel) String() string { return logLevels[l] }

// LogFormat is the layout of a line of the log.
type LogFormat uint8

// The values of log-format.
const (
	LogLegacy LogFormat = iota
	LogLogfmt
	LogJSON
)

var logFormats = []string{"legacy", "logfmt", "json"}

// TimestampFormat is how the log writes the time.
type TimestampFormat uint8

// The values of log-timestamp-format.
const (
	TimestampLegacy TimestampFormat = iota
	TimestampISO8601
	TimestampMilliseconds
)

var timestampFormats = []string{"legacy", "iso8601", "milliseconds"}

// VersionCheck says whether a snapshot or a payload of an unknown format is tried.
type VersionCheck uint8

// The values of rdb-version-check.
const (
	VersionStrict VersionCheck = iota
	VersionRelaxed
)

var versionChecks = []string{"strict", "relaxed"}

// SaveBehavior says whether a node may go on when it cannot write nodes.conf.
type SaveBehavior uint8

// The values of cluster-config-save-behavior.
const (
	SaveOrExit SaveBehavior = iota
	SaveBestEffort
)

var saveBehaviors = []string{"sync", "best-effort"}

// FsyncPolicy says when the AOF is forced to disk.
type FsyncPolicy uint8

// The values of appendfsync.
const (
	FsyncEverySec FsyncPolicy = iota
	FsyncAlways
	FsyncNo
)

var fsyncPolicies = []string{"everysec", "always", "no"}

func (p FsyncPolicy) String() string { return fsyncPolicies[p] }

// EvictionPolicy says which keys go when memory runs out.
type EvictionPolicy uint8

// The values of maxmemory-policy.
const (
	VolatileLRU EvictionPolicy = iota
	VolatileLFU
	VolatileRandom
	VolatileTTL
	VolatileLRM
	AllKeysLRU
	AllKeysLFU
	AllKeysRandom
	AllKeysLRM
	NoEviction
)

var evictionPolicies = []string{
	"volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl", "volatile-lrm",
	"allkeys-lru", "allkeys-lfu", "allkeys-random", "allkeys-lrm", "noeviction",
}

func (p EvictionPolicy) String() string { return evictionPolicies[p] }

// LFU reports whether keys are ranked by how often they are used.
func (p EvictionPolicy) LFU() bool { return p == VolatileLFU || p == AllKeysLFU }

// LRM reports whether keys are ranked by when they were last modified.
func (p EvictionPolicy) LRM() bool { return p == VolatileLRM || p == AllKeysLRM }

// Volatile reports whether only keys with an expiry may go.
func (p EvictionPolicy) Volatile() bool { return p <= VolatileLRM }

// Permission says which clients may take a dangerous action.
type Permission uint8

// The values of enable-debug-command and enable-protected-configs.
const (
	PermitNone Permission = iota
	PermitAll
	PermitLocal
)

var permissions = []string{"no", "yes", "local"}

// Allows reports whether a client, on this machine or not, may act.
func (p Permission) Allows(local bool) bool { return p == PermitAll || p == PermitLocal && local }

// ChannelDefault is the access to channels that a new ACL user starts with.
type ChannelDefault uint8

// The values of acl-pubsub-default.
const (
	AllChannels ChannelDefault = iota
	ResetChannels
)

var channelDefaults = []string{"allchannels", "resetchannels"}

// TLSAuth says whether a client must show a certificate.
type TLSAuth uint8

// The values of tls-auth-clients.
const (
	TLSAuthNo TLSAuth = iota
	TLSAuthYes
	TLSAuthOptional
)

var tlsAuths = []string{"no", "yes", "optional"}

// CertificateField is the part of a client's certificate that names its user.
type CertificateField string

// The values of tls-auth-clients-user, beside off.
const (
	CommonName CertificateField = "CN"
	SubjectURI CertificateField = "URI"
)

func userFromCertificate(fields ...string) *Directive {
	choice := enum[uint8](fields...)
	named := word(func(s string) (CertificateField, error) {
		i, err := choice.parse(0, []string{s})
		return CertificateField(fields[i]), err
	}, func(f CertificateField) string { return string(f) })
	return field("tls-auth-clients-user", "off", named, func(c *Config) *CertificateField { return &c.TLSUserField })
}

// EndpointType is how redirects and CLUSTER SLOTS name a node.
type EndpointType uint8

// The values of cluster-preferred-endpoint-type.
const (
	EndpointIP EndpointType = iota
	EndpointHostname
	EndpointUnknown
)

var endpointTypes = []string{"ip", "hostname", "unknown-endpoint"}

// DisklessLoad is how a replica loads the snapshot of a full sync.
type DisklessLoad uint8

// The values of repl-diskless-load.
const (
	LoadFromDisk DisklessLoad = iota
	LoadDisklessIfEmpty
	LoadAndSwap
	LoadAfterFlush
)

var disklessLoads = []string{"disabled", "on-empty-db", "swapdb", "flushdb"}

// ShutdownFlags are the options of the SHUTDOWN that a signal stands for.
type ShutdownFlags uint8

// The flags of shutdown-on-sigint and shutdown-on-sigterm.
const (
	ShutdownSave ShutdownFlags = 1 << iota
	ShutdownNoSave
	ShutdownNow
	ShutdownForce
	ShutdownSafe
	ShutdownFailover
)

var shutdownFlags = []string{"save", "nosave", "now", "force", "safe", "failover"}
