package engine

import (
	"cmp"
	"container/list"
	"maps"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// KeyWait describes a command that blocks until one of its keys has something for it.
type KeyWait struct {
	Keys []string
	// Type is what a key must hold to wake the command.
	Type store.Type
	// WakeOnDelete also wakes it when a key goes, or comes to hold another type.
	WakeOnDelete bool
	// Timeout is in milliseconds of key time. 0 means none.
	Timeout int64
	// OnTimeout writes the reply after a timeout. The default is a null array.
	OnTimeout Handler
	// RetryIn, unless it is 0, also wakes it after so many milliseconds of key time.
	RetryIn int64
}

// Block leaves the call unanswered. When one of the keys changes, the handler is
// run again, with c.Args as they are now, and may block again with its first
// deadline. Clients are served in the order in which they blocked. The handler
// returns what Block returns.
func (c *Call) Block(w KeyWait) error {
	if w.OnTimeout == nil {
		w.OnTimeout = replyNullArray
	}
	if err := c.Suspend(Wait{Timeout: w.Timeout, OnTimeout: w.OnTimeout}); !c.CanWait() {
		return err
	}
	c.engine.blocked.enqueue(c.Session, &w)
	if w.RetryIn > 0 {
		c.Session.retryIn(Millis(w.RetryIn))
	}
	return nil
}

// retryIn wakes a blocked command whose keys may not change. It may write, so it waits out a pause.
func (s *Session) retryIn(delay time.Duration) {
	const patience = 10 * time.Millisecond
	e, w := s.engine, s.wait
	timer := e.Process.After(e.Process.KeyClock, delay, func() {
		if e.WritesPaused() {
			s.retryIn(patience)
			return
		}
		for key := range w.places {
			e.blocked.signal(key)
		}
	})
	w.onEnd = func() { timer.Stop() }
}

func replyNullArray(c *Call) error {
	c.Reply.NullArray()
	return nil
}

// Wake has the clients that are blocked on a key look at it again. Changed does so too.
func (e *Engine) Wake(key string) { e.blocked.signal(numberedKey{e.database, key}) }

// BlockedCounts are the figures that INFO gives of blocked clients.
type BlockedCounts struct{ Clients, WithTimeout, Keys, KeysWakingOnDelete int }

// CountBlocked counts the blocked clients, those held by a pause too.
func (e *Engine) CountBlocked() BlockedCounts {
	counts := BlockedCounts{Clients: len(e.blocked.sessions) + len(e.pauses.postponed), Keys: len(e.blocked.byKey)}
	waking := map[numberedKey]bool{}
	for s := range e.blocked.sessions {
		if s.wait.timer != nil {
			counts.WithTimeout++
		}
		for key := range s.wait.places {
			if s.wait.keys.WakeOnDelete {
				waking[key] = true
			}
		}
	}
	counts.KeysWakingOnDelete = len(waking)
	return counts
}

type blockedSessions struct {
	sessions map[*Session]struct{}
	byKey    map[numberedKey]*keyQueue
	ready    []*keyQueue
}

type keyQueue struct {
	at      numberedKey
	waiters list.List
	ready   bool
}

func (b *blockedSessions) add(s *Session) {
	if b.sessions == nil {
		b.sessions, b.byKey = map[*Session]struct{}{}, map[numberedKey]*keyQueue{}
	}
	b.sessions[s] = struct{}{}
}

func (b *blockedSessions) enqueue(s *Session, w *KeyWait) {
	s.wait.keys, s.wait.places = w, map[numberedKey]*list.Element{}
	for _, key := range w.Keys {
		at := numberedKey{s.Database, key}
		if b.byKey[at] == nil {
			b.byKey[at] = &keyQueue{at: at}
		}
		if s.wait.places[at] == nil {
			s.wait.places[at] = b.byKey[at].waiters.PushBack(s)
		}
	}
}

func (b *blockedSessions) remove(s *Session) {
	delete(b.sessions, s)
	for key, place := range s.wait.places {
		queue := b.byKey[key]
		if queue.waiters.Remove(place); queue.waiters.Len() == 0 {
			delete(b.byKey, key)
		}
	}
}

func (b *blockedSessions) all() []*Session {
	return slices.SortedFunc(maps.Keys(b.sessions), func(x, y *Session) int { return cmp.Compare(x.ID, y.ID) })
}

func (b *blockedSessions) onKeys() []*Session {
	return slices.DeleteFunc(b.all(), func(s *Session) bool { return s.wait.keys == nil })
}

func (b *blockedSessions) signal(key numberedKey) {
	if len(b.byKey) == 0 {
		return
	}
	if queue := b.byKey[key]; queue != nil && !queue.ready {
		queue.ready = true
		b.ready = append(b.ready, queue)
	}
}

// serveReadyKeys runs the commands whose keys have changed. They may change more.
func (e *Engine) serveReadyKeys() {
	for len(e.blocked.ready) > 0 {
		queue := e.blocked.ready[0]
		e.blocked.ready, queue.ready = e.blocked.ready[1:], false
		e.serve(queue)
	}
}

func (e *Engine) serve(queue *keyQueue) {
	// A command that blocks again joins the back, so stop after those here now.
	place := queue.waiters.Front()
	for left := queue.waiters.Len(); left > 0 && place != nil; left-- {
		s := place.Value.(*Session)
		place = place.Next()
		w, entry := s.wait, e.Databases.Find(queue.at.database, queue.at.key)
		if w.keys.WakeOnDelete || entry != nil && entry.Type() == w.keys.Type {
			s.stopWaiting()
			s.attempt(w.call)
			s.wakeLater()
		}
	}
}
