package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Settings are the directives that the protocol obeys.
type Settings struct {
	// Flavor is the version of the server. It never changes.
	Flavor flavor.Flavor
	// Address is what the node announces. With no IP, its peers use the one that
	// they see it come from.
	Address Address
	Names   bus.Names
	// TLS is tls-cluster: the bus uses TLS, and frames give the TLS port first.
	TLS bool

	NodeTimeout time.Duration
	// PingInterval is half the node timeout if it is 0.
	PingInterval time.Duration
	// ManualFailoverTimeout is cluster-manual-failover-timeout.
	ManualFailoverTimeout time.Duration
	// BanTime is cluster-blacklist-ttl.
	BanTime time.Duration
	// ReplicaPingPeriod is repl-ping-replica-period.
	ReplicaPingPeriod time.Duration
	// ValidityFactor is cluster-replica-validity-factor.
	ValidityFactor   int
	MigrationBarrier int
	// GossipPercent is how much of the cluster a heartbeat describes.
	GossipPercent int
	LogLevel      config.LogLevel

	RequireFullCoverage   bool
	AllowReplicaMigration bool
	NoFailover            bool
	// NoRandomPing is DEBUG DISABLE-CLUSTER-RANDOM-PING.
	NoRandomPing bool
	// NoDialling is DEBUG DISABLE-CLUSTER-RECONNECTION.
	NoDialling bool
	// SkipStartupDelay lets a primary serve as soon as it has started.
	SkipStartupDelay bool
}

func (s *State) has(feature flavor.Feature) bool { return s.settings.Flavor.Has(feature) }

// Configure takes new settings into use.
func (s *State) Configure(settings Settings) {
	// A real server looks for silence once a tick, so it never applies a shorter
	// node timeout. Its own tests set one of 1 ms.
	settings.NodeTimeout = max(settings.NodeTimeout, tick)
	// Directives go up to the largest integer, and their multiples must not overflow.
	settings.NodeTimeout = min(settings.NodeTimeout, longestWait)
	settings.PingInterval = min(settings.PingInterval, longestWait)
	settings.BanTime = min(settings.BanTime, longestWait)
	settings.Names = knownNames(settings.Flavor, settings.Names)
	if settings == s.settings {
		return
	}
	me, address := s.myself, settings.Address
	if address.IP == "" && s.settings.Address.IP == "" {
		address.IP = me.address.IP
	}
	s.settings = settings
	if address != me.address || settings.Names != me.Names() || settings.NoFailover != me.Is(bus.FlagNoFailover) {
		me.address = address
		me.setNames(settings.Names)
		me.flags.Set(bus.FlagNoFailover, settings.NoFailover)
		s.changed(me, Written)
		s.announceSoon()
	}
	s.stale = true
	clear(s.restsUntil)
	s.wakeAt(s.now)
}
