package node

import (
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/handler/clustercmd"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// openSlotsField is the RDB field in which a full sync carries the open slots.
const openSlotsField = "cluster-slot-states"

func (s *server) startCluster() error {
	e, driver := s.engine, s.cluster
	if driver == nil {
		clustercmd.RegisterDisabled(e)
		return nil
	}
	stats := clustercmd.NewSlotStats(e, s.replication)
	err := driver.Start(clusternet.Options{
		Replication: s.replication,
		Deliver: func(channel, message string, sharded bool) {
			s.hub.Deliver(pubsub.Message{Channel: channel, Payload: message, Sharded: sharded})
		},
		OnFrame:          frameObserver(s.env.OnFrame, s.env.Witness),
		SkipStartupDelay: s.env.SkipStartupDelay,
		RealPace:         s.env.RealPace,
		Forwarding:       s.env.Forwarding,
	})
	if err != nil {
		return err
	}
	clustercmd.Register(e, driver, s.replication, stats)
	driver.Reassigned.Add(stats.Forget)
	s.hub.Broadcast = func(m pubsub.Message) { driver.Step().Publish(m.Channel, m.Payload, m.Sharded) }
	s.hub.ShardDelivered = stats.CountShardMessage
	s.syncOpenSlots(driver)
	s.replication.Cluster = membership{driver}
	s.shutdown.Save = append(s.shutdown.Save, func(config.ShutdownFlags) error { return driver.SaveAsConfigured(cluster.Synced) })
	s.shutdown.Votes = func() bool { return driver.State().Myself().Votes() }
	s.shutdown.HandOver = s.replication.HandOver
	return nil
}

// membership is the cluster as replication sees it.
type membership struct{ *clusternet.Driver }

func (m membership) MyID() string         { return m.State().Myself().ID().String() }
func (m membership) Knows(id string) bool { return m.State().Lookup(id) != nil }

func (s *server) syncOpenSlots(driver *clusternet.Driver) {
	s.replication.SyncAux = func() map[string]string {
		if open := driver.State().EncodeOpenSlots(); open != "" {
			return map[string]string{openSlotsField: open}
		}
		return nil
	}
	s.replication.Synced.Add(func(aux map[string]string) {
		if err := driver.Step().DecodeOpenSlots(aux[openSlotsField]); err != nil {
			s.process.Logf(config.LogWarning, "Cannot read the primary's open slots: %v", err)
		}
	})
}
