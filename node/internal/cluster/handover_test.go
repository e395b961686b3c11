package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
)

func wantOwnerEverywhere(t *testing.T, w *world, slot int, owner *member) {
	t.Helper()
	w.run(5 * time.Second)
	for _, m := range w.members {
		want(t, "owner on "+m.String(), m.Owner(slot), m.viewOf(owner))
	}
}

func TestOfferedSlotsGoToWhoeverTakesThem(t *testing.T) {
	w := formedWorld(t, 3, 0)
	source, target := w.node(3), w.node(1)
	source.do(func() { source.Offer(slotset.Of(16383)) })
	target.do(func() { target.TakeSlots(slotset.Of(16383)) })
	wantOwnerEverywhere(t, w, 16383, target)
}

func TestSourcesNewerEpochDoesNotWinBackWhatItHasOffered(t *testing.T) {
	w := formedWorld(t, 3, 0)
	source, target := w.node(3), w.node(1)
	source.do(func() { source.Offer(slotset.Of(16383)) })
	// Neither hears of the other before it acts.
	source.step(func() {
		source.takeNewEpoch()
		source.takeNewEpoch()
	})
	target.step(func() { target.TakeSlots(slotset.Of(16383)) })
	wantOwnerEverywhere(t, w, 16383, target)
}

func TestOfferThatIsWithdrawnIsClaimedAgain(t *testing.T) {
	w := formedWorld(t, 3, 0)
	source := w.node(3)
	source.do(func() {
		source.Offer(slotset.Of(16383))
		source.takeNewEpoch()
	})
	w.run(time.Second)
	want(t, "disowned meanwhile", w.node(1).viewOf(source).disowned.String(), "16383")
	source.do(func() { source.Offer(nil) })
	wantOwnerEverywhere(t, w, 16383, source)
	want(t, "disowned", w.node(1).viewOf(source).disowned.String(), "")
}
