package record

import (
	"context"
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/event"
)

func filled(capacity int, kinds ...event.Kind) *Journal {
	j := NewJournal(capacity)
	for _, kind := range kinds {
		j.Append(event.Event{Kind: kind})
	}
	return j
}

func TestKeepsTheNewest(t *testing.T) {
	j := filled(3, slices.Repeat([]event.Kind{event.Met}, 7)...)
	for after, want := range map[uint64][]uint64{0: {5, 6, 7}, 4: {5, 6, 7}, 5: {6, 7}, 7: nil, 99: nil} {
		var got []uint64
		for _, e := range j.After(after) {
			got = append(got, e.Seq)
		}
		if !slices.Equal(got, want) {
			t.Errorf("After(%d) = %v, want %v", after, got, want)
		}
	}
}

func TestSinceActionOutlivesTheRing(t *testing.T) {
	j := filled(2, event.Promoted, event.Action, event.Fail, event.Fail, event.Met, event.Met)
	if e, ok := j.SinceAction(event.Fail); !ok || e.Seq != 3 {
		t.Errorf("fail = %+v, %v; want event 3", e, ok)
	}
	if e, ok := j.SinceAction(event.Promoted); ok {
		t.Errorf("got %+v, which came before the action", e)
	}
}

func TestFollowDeliversOldThenNewUntilClosed(t *testing.T) {
	j := filled(1000, event.Met, event.Met)
	events := j.Follow(t.Context(), 1)
	for range 500 {
		j.Append(event.Event{Kind: event.Fail})
	}
	j.Close()
	want := uint64(2)
	for e := range events {
		if e.Seq != want {
			t.Fatalf("got event %d, want %d", e.Seq, want)
		}
		want++
	}
	if want != 503 {
		t.Errorf("it ended before event %d", want)
	}
}

func TestFollowEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	events := NewJournal(1).Follow(ctx, 0)
	cancel()
	if e, open := <-events; open {
		t.Errorf("got %+v from an empty journal", e)
	}
}
