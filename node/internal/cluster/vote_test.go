package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

func TestARefusalCarriesWhatWasCompared(t *testing.T) {
	b := newBallot(t)
	grounds := func(from *member, epoch uint64, alter ...func(*bus.Frame)) event.Grounds {
		b.ask(from, epoch, alter...)
		denied, _ := b.find(b.voter, event.VoteDenied)
		return denied.Grounds
	}
	want(t, "a past epoch", grounds(b.candidate, 6), event.Grounds{CurrentEpoch: 7})
	want(t, "a healthy primary", grounds(b.node(6), 8), event.Grounds{Primary: 30003})
	want(t, "a stale claim", grounds(b.candidate, 8, func(f *bus.Frame) { f.ConfigEpoch = 0 }), event.Grounds{Owner: 30001, OwnerEpoch: 1})

	b.ask(b.candidate, 8)
	want(t, "the last vote", *grounds(b.rival, 8).LastVoteEpoch, 8)
	b.run(time.Second)
	want(t, "a recent vote", grounds(b.rival, 9), event.Grounds{Primary: 30001, AgeMillis: 1000, LeftMillis: (2*testTimeout - time.Second).Milliseconds()})
}
