package replication

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// handoverVersion is the first major version whose replicas know REPLICAID. An
// older one would take the command for an error in the stream.
const handoverVersion = 9

// handoverPatience is how long the exit waits for the heir's socket to take the command.
const handoverPatience = time.Second

// Membership is what replication knows of the cluster.
type Membership interface {
	MyID() string
	Knows(id string) bool
}

// idToAnnounce returns the node ID that a replica tells its primary, if it tells one.
func (r *Replication) idToAnnounce() string {
	if r.Cluster == nil || !r.config.Flavor.Has(flavor.ShutdownHandover) {
		return ""
	}
	return r.Cluster.MyID()
}

// takeNodeID is REPLCONF SET-CLUSTER-NODE-ID. It keeps even an ID that it
// complains of, since a replica here can dial before gossip has introduced it.
func (r *Replication) takeNodeID(rep *replica, id string) error {
	const idLength = 40
	if r.Cluster == nil {
		return resp.Error("ERR This instance has cluster support disabled")
	}
	if len(id) == idLength {
		rep.nodeID = id
	}
	if !r.Cluster.Knows(id) {
		return resp.Errorf("ERR Unknown node %s", id)
	}
	return nil
}

// HandOver has a replica that holds every write stand for election at once, as
// this primary is about to exit. It is the last thing in the stream.
func (r *Replication) HandOver() {
	if r.primary != nil {
		return
	}
	if slices.ContainsFunc(r.replicas, func(rep *replica) bool { return rep.majorVersion < handoverVersion }) {
		r.logf(config.LogNotice, logline.LegacyReplicas)
		return
	}
	for _, rep := range slices.Backward(r.replicas) {
		if rep.stage == streaming && rep.acked >= r.lastChange && r.Cluster.Knows(rep.nodeID) {
			r.callOn(rep)
			return
		}
	}
	r.logf(config.LogNotice, logline.NoHeir)
}

func (r *Replication) callOn(heir *replica) {
	r.logf(config.LogNotice, logline.HandingOver, heir.nodeID)
	r.feedCommand("CLUSTER", "FAILOVER", "FORCE", "REPLICAID", heir.nodeID)
	r.flush()
	if conn, ok := heir.session.Conn.(*process.Conn); ok {
		conn.AwaitSent(handoverPatience)
	}
}
