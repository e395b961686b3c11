package fleet

import (
	"maps"
	"sync"
	"sync/atomic"
)

// byPort is a map that nodes can read in their turns without waiting.
type byPort[T comparable] struct {
	mu sync.Mutex
	// current is replaced, never edited.
	current atomic.Pointer[map[int]T]
}

// all returns a map that the caller must not change.
func (b *byPort[T]) all() map[int]T {
	if current := b.current.Load(); current != nil {
		return *current
	}
	return nil
}

func (b *byPort[T]) at(port int) T { return b.all()[port] }

// set changes some entries at one moment.
func (b *byPort[T]) set(entries map[int]T) {
	b.mu.Lock()
	defer b.mu.Unlock()
	next := map[int]T{}
	maps.Copy(next, b.all())
	maps.Copy(next, entries)
	b.current.Store(&next)
}

func (b *byPort[T]) clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.current.Store(nil)
}
