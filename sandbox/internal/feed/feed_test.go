package feed

import (
	"context"
	"testing"
)

func TestSlowWatcherMissesTheNewest(t *testing.T) {
	var f Feed[int]
	values := f.Watch(t.Context())
	for i := range backlog + 10 {
		f.Publish(i)
	}
	f.Close()
	next := 0
	for v := range values {
		if v != next {
			t.Fatalf("got %d, want %d", v, next)
		}
		next++
	}
	if next != backlog {
		t.Errorf("got %d values, want %d", next, backlog)
	}
	if _, open := <-f.Watch(t.Context()); open {
		t.Error("a closed feed can be watched")
	}
}

func TestWatchedFollowsTheWatchers(t *testing.T) {
	var f Feed[int]
	watched := make(chan bool, 2)
	f.OnWatch = func() { watched <- f.Watched() }
	ctx, cancel := context.WithCancel(t.Context())
	values := f.Watch(ctx)
	if !<-watched {
		t.Error("not watched after Watch")
	}
	cancel()
	if <-watched {
		t.Error("still watched after the context ended")
	}
	if _, open := <-values; open {
		t.Error("the channel stayed open")
	}
}
