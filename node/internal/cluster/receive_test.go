package cluster

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// The simulator's nodes are honest. These frames are well formed, but say anything.

func TestNoFrameCorruptsTheTable(t *testing.T) { rapid.Check(t, hearNonsense(t)) }

func FuzzReceive(f *testing.F) {
	f.Add(make([]byte, 4096))
	f.Fuzz(func(t *testing.T, choices []byte) { rapid.MakeFuzz(hearNonsense(t))(t, choices) })
}

func hearNonsense(t *testing.T) func(*rapid.T) {
	return func(r *rapid.T) {
		w := formedWorld(t, 2, 2)
		w.cutOff = w.members[:1+rapid.IntRange(0, 1).Draw(r, "cut off")]
		m := rapid.SampledFrom(w.members).Draw(r, "hearer")
		ids := []bus.ID{randomID(m.random.Gossip)}
		for _, other := range w.members {
			ids = append(ids, other.Myself().id)
		}
		for _, f := range rapid.SliceOfN(anyFrame(ids), 1, 12).Draw(r, "frames") {
			m.step(func() {
				l := m.Accept(testIP, testIP)
				if n := m.Node(f.Sender); n != nil && n.out.isUp() && f.Type == bus.Pong {
					l = n.out.id
				}
				m.Receive(l, f)
			})
			if err := m.checkTable(); err != nil {
				r.Fatalf("%v:\n%s", err, m.view())
			}
			if _, err := Load(m.AppendConfig(nil), m.settings, m.newRandom(), w.now); err != nil {
				r.Fatalf("%v:\n%s", err, m.view())
			}
		}
		w.run(3 * time.Second)
	}
}

func anyFrame(ids []bus.ID) *rapid.Generator[*bus.Frame] {
	id, epoch := rapid.SampledFrom(ids), rapid.Uint64Range(0, 8)
	flags := rapid.Map(rapid.Uint16(), func(bits uint16) bus.Flags { return bus.Flags(bits) })
	slots := rapid.SampledFrom([]slotset.Set{nil, {{7, 7}}, {{0, 8191}}, {{8192, slot.Count - 1}}, {{0, slot.Count - 1}}})
	address := rapid.SampledFrom([]bus.Address{{}, {IP: testIP, Port: firstPort, BusPort: firstPort + BusPortOffset}})
	gossip := rapid.Custom(func(r *rapid.T) bus.Gossip {
		return bus.Gossip{ID: id.Draw(r, "ID"), Address: address.Draw(r, "address"), Flags: flags.Draw(r, "flags")}
	})
	return rapid.Custom(func(r *rapid.T) *bus.Frame {
		f := &bus.Frame{Type: bus.Type(rapid.IntRange(0, bus.TypeCount).Draw(r, "type")), Header: bus.Header{
			Sender: id.Draw(r, "sender"), Address: address.Draw(r, "address"), Flags: flags.Draw(r, "flags"),
			Primary:      rapid.OneOf(rapid.Just(bus.ID{}), id).Draw(r, "primary"),
			CurrentEpoch: epoch.Draw(r, "currentEpoch"), ConfigEpoch: epoch.Draw(r, "configEpoch"),
			Slots: slots.Draw(r, "slots"), ForceAck: true, Extended: true,
		}}
		f.About, f.Claim = id.Draw(r, "about"), bus.Claim{ConfigEpoch: f.ConfigEpoch, Slots: f.Slots}
		f.Gossip = rapid.SliceOfN(gossip, 0, 2).Draw(r, "gossip")
		f.Extensions.Shard = id.Draw(r, "shard")
		if rapid.IntRange(0, 7).Draw(r, "ban") == 7 {
			f.Extensions.Forgotten = []bus.Ban{{ID: f.About, Seconds: 1}}
		}
		return f
	})
}
