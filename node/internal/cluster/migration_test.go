package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// migrationAfter kills a primary's last replica, and returns how long a spare
// waits once it knows.
func migrationAfter(w *world, last *member) time.Duration {
	w.run(2 * migrationDelay)
	w.never(nil, event.ReplicaMigrated)
	w.events = nil
	last.kill()
	moved := w.await(nil, event.ReplicaMigrated)
	return moved.Time.Sub(w.await(w.at(moved.Node), event.Fail).Time)
}

// failOver kills a primary, and returns the one of its two replicas that lost.
func failOver(w *world, primary int) *member {
	w.events = nil
	w.node(primary).kill()
	if first := w.node(primary + 3); first.port != w.await(nil, event.Promoted).Node {
		return first
	}
	return w.node(primary + 6)
}

func TestWinnerOfTheLatestFailoverGetsASpareAtOnce(t *testing.T) {
	w := formedWorld(t, 3, 6)
	want(t, "wait", migrationAfter(w, failOver(w, 1)), 0)
}

func TestWinnerOfAnOlderFailoverWaitsForASpare(t *testing.T) {
	w := formedWorld(t, 3, 6)
	loser := failOver(w, 1)
	w.run(2 * migrationDelay)
	failOver(w, 2)
	want(t, "wait", migrationAfter(w, loser), migrationDelay)
}
