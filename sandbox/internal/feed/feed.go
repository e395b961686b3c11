// Package feed hands a stream of values to whoever is watching, without ever
// holding up its source.
package feed

import (
	"context"
	"sync"
	"sync/atomic"
)

// backlog is how far a watcher may fall behind before it misses values.
const backlog = 4096

// Feed is a stream of values. The zero value is ready for use.
type Feed[T any] struct {
	// OnWatch, if set, is called after a watcher has come or gone.
	OnWatch func()
	// Displace, if set, has a watcher that is too far behind miss the oldest value
	// and not the newest. It returns the newest with a note of that.
	Displace func(oldest, newest T) T

	watched atomic.Bool
	mu      sync.Mutex
	// watchers maps each channel to what detaches it from its context.
	watchers map[chan T]func() bool
	closed   bool
}

// Watched reports whether anybody would get a value that was published now.
func (f *Feed[T]) Watched() bool { return f.watched.Load() }

// Publish gives a value to every watcher that has room for it.
func (f *Feed[T]) Publish(value T) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for watcher := range f.watchers {
		select {
		case watcher <- value:
		default:
			f.squeezeIn(watcher, value)
		}
	}
}

func (f *Feed[T]) squeezeIn(watcher chan T, value T) {
	if f.Displace == nil {
		return
	}
	select {
	case oldest := <-watcher:
		value = f.Displace(oldest, value)
	default: // It has caught up meanwhile.
	}
	watcher <- value // There is room, as nobody else sends.
}

// Watch delivers what is published from now until the context ends or the feed is closed.
func (f *Feed[T]) Watch(ctx context.Context) <-chan T {
	watcher := make(chan T, backlog)
	f.change(func() {
		if f.closed {
			close(watcher)
			return
		}
		if f.watchers == nil {
			f.watchers = map[chan T]func() bool{}
		}
		f.watchers[watcher] = context.AfterFunc(ctx, func() {
			f.change(func() { f.remove(watcher) })
		})
	})
	return watcher
}

// Close ends every watch.
func (f *Feed[T]) Close() {
	f.change(func() {
		f.closed = true
		for watcher := range f.watchers {
			f.remove(watcher)
		}
	})
}

func (f *Feed[T]) remove(watcher chan T) {
	if detach, ok := f.watchers[watcher]; ok {
		detach()
		delete(f.watchers, watcher)
		close(watcher)
	}
}

func (f *Feed[T]) change(edit func()) {
	f.mu.Lock()
	edit()
	f.watched.Store(len(f.watchers) > 0)
	f.mu.Unlock()
	if f.OnWatch != nil {
		f.OnWatch()
	}
}
