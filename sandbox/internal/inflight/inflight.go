// Package inflight knows which verbs are under way, so that a reset can end
// them and have the sandbox to itself.
package inflight

import (
	"context"
	"errors"
	"sync"
)

// ErrCutShort is the cause with which a verb's context ends.
var ErrCutShort = errors.New("a reset has cut it short")

// Verbs is the verbs under way. The zero value has none. It is safe for concurrent use.
type Verbs struct {
	// door is held from Clear until its reopen.
	door sync.RWMutex

	mu       sync.Mutex
	clearing bool
	// running has a channel for each verb, which is closed as that leaves.
	running map[chan struct{}]context.CancelCauseFunc
}

// Enter waits for a reset that is under way, and returns a context that the next one ends.
func (v *Verbs) Enter(ctx context.Context) (_ context.Context, leave func()) {
	v.door.RLock()
	defer v.door.RUnlock()
	return v.Join(ctx)
}

// Join is Enter for a verb that another one runs. A reset may be waiting for that
// other, so Join does not wait: the context has then ended already.
func (v *Verbs) Join(ctx context.Context) (_ context.Context, leave func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	left := make(chan struct{})
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.running == nil {
		v.running = map[chan struct{}]context.CancelCauseFunc{}
	}
	if v.running[left] = cancel; v.clearing {
		cancel(ErrCutShort)
	}
	return ctx, func() {
		cancel(nil)
		v.mu.Lock()
		defer v.mu.Unlock()
		delete(v.running, left)
		close(left)
	}
}

// Clear ends every verb, waits until all have left, and keeps new ones out until reopen.
func (v *Verbs) Clear() (reopen func()) {
	v.door.Lock()
	for left := v.cutShort(); left != nil; left = v.cutShort() {
		<-left
	}
	return v.door.Unlock
}

// cutShort returns the channel of any verb that has yet to leave, or nil.
func (v *Verbs) cutShort() (left chan struct{}) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for each, cancel := range v.running {
		cancel(ErrCutShort)
		left = each
	}
	v.clearing = left != nil
	return left
}
