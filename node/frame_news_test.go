package node

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

func TestAHeartbeatIsNewsOnceToEachPeer(t *testing.T) {
	var peers informed
	f := bus.Frame{Type: bus.Ping, Header: bus.Header{ConfigEpoch: 1, Slots: slotset.Of(1)}}
	suspect := []bus.Gossip{{ID: bus.ID{'a'}, Address: bus.Address{Port: 9}, Flags: bus.FlagPFail}}
	for _, c := range []struct {
		what   string
		change func()
		want   News
	}{
		{"the first", func() {}, NewsClaim},
		{"a later currentEpoch and offset", func() { f.CurrentEpoch, f.Offset = 5, 5 }, ""},
		{"a suspect", func() { f.Gossip = suspect }, NewsSuspicion},
		{"no suspect", func() { f.Gossip = nil }, ""},
		{"the suspect again", func() { f.Gossip = suspect }, NewsSuspicion},
		{"other slots", func() { f.Gossip, f.Slots = nil, slotset.Of(2) }, NewsClaim},
		{"a pause", func() { f.Paused = true }, NewsPause},
		{"a primary", func() { f.Paused, f.Primary = false, bus.ID{'b'} }, NewsClaim},
		{"its primary's slots", func() { f.Slots = slotset.Of(3) }, ""},
		{"a replica's suspect", func() { f.Gossip = suspect }, ""},
		{"a ban", func() { f.Extensions.Forgotten = []bus.Ban{{ID: bus.ID{'c'}}} }, NewsBan},
	} {
		c.change()
		if got, want := [...]News{peers.tell(&f, 1), peers.tell(&f, 1), peers.tell(&f, 2)}, [...]News{c.want, "", c.want}; got != want {
			t.Errorf("%s: got %q, want %q", c.what, got, want)
		}
	}
}
