package replication

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// failover is a FAILOVER in progress, outside cluster mode: the primary pauses
// writes, waits for a replica to catch up, and then asks to follow it.
type failover struct {
	// target is the zero Endpoint while any replica will do.
	target  config.Endpoint
	force   bool
	timeout time.Duration
	timer   *process.Timer
	// following says that the node has become a replica of the target.
	following bool
}

func (f *failover) handingOver() bool { return f != nil && f.following }

func (f *failover) state() string {
	switch {
	case f == nil:
		return "no-failover"
	case f.following:
		return "failover-in-progress"
	}
	return "waiting-for-sync"
}

func (r *Replication) failoverCommand(c *engine.Call) error {
	if r.config.ClusterEnabled {
		return resp.Error("ERR FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.")
	}
	if len(c.Args) == 2 && c.Is(1, "abort") {
		if r.failover == nil {
			return resp.Error("ERR No failover in progress.")
		}
		r.abortFailover("a client sent FAILOVER ABORT")
		c.Reply.OK()
		return nil
	}
	f, err := parseFailover(c)
	if err != nil {
		return err
	}
	if err := r.failoverRefusal(f); err != nil {
		return err
	}
	r.logf(config.LogNotice, "Pausing writes until a replica can take over")
	r.askForAcks(r.record.Offset - 1)
	if r.failover = f; f.timeout > 0 {
		f.timer = r.process.After(r.process.ProtocolClock, f.timeout, r.failoverTimedOut)
	}
	r.engine.SetPause(engine.ByFailover, engine.PauseWrites)
	r.engine.TimePause(engine.ByFailover, f.timer)
	c.Reply.OK()
	return nil
}

func parseFailover(c *engine.Call) (*failover, error) {
	f := &failover{}
	for i := 1; i < len(c.Args); i++ {
		switch left := len(c.Args) - 1 - i; {
		case c.Is(i, "timeout") && left >= 1 && f.timeout == 0:
			i++
			ms, err := c.Int(i)
			if err != nil {
				return nil, err
			}
			if ms <= 0 {
				return nil, resp.Error("ERR FAILOVER timeout must be greater than 0")
			}
			f.timeout = time.Duration(min(ms, math.MaxInt32)) * time.Millisecond
		case c.Is(i, "to") && left >= 2 && f.target.Host == "":
			i += 2
			port, err := c.Int(i)
			if err != nil {
				return nil, err
			}
			f.target = config.Endpoint{Host: c.Args[i-1], Port: int(port)}
		case c.Is(i, "force") && !f.force:
			f.force = true
		default:
			return nil, resp.ErrSyntax
		}
	}
	return f, nil
}

func (r *Replication) failoverRefusal(f *failover) error {
	switch {
	case r.failover != nil:
		return resp.Error("ERR FAILOVER already in progress.")
	case r.primary != nil:
		return resp.Error("ERR FAILOVER is not valid when server is a replica.")
	case len(r.replicas) == 0:
		return resp.Error("ERR FAILOVER requires connected replicas.")
	case f.force && (f.timeout == 0 || f.target.Host == ""):
		return resp.Error("ERR FAILOVER with force option requires both a timeout and target HOST and IP.")
	case !slices.ContainsFunc(r.replicas, f.accepts):
		return resp.Error("ERR FAILOVER target HOST and PORT is not a replica.")
	case f.target.Host != "" && r.countOnline(f.accepts) == 0:
		return resp.Error("ERR FAILOVER target replica is not online.")
	}
	return nil
}

func (f *failover) accepts(rep *replica) bool {
	return f.target.Host == "" || sameEndpoint(f.target, rep.endpoint())
}

func sameEndpoint(a, b config.Endpoint) bool {
	return a.Port == b.Port && strings.EqualFold(a.Host, b.Host)
}

func (r *Replication) advanceFailover() {
	f := r.failover
	if f == nil || f.following {
		return
	}
	for _, rep := range r.replicas {
		if rep.loaded && rep.acked == r.record.Offset && f.accepts(rep) {
			r.handOver(rep.endpoint())
			return
		}
	}
}

func (r *Replication) failoverTimedOut() {
	if r.failover.force {
		r.handOver(r.failover.target)
	} else {
		r.abortFailover("no replica caught up in time")
	}
}

func (r *Replication) handOver(target config.Endpoint) {
	r.failover.timer.Stop()
	r.failover.following = true
	r.Follow(target, false)
}

// takeOver is the target's part: its primary has asked to follow it.
func (r *Replication) takeOver(id string) error {
	switch {
	case r.primary == nil:
		return resp.Error("ERR PSYNC FAILOVER can't be sent to a master.")
	case r.config.ClusterEnabled:
		return resp.Error("ERR PSYNC FAILOVER not allowed in cluster mode.")
	case !strings.EqualFold(id, r.record.ID):
		return resp.Error("ERR PSYNC FAILOVER replid must match my replid.")
	}
	r.Promote()
	return nil
}

func (r *Replication) targetTookOver() {
	if r.failover.handingOver() {
		r.endFailover()
	}
}

func (r *Replication) abortFailover(why string) {
	r.logf(config.LogNotice, "Giving up the failover: %s", why)
	r.endFailover()
	r.Promote()
}

func (r *Replication) endFailover() {
	r.failover.timer.Stop()
	r.failover = nil
	r.engine.SetPause(engine.ByFailover, engine.NotPaused)
}
