package replication

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// replica is a client that follows this node, or is about to.
type replica struct {
	session *engine.Session
	introduction

	stage   stage
	request syncRequest
	// held is the stream since its snapshot was taken, until it can be sent.
	held []byte
	// cancel ends the transfer of its snapshot.
	cancel context.CancelFunc
	// mute is set for a client of SYNC, which never acknowledges.
	mute bool
	// loaded is set by its first acknowledgement, which may overtake the end of its transfer.
	loaded bool

	acked, ackedDurable int64
	// lastHeard is its last acknowledgement, or the last progress of its transfer.
	lastHeard time.Time
	// owesSince is how long an acknowledgement has been awaited. It is zero if none is.
	owesSince time.Time
}

// introduction is what a replica has said of itself with REPLCONF.
type introduction struct {
	ip           string
	port         int
	majorVersion int
	nodeID       string
	// What it can understand.
	eof, psync2, lineage bool
	// What it wants.
	rdbOnly, noKeys, noFunctions bool
}

type stage uint8

const (
	introducing      stage = iota
	awaitingSnapshot       // at the real pace
	transferring           // its snapshot is on its way
	loading                // it finds the end of the snapshot by a mark, which nothing may follow until it acknowledges
	streaming
)

func (rep *replica) online() bool { return rep.stage >= loading }

func (rep *replica) endpoint() config.Endpoint {
	ip, _, _ := net.SplitHostPort(rep.session.Addr())
	return config.Endpoint{Host: cmp.Or(rep.ip, ip), Port: rep.port}
}

func (rep *replica) name() string { return address(rep.endpoint()) }

func address(e config.Endpoint) string { return net.JoinHostPort(e.Host, strconv.Itoa(e.Port)) }

func (r *Replication) caller(s *engine.Session) *replica {
	if r.callers[s] == nil {
		r.callers[s] = &replica{session: s, ackedDurable: -1}
	}
	return r.callers[s]
}

// attach has a caller follow the stream from its present end.
func (r *Replication) attach(rep *replica) {
	r.flush()
	if r.backlog == nil {
		r.backlog = newBacklog()
	}
	rep.session.Kind, rep.stage, rep.lastHeard = engine.Replica, transferring, r.now()
	r.replicas, r.private, r.asked = append(r.replicas, rep), false, 0
	r.startCron()
	r.schedulePing(r.now())
}

func (r *Replication) detach(rep *replica) {
	delete(r.callers, rep.session)
	if rep.stage == introducing {
		return
	}
	if rep.session.Overflowed {
		r.emitAbout(rep, "drops its replica", event.Event{Kind: event.ReplicaDropped, Rule: event.OutputLimit})
	}
	if rep.cancel != nil {
		rep.cancel()
	}
	r.replicas = slices.DeleteFunc(r.replicas, func(other *replica) bool { return other == rep })
	r.aloneSince = r.now()
	r.logf(config.LogNotice, "The link to the replica %s has closed", rep.name())
	r.process.OnChange()
}

// emitAbout tells what this node does to a replica, and why.
func (r *Replication) emitAbout(rep *replica, does string, e event.Event) {
	name := strconv.Itoa(rep.port)
	if rep.port == 0 {
		name = rep.session.Addr() // It is a tool, such as valkey-cli --rdb.
	}
	e.Peer, e.Text = rep.port, fmt.Sprintf("%d %s %s: %s", r.process.Port(), does, name, e.Reason())
	r.process.Emit(e)
}

func (r *Replication) drop(rep *replica, why event.Rule, grounds event.Grounds) {
	r.emitAbout(rep, "drops its replica", event.Event{Kind: event.ReplicaDropped, Rule: why, Grounds: grounds})
	rep.session.Close()
}

func (r *Replication) dropReplicas(why event.Rule) {
	for _, rep := range slices.Clone(r.replicas) {
		r.drop(rep, why, event.Grounds{})
	}
	r.unsent = nil
}

func (r *Replication) send(rep *replica, p []byte) {
	switch {
	case rep.rdbOnly, rep.stage == awaitingSnapshot:
	case rep.stage == streaming:
		if rep.owesSince.IsZero() {
			rep.owesSince = r.now()
		}
		r.stats.bytesOut += int64(len(p))
		rep.session.Stream(p)
	default:
		rep.held = append(rep.held, p...)
		rep.session.Hold(len(rep.held))
	}
}

// startStreaming sends a replica what has been held for it, and the rest as it comes.
func (r *Replication) startStreaming(rep *replica) {
	held := rep.held
	rep.stage, rep.held, rep.lastHeard = streaming, nil, r.now()
	rep.session.Hold(0)
	r.send(rep, held)
	r.process.OnChange()
}

// acknowledged takes in a REPLCONF ACK.
func (r *Replication) acknowledged(rep *replica, offset, durable int64) {
	rep.acked, rep.ackedDurable, rep.lastHeard = max(rep.acked, offset), max(rep.ackedDurable, durable), r.now()
	r.losses.confirm(rep, rep.acked)
	if rep.owesSince = rep.lastHeard; rep.acked >= r.record.Offset {
		rep.owesSince = time.Time{}
	}
	if rep.loaded = true; rep.stage == loading {
		r.startStreaming(rep)
	}
}

// OnlineReplicas counts the replicas that are past their sync and have announced
// at least the given major version. One that announced none has version 0.
// One of shardlab's own always counts.
func (r *Replication) OnlineReplicas(minMajorVersion int) int {
	return r.countOnline(func(rep *replica) bool { return rep.lineage || rep.majorVersion >= minMajorVersion })
}

func (r *Replication) countOnline(counts func(*replica) bool) (n int) {
	for _, rep := range r.replicas {
		if rep.online() && counts(rep) {
			n++
		}
	}
	return n
}

func (r *Replication) requiresReplicas() bool {
	return r.config.MinReplicasToWrite > 0 && r.config.MinReplicasMaxLag > 0
}

func (r *Replication) goodReplicas() int {
	now := r.now()
	return r.countOnline(func(rep *replica) bool {
		return now.Sub(rep.lastHeard).Truncate(time.Second) <= r.config.MinReplicasMaxLag
	})
}

func (r *Replication) enoughReplicas() bool {
	return !r.requiresReplicas() || r.goodReplicas() >= r.config.MinReplicasToWrite
}

// CaughtUp reports whether every replica has acknowledged every change, and asks those that have not.
func (r *Replication) CaughtUp() bool {
	behind := slices.ContainsFunc(r.replicas, func(rep *replica) bool {
		return !rep.mute && !rep.rdbOnly && rep.acked < r.lastChange
	})
	if behind {
		r.askForAcks(r.lastChange)
	}
	return !behind
}

func (r *Replication) tendReplicas(now time.Time) {
	r.tendWaiting(now)
	for _, rep := range slices.Clone(r.replicas) {
		if now.Sub(rep.lastHeard) > r.config.ReplTimeout && (!rep.mute || !rep.online()) {
			r.drop(rep, event.TimedOut, event.Grounds{})
		}
	}
	r.pingIfDue(now)
	ttl := r.config.ReplBacklogTTL
	if r.primary == nil && len(r.replicas) == 0 && r.backlog != nil && ttl > 0 && now.Sub(r.aloneSince) > ttl {
		r.logf(config.LogNotice, "Freeing the replication backlog: no replica has used it for %v", ttl)
		r.backlog, r.previous = nil, lineage.Branch{}
	}
}

// pingIfDue shows the replicas that an idle primary is alive. A failover or a
// shutdown is waiting for them to reach the end of the stream, so it must not grow.
func (r *Replication) pingIfDue(now time.Time) {
	e := r.engine
	frozen := e.PausedBy(engine.ByFailover) != engine.NotPaused || e.PausedBy(engine.ByShutdown) != engine.NotPaused
	if r.primary == nil && len(r.replicas) > 0 && !frozen && now.Sub(r.lastPing) >= r.config.ReplPingReplicaPeriod {
		r.lastPing = now
		r.feedCommand("PING")
	}
}
