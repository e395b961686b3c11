package engine

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// transaction is a session's MULTI and WATCH state.
type transaction struct {
	open    bool
	queue   []*Call
	size    int
	demands demands
	// database is the one that the queue's SELECTs lead to.
	database int
	refused  bool // a command could not be queued
	// watched tells, for each key, whether it had already expired when it was
	// watched. The deletion of such a key is no change.
	watched map[numberedKey]bool
	spoilt  bool // a watched key has changed
}

// doomTransaction keeps the commands of a transaction that is bound to fail from
// getting its EXEC redirected or refused for another reason, as they do in Redis.
func (s *Session) doomTransaction() {
	if s.engine.Config.Flavor.Has(flavor.AbortBeforeRouting) {
		s.tx.dropQueue()
	}
}

func (tx *transaction) dropQueue() {
	tx.queue, tx.size, tx.demands = nil, 0, demands{all: ^command.Flags(0)}
}

// InTransaction reports whether the session is queueing commands.
func (s *Session) InTransaction() bool { return s.tx.open }

// Watching reports whether the session watches any key.
func (s *Session) Watching() bool { return len(s.tx.watched) > 0 }

// WatchedKeys returns the number of keys that any session watches.
func (e *Engine) WatchedKeys() int { return len(e.watchers) }

func (e *Engine) registerTransactions() {
	e.Handle(map[string]Handler{"multi": multi, "exec": exec, "discard": discard, "watch": watch, "unwatch": unwatch})
}

func multi(c *Call) error {
	if c.Session.tx.open { // Only where MULTI lacks the flag NoMulti.
		return resp.Error("ERR MULTI calls can not be nested")
	}
	c.Session.tx.open, c.Session.tx.database = true, c.Session.Database
	c.Session.tx.dropQueue()
	c.Reply.OK()
	return nil
}

func exec(c *Call) error {
	s := c.Session
	tx := s.tx
	if !tx.open {
		return resp.Error("ERR EXEC without MULTI")
	}
	spoilt := tx.spoilt || s.watchedKeyExpired()
	s.endTransaction()
	if tx.refused {
		return resp.Error("EXECABORT Transaction discarded because of previous errors.")
	}
	if spoilt {
		c.Reply.NullArray()
		return nil
	}
	c.Reply.Array(len(tx.queue))
	for _, queued := range tx.queue {
		if s.Kind == Primary && s.Closed() || c.engine.Process.Exited() {
			break // replication has refused the rest, or the node has been killed
		}
		queued.Outer, queued.Slot = c, c.Slot
		if err := c.engine.Authorize(queued); err != nil {
			c.engine.replyError(c.Reply, err)
			queued.ReportFailure(err)
		} else {
			c.engine.Run(queued)
		}
		if c.Reply.Full() {
			c.Reply.Truncate(resp.MaxReply + 1) // the client will be dropped, but the rest must still run
		}
	}
	return nil
}

func discard(c *Call) error {
	if !c.Session.tx.open {
		return resp.Error("ERR DISCARD without MULTI")
	}
	c.Session.endTransaction()
	c.Reply.OK()
	return nil
}

func watch(c *Call) error {
	s := c.Session
	if s.tx.open {
		return resp.Error("ERR WATCH inside MULTI is not allowed")
	}
	for _, key := range c.Args[1:] {
		at := numberedKey{s.Database, strings.Clone(key)}
		if _, watched := s.tx.watched[at]; watched || s.tx.spoilt {
			continue
		}
		if s.tx.watched == nil {
			s.tx.watched = map[numberedKey]bool{}
		}
		s.tx.watched[at] = c.engine.holdsExpired(at)
		c.engine.watchers[at] = append(c.engine.watchers[at], s)
	}
	c.Reply.OK()
	return nil
}

func unwatch(c *Call) error {
	c.Session.unwatch()
	c.Reply.OK()
	return nil
}

func neverQueued(spec *command.Spec) bool {
	switch spec.Name {
	case "exec", "discard", "quit", "reset", "multi", "watch":
		return true
	}
	return false
}

func (s *Session) enqueue(c *Call) {
	s.tx.database = c.databaseAfter(s.tx.database)
	if tx := &s.tx; !tx.refused && !tx.spoilt {
		needs := c.demands()
		tx.demands.some |= needs.some
		tx.demands.all &= needs.all
		tx.queue = append(tx.queue, c.detach())
		for _, arg := range c.Args {
			tx.size += len(arg)
		}
	}
	c.Reply.Simple("QUEUED")
}

// spoilTransaction dooms an open transaction after a refusal, and returns the error to send.
func (s *Session) spoilTransaction(c *Call, refusal error) error {
	if c.Spec == nil || c.Spec.Name != "exec" {
		s.tx.refused = s.tx.open
		s.doomTransaction()
		return refusal
	}
	s.endTransaction()
	reply := resp.AsError(refusal)
	switch reply.Code() {
	case "MOVED", "ASK", "CROSSSLOT", "TRYAGAIN", "CLUSTERDOWN", "REDIRECT":
		return refusal // the client acts on these
	}
	return resp.Error("EXECABORT Transaction discarded because of: " + strings.TrimPrefix(string(reply), "ERR "))
}

func (s *Session) endTransaction() {
	s.unwatch()
	s.tx = transaction{}
}

func (s *Session) unwatch() {
	watchers := s.engine.watchers
	for key := range s.tx.watched {
		watchers[key] = slices.DeleteFunc(watchers[key], func(other *Session) bool { return other == s })
		if len(watchers[key]) == 0 {
			delete(watchers, key)
		}
	}
	s.tx.watched, s.tx.spoilt = nil, false
}

func (s *Session) watchedKeyExpired() bool {
	for key, wasExpired := range s.tx.watched {
		if !wasExpired && s.engine.holdsExpired(key) {
			return true
		}
	}
	return false
}

func (e *Engine) holdsExpired(at numberedKey) bool {
	entry := e.Databases.Find(at.database, at.key)
	return entry != nil && e.Expired(entry)
}

// spoilWatchers fails the transactions that watch a key which has changed.
func (e *Engine) spoilWatchers(key string) {
	if len(e.watchers) == 0 {
		return
	}
	at := numberedKey{e.database, key}
	for _, s := range e.watchers[at] {
		if s.tx.watched[at] && e.Keyspace.Find(key) == nil {
			s.tx.watched[at] = false
		} else {
			s.spoilWatch()
		}
	}
}

// replaceWatched is spoilWatchers for a key whose whole database is replaced. To
// a watcher, a key that is missing and one that had expired are the same.
func (e *Engine) replaceWatched(at numberedKey, before, after *store.Entry) {
	staysAway := after == nil || e.Expired(after)
	for _, s := range e.watchers[at] {
		if (before == nil || s.tx.watched[at]) && staysAway {
			s.tx.watched[at] = after != nil
		} else {
			s.spoilWatch()
		}
	}
}

func (s *Session) spoilWatch() {
	s.tx.spoilt = true
	s.doomTransaction()
}
