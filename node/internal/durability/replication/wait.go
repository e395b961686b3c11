package replication

import (
	"math"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errNoLocalAOF resp.Error = "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled."

// waiter is a client that waits for its writes to get somewhere.
type waiter struct {
	session *engine.Session
	done    func() bool
	answer  engine.Handler
}

// AwaitReplicas suspends a call until count replicas have acknowledged its
// session's writes, the call's own among them. The timeout is in milliseconds,
// and 0 means none. The handler returns what it returns.
func (r *Replication) AwaitReplicas(c *engine.Call, count int, timeout int64, acked, timedOut engine.Handler) error {
	s := c.Session
	return r.suspend(c, timeout, timedOut, &waiter{s, func() bool { return r.holding(s) >= count }, acked})
}

func (r *Replication) suspend(c *engine.Call, timeout int64, timedOut engine.Handler, w *waiter) error {
	if c.CanWait() {
		r.waiters = append(r.waiters, w)
	}
	return c.Suspend(engine.Wait{Timeout: timeout, OnTimeout: timedOut, OnEnd: func() {
		r.waiters = slices.DeleteFunc(r.waiters, func(other *waiter) bool { return other == w })
	}})
}

// serveWaiters answers those that are done. One question to the replicas serves all the rest.
func (r *Replication) serveWaiters() {
	for _, w := range slices.Clone(r.waiters) {
		switch {
		case !w.session.Blocked():
		case w.done():
			w.session.Resume(w.answer)
		default:
			r.askForAcks(w.session.WriteOffset)
		}
	}
}

// holding counts the replicas that have acknowledged a session's writes.
func (r *Replication) holding(s *engine.Session) int {
	return r.countOnline(func(rep *replica) bool { return rep.acked >= s.WriteOffset })
}

func (r *Replication) wait(c *engine.Call) error {
	if r.primary != nil {
		return resp.Error("ERR WAIT cannot be used with replica instances. Please also note that if a replica is configured to be " +
			"writable (which is not the default) writes to replicas are just local and are not propagated.")
	}
	wanted, err := c.Int(1)
	if err != nil {
		return err
	}
	timeout, err := c.TimeoutMillis(2)
	if err != nil {
		return err
	}
	answer := func(c *engine.Call) error {
		c.Reply.Int(r.holding(c.Session))
		return nil
	}
	if int64(r.holding(c.Session)) >= wanted {
		return answer(c)
	}
	return r.AwaitReplicas(c, int(min(wanted, math.MaxInt32)), timeout, answer, answer)
}

// storing reports whether this node has forced a session's writes to disk, and how many replicas have.
func (r *Replication) storing(s *engine.Session) (local bool, replicas int) {
	durable, hasAOF := r.storage.Durable()
	return hasAOF && durable >= s.WriteOffset,
		r.countOnline(func(rep *replica) bool { return rep.ackedDurable >= s.WriteOffset })
}

func (r *Replication) waitAOF(c *engine.Call) error {
	wantLocal, err := c.IntBetween(1, 0, 1)
	if err != nil {
		return err
	}
	wantReplicas, err := c.IntAtLeast(2, 0, resp.ErrNegative)
	if err != nil {
		return err
	}
	timeout, err := c.TimeoutMillis(3)
	if err != nil {
		return err
	}
	if r.primary != nil {
		return resp.Error("ERR WAITAOF cannot be used with replica instances. Please also note that writes to replicas are " +
			"just local and are not propagated.")
	}
	s := c.Session
	hopeless := func() bool { return wantLocal == 1 && !r.config.AppendOnly }
	done := func() bool {
		local, replicas := r.storing(s)
		return hopeless() || (local || wantLocal == 0) && int64(replicas) >= wantReplicas
	}
	answer := func(c *engine.Call) error {
		if hopeless() {
			return errNoLocalAOF
		}
		local, replicas := r.storing(s)
		c.Reply.Array(2)
		c.Reply.Flag(local)
		c.Reply.Int(replicas)
		return nil
	}
	if done() {
		return answer(c)
	}
	r.storage.SyncSoon()
	return r.suspend(c, timeout, answer, &waiter{s, done, answer})
}
