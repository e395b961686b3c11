package node

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/clusternet"
	"github.com/shardlab/shardlab/node/internal/command/clustercmd"
	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/engine"
	"github.com/shardlab/shardlab/node/internal/pubsub"
)

func (s *server) startCluster() error {
	e := s.engine
	if !e.Config.ClusterEnabled {
		clustercmd.RegisterDisabled(e)
		return nil
	}
	stats := clustercmd.NewSlotStats(e, roleOnly{e})
	driver, err := clusternet.Start(e, clusternet.Options{
		Replication: roleOnly{e},
		Deliver: func(channel, message string, sharded bool) {
			s.hub.Deliver(pubsub.Message{Channel: channel, Payload: message, Sharded: sharded})
		},
		OnFrame:          frameObserver(s.env.OnFrame),
		SkipStartupDelay: s.env.SkipStartupDelay,
	})
	if err != nil {
		return err
	}
	clustercmd.Register(e, driver, roleOnly{e}, stats)
	driver.Reassigned.Add(stats.Forget)
	s.hub.Broadcast = func(m pubsub.Message) { driver.Step().Publish(m.Channel, m.Payload, m.Sharded) }
	s.hub.ShardDelivered = stats.CountShardMessage
	s.shutdown.Save = append(s.shutdown.Save, func(config.ShutdownFlags) error { return driver.Save(cluster.Synced) })
	s.describers.Add(func(snapshot *Snapshot) { describeCluster(snapshot, driver.State()) })
	s.view = func() []Belief { return beliefs(driver.State()) }
	driver.Flush()
	return s.process.Err()
}

// roleOnly changes the node's role and copies no data: the node has no replication yet.
type roleOnly struct{ engine *engine.Engine }

func (r roleOnly) Follow(config.Endpoint, bool) { r.engine.SetReplica(true) }
func (r roleOnly) Promote()                     { r.engine.SetReplica(false) }
func (roleOnly) Offset() int64                  { return 0 }
func (roleOnly) LastContact() time.Time         { return time.Time{} }
func (roleOnly) OnlineReplicas(int) int         { return 0 }

func (roleOnly) AwaitReplicas(c *engine.Call, _ int, _ int64, _, timedOut engine.Handler) error {
	return timedOut(c)
}
