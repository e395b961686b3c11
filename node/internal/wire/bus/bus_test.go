package bus

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

func idOf(c string) ID { return ID([]byte(strings.Repeat(c, idSize))) }

func examples() []*Frame {
	header := Header{
		Sender: idOf("a"), Primary: idOf("b"), Flags: FlagReplica | FlagMyself,
		Address:      Address{IP: "10.0.0.1", Port: 30001, OtherPort: 31001, BusPort: 40001},
		CurrentEpoch: 7, ConfigEpoch: 3, Offset: 1 << 40, Slots: slotset.Set{{0, 9}, {16383, 16383}},
		ClusterDown: true, Paused: true, Extended: true,
	}
	return []*Frame{
		{
			Type: Pong, Header: header,
			Gossip: []Gossip{{idOf("c"), Address{"::1", 30003, 31003, 40003}, FlagPrimary | FlagPFail, 1, 2}},
			Extensions: Extensions{
				Names: Names{Hostname: "one.test", Nodename: "one", ClientIPv4: "10.1.1.1", ClientIPv6: "::2"}, Forgotten: []Ban{{idOf("d"), 60}}, Shard: idOf("e"),
			},
		},
		{Type: Meet, Header: header},
		{Type: Fail, Header: header, About: idOf("c")},
		{Type: AuthRequest, Header: Header{Sender: idOf("a"), ForceAck: true}},
		{Type: Update, Header: header, About: idOf("c"), Claim: Claim{9, slotset.Set{{63, 128}}}},
		{Type: Publish, Header: header, Channel: "news", Message: "hello"},
		{Type: PublishShard, Light: true, Channel: "news", Message: "hello"},
		{Type: Ping, Header: header, Extensions: Extensions{Names: Names{ClientPort: 6400, ClientTLSPort: 6401, Zone: "east"}}},
		{Type: Module, Light: true},
	}
}

func TestFramesSurviveEncoding(t *testing.T) {
	var d Decoder
	for _, want := range examples() {
		got, err := d.Decode(Append(nil, want))
		if err != nil {
			t.Fatalf("%v: %v", want.Type, err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%v (-want +got):\n%s", want.Type, diff)
		}
	}
}

func TestClientPortsAndZonesAreExtensionsSixToEight(t *testing.T) {
	b := Append(nil, &Frame{Type: Ping, Extensions: Extensions{Names: Names{ClientPort: 0x1900, ClientTLSPort: 0x1901, Zone: "east"}}})
	const want = "\x00\x00\x00\x10\x00\x06\x00\x00\x19\x00\x00\x00\x00\x00\x00\x00" +
		"\x00\x00\x00\x10\x00\x07\x00\x00\x19\x01\x00\x00\x00\x00\x00\x00" +
		"\x00\x00\x00\x10\x00\x08\x00\x00east\x00\x00\x00\x00"
	if got := string(b[headerSize:]); got != want {
		t.Errorf("got %q", got)
	}
}

// The offsets are spelled out, so that a slip in layout.go cannot hide itself.
func TestLayoutIsValkeys(t *testing.T) {
	b := Append(nil, examples()[0])
	for at, want := range map[int]string{
		0:    "RCmb\x00\x00\x09\xf0\x00\x01\x75\x31\x00\x01\x00\x01",
		16:   "\x00\x00\x00\x00\x00\x00\x00\x07\x00\x00\x00\x00\x00\x00\x00\x03\x00\x00\x01\x00\x00\x00\x00\x00aaa",
		79:   "a\xff\x03\x00",
		2127: "\x80bbb",
		2167: "b10.0.0.1\x00",
		2214: "\x00\x06",
		2246: "\x79\x19\x9c\x41\x00\x12\x01\x05\x00\x00ccc",
		2295: "c\x00\x00\x00\x01\x00\x00\x00\x02::1\x00",
		2350: "\x75\x33\x9c\x43\x00\x05\x79\x1b\x00\x00",
		2360: "\x00\x00\x00\x18\x00\x00\x00\x00one.test\x00",
		2496: "\x00\x00\x00\x30\x00\x03\x00\x00eee",
	} {
		if got := string(b[at : at+len(want)]); got != want {
			t.Errorf("at %d: got %q, want %q", at, got, want)
		}
	}
	light := "RCmb\x00\x00\x00\x21\x00\x01\x00\x00\x80\x0a\x00\x00\x00\x00\x00\x04\x00\x00\x00\x05newshello"
	if got := string(Append(nil, examples()[6])); got != light {
		t.Errorf("a light frame: got %q, want %q", got, light)
	}
}

func TestBitmapsHoldAnySet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		edges := rapid.SliceOf(rapid.IntRange(0, slot.Count-1)).Draw(t, "edges")
		slices.Sort(edges)
		var want slotset.Set
		for pair := range slices.Chunk(edges, 2) {
			want = slotset.Append(want, slot.Range{pair[0], pair[len(pair)-1]})
		}
		bitmap := make([]byte, bitmapSize)
		putBitmap(bitmap, want)
		if got := appendBitmap(nil, bitmap); !got.Equal(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestMalformedFramesAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		example, at int
		with        string
	}{
		"another version":           {0, atVersion, "\x00\x02"},
		"a sender that is no ID":    {0, atSender, " "},
		"an IP with a newline":      {0, atIP, "\n"},
		"more gossip than bytes":    {0, atGossipCount, "\xff\xff"},
		"gossip about no ID":        {0, headerSize, "\x00"},
		"more extensions than sent": {0, atExtCount, "\x00\x07"},
		"an empty extension":        {0, 2360, "\x00\x00\x00\x00"},
		"an endless extension":      {0, 2360, "\xff\xff\xff\xf8"},
		"a vote with a body":        {2, atType, "\x00\x06"},
		"a message past the end":    {5, headerSize, "\xff\xff\xff\xff"},
		"a light ping":              {6, atType, "\x80\x00"},
	} {
		b := Append(nil, examples()[c.example])
		copy(b[c.at:], c.with)
		if _, err := new(Decoder).Decode(b); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSplitterFindsFramesHoweverTheyArrive(t *testing.T) {
	var stream []byte
	var want [][]byte
	for _, f := range examples() {
		want, stream = append(want, Append(nil, f)), Append(stream, f)
	}
	for _, size := range []int{1, 15, 1024, 3000, len(stream)} {
		var s Splitter
		var got [][]byte
		for chunk := range slices.Chunk(stream, size) {
			if err := s.Feed(chunk, func(frame []byte) { got = append(got, bytes.Clone(frame)) }); err != nil {
				t.Fatal(err)
			}
		}
		if !cmp.Equal(got, want) || s.partial != nil {
			t.Errorf("in chunks of %d: got %d frames, with %d bytes held", size, len(got), cap(s.partial))
		}
	}
}

func TestSplitterDoesNotTrustALength(t *testing.T) {
	var s Splitter
	handle := func([]byte) { t.Error("there is no whole frame") }
	gigabyteMessage := "RCmb\x40\x00\x00\x00\x00\x01\x00\x00\x80\x04\x00\x00"
	if err := s.Feed([]byte(gigabyteMessage), handle); err != nil || cap(s.partial) > 64 {
		t.Errorf("got %v, with %d bytes held", err, cap(s.partial))
	}
	for _, start := range []string{
		"GET / HTTP/1.1\r\n",
		"RCmb\x40\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00",
		"RCmb\x00\x00\x00\x00\x00\x01\x00\x00\x80\x04\x00\x00",
	} {
		if err := new(Splitter).Feed([]byte(start), handle); !errors.Is(err, ErrNotAFrame) {
			t.Errorf("%q: got %v", start, err)
		}
	}
}

func TestHeartbeatLeavesNoGarbage(t *testing.T) {
	f := &Frame{Type: Ping, Header: Header{Sender: idOf("a"), Slots: slotset.Of(1), Extended: true}}
	f.Gossip, f.Extensions.Shard = examples()[0].Gossip, idOf("e")
	var d Decoder
	b := Append(nil, f)
	if allocs := testing.AllocsPerRun(10, func() {
		b = Append(b[:0], f)
		if _, err := d.Decode(b); err != nil {
			t.Fatal(err)
		}
	}); allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func FuzzDecode(f *testing.F) {
	for _, example := range examples() {
		f.Add(Append(nil, example))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		_ = new(Splitter).Feed(stream, func(b []byte) {
			first, err := new(Decoder).Decode(b)
			if err != nil {
				return
			}
			second, err := new(Decoder).Decode(Append(nil, first))
			if err != nil || !cmp.Equal(first, second, cmpopts.EquateEmpty()) {
				t.Fatalf("a decoded frame does not survive encoding: %v", err)
			}
		})
	})
}
