package replication

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// At the real pace a full sync waits for more replicas to arrive, and what a
// real server does once a second is done once a second: acknowledging, dialling
// again, and the ping that first moves an idle primary's offset.

// syncRequest is a replica's call for a full sync.
type syncRequest struct {
	why    event.Rule
	offset int64
	at     time.Time
}

// startSnapshots serves the replicas that wait, once one has waited long enough.
func (r *Replication) startSnapshots(now time.Time) {
	waiting := slices.DeleteFunc(slices.Clone(r.replicas), func(rep *replica) bool { return rep.stage != awaitingSnapshot })
	cfg := r.config
	due := !r.RealPace() || !cfg.ReplDisklessSync || cfg.ReplSyncMaxReplicas > 0 && len(waiting) >= cfg.ReplSyncMaxReplicas ||
		slices.ContainsFunc(waiting, func(rep *replica) bool { return !rep.eof || now.Sub(rep.request.at) >= cfg.ReplSyncDelay })
	if due {
		for _, rep := range waiting {
			r.sendSnapshot(rep)
		}
	}
}

// tendWaiting runs on the tick. A newline shows a replica that it is not forgotten.
func (r *Replication) tendWaiting(now time.Time) {
	for _, rep := range slices.Clone(r.replicas) {
		if rep.stage == awaitingSnapshot {
			rep.lastHeard = now
			rep.session.Stream([]byte("\n"))
		}
	}
	if r.engine.Running() == nil { // A script that overruns lets the tick in.
		r.startSnapshots(now)
	}
}

// schedulePing decides when a replica that has just attached is first pinged.
func (r *Replication) schedulePing(now time.Time) {
	switch {
	case r.RealPace():
		if len(r.replicas) == 1 { // A real server counts the periods from its start.
			r.lastPing = now.Add(-(now.Sub(r.started) % r.config.ReplPingReplicaPeriod))
		}
	case r.record.Offset == 0 && r.config.ClusterEnabled:
		r.lastPing = time.Time{} // A cluster lists a replica only once its offset is past zero.
	case len(r.replicas) == 1:
		r.lastPing = now
	}
}

// nextBackoff returns how long a replica waits after one more failure to sync.
func (r *Replication) nextBackoff(last time.Duration) time.Duration {
	if r.RealPace() {
		return time.Second
	}
	return min(max(2*last, firstRetry), slowestRetry)
}
