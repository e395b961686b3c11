package clusternet

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// SetRandomPing turns on or off the ping that goes to a random node each second.
func (d *Driver) SetRandomPing(on bool) {
	d.noRandomPing = !on
	d.Step().Configure(d.settings())
}

// SetDialling lets the node open links, or stops it.
func (d *Driver) SetDialling(on bool) {
	d.noDialling = !on
	d.Step().Configure(d.settings())
}

func (d *Driver) settings() cluster.Settings {
	c := d.process.Config
	return cluster.Settings{
		Flavor: c.Flavor,
		Address: cluster.Address{
			IP:      c.ClusterAnnounceIP,
			TCPPort: uint16(cmp.Or(c.ClusterAnnouncePort, c.Port)),
			TLSPort: uint16(cmp.Or(c.ClusterAnnounceTLSPort, c.TLSPort)),
			BusPort: uint16(cmp.Or(c.ClusterAnnounceBusPort, c.BusPort())),
		},
		Names: bus.Names{
			Hostname:      c.ClusterAnnounceHostname,
			Nodename:      c.ClusterAnnounceHumanNodename,
			ClientIPv4:    c.ClusterAnnounceClientIPv4,
			ClientIPv6:    c.ClusterAnnounceClientIPv6,
			Zone:          c.AvailabilityZone,
			ClientPort:    uint16(c.ClusterAnnounceClientPort),
			ClientTLSPort: uint16(c.ClusterAnnounceClientTLSPort),
		},
		TLS:                   c.TLSCluster,
		NodeTimeout:           c.ClusterNodeTimeout,
		PingInterval:          c.ClusterPingInterval,
		ManualFailoverTimeout: c.ClusterManualFailoverTimeout,
		BanTime:               c.ClusterBlacklistTTL,
		ReplicaPingPeriod:     c.ReplPingReplicaPeriod,
		ValidityFactor:        c.ClusterReplicaValidityFactor,
		MigrationBarrier:      c.ClusterMigrationBarrier,
		GossipPercent:         c.ClusterGossipPercent,
		LogLevel:              c.LogLevel,
		RequireFullCoverage:   c.ClusterRequireFullCoverage,
		AllowReplicaMigration: c.ClusterAllowReplicaMigration,
		NoFailover:            c.ClusterReplicaNoFailover,
		NoRandomPing:          d.noRandomPing,
		NoDialling:            d.noDialling,
		SkipStartupDelay:      d.options.SkipStartupDelay,
	}
}
