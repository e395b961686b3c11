// Package tap shows clients' commands, as they arrive, to those who must miss
// none. Unlike a feed it has no buffer to overflow: the node waits for each listener.
package tap

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
)

// Judge decides what becomes of commands.
type Judge interface {
	// Active reports whether it has anything to decide.
	Active() bool
	Judge(node.Request) *node.Verdict
}

// Listener is called in the nodes' turns, so by several at once. Either may be nil.
type Listener struct {
	Arrived func(node.Request)
	Failed  func(r node.Request, reply string)
}

// Tap is the node.Interceptor of all a sandbox's nodes. It is safe for concurrent use.
type Tap struct {
	Judge Judge

	listened  atomic.Bool
	mu        sync.RWMutex
	listeners []*Listener
}

// Listen adds a listener. It is not called once stop has returned.
func (t *Tap) Listen(l Listener) (stop func()) {
	t.change(func() { t.listeners = append(t.listeners, &l) })
	return func() {
		t.change(func() {
			t.listeners = slices.DeleteFunc(t.listeners, func(other *Listener) bool { return other == &l })
		})
	}
}

// Aimable adds a listener to just those commands that an injection can hit.
func (t *Tap) Aimable(f func(node.Request)) (stop func()) {
	return t.Listen(Listener{Arrived: func(r node.Request) {
		if aimable(r) {
			f(r)
		}
	}})
}

func aimable(r node.Request) bool { return !r.Refused && !r.InScript }

func (t *Tap) change(edit func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	edit()
	t.listened.Store(len(t.listeners) > 0)
}

// Interceptor is for node.Env. It returns nil while nobody is interested.
func (t *Tap) Interceptor() node.Interceptor {
	if t.listened.Load() || t.Judge.Active() {
		return t
	}
	return nil
}

// Intercept implements node.Interceptor.
func (t *Tap) Intercept(r node.Request) *node.Verdict {
	t.tell(func(l *Listener) {
		if l.Arrived != nil {
			l.Arrived(r)
		}
	})
	if !aimable(r) || !t.Judge.Active() {
		return nil
	}
	return t.Judge.Judge(r)
}

// Failed implements node.Interceptor.
func (t *Tap) Failed(r node.Request, reply string) {
	t.tell(func(l *Listener) {
		if l.Failed != nil {
			l.Failed(r, reply)
		}
	})
}

func (t *Tap) tell(each func(*Listener)) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	for _, l := range t.listeners {
		each(l)
	}
}
