package rdb

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// expectation is a value in some layout, and what must come of reading it.
type expectation struct{ name, body, want string }

func str(s string) string { return string(append(appendLength(nil, len(s)), s...)) }

func pack(elements ...string) string {
	var l listpack
	l.reset()
	for _, element := range elements {
		l.string(element)
	}
	return str(string(l.finish()))
}

func rawID(millis uint64) string { return string(appendRawID(nil, store.StreamID{Millis: millis})) }

// ziplist holds "a", 7, "b", -300.
const ziplist = "\x17\x00\x00\x00\x12\x00\x00\x00\x04\x00" + "\x00\x01a" + "\x03\xf8" + "\x02\x01b" + "\x03\xc0\xd4\xfe" + "\xff"

const someTime = "\x09\x00\x00\x00\x00\x00\x00\x00"

// streamNode holds 5-0 f=v, and a deleted 6-0.
func streamNode() string {
	return str(rawID(5)) + pack(strings.Fields("1 1 1 f 0  2 0 0 v 4  3 1 0 w 4")...)
}

func streamWithGroups(form byte, groups string) string {
	history := "\x05\x00\x06\x00\x02"
	if form == typeStream {
		history = ""
	}
	return string(form) + "\x01" + streamNode() + "\x01\x06\x00" + history + groups
}

// sound has every layout that a real server of today no longer writes, or that Redis 7.0 does not yet.
func sound() []expectation {
	const group, deliveries = "\x01\x01g\x05\x00", "\x01"
	delivery, consumer, held := deliveries+rawID(5)+someTime+"\x03", "\x01\x01c"+someTime, "\x01"+rawID(5)
	return []expectation{
		{"empty string", "\x00\x00", `string ""`},
		{"integer", "\x00\xc2\x00\x00\x00\x80", `string "-2147483648"`},
		{"wide length", "\x00\x81\x00\x00\x00\x00\x00\x00\x00\x01x", `string "x"`},
		{"LZF", "\x00\xc3\x06\x0c\x01ab\xe0\x01\x01", `string "abababababab"`},
		{"ziplist", "\x0a" + str(ziplist), "list [a 7 b -300]"},
		{"quicklist", "\x0e\x02" + str(ziplist) + str(ziplist), "list [a 7 b -300 a 7 b -300]"},
		{"plain list node", "\x12\x03\x01\x03big\x02" + pack() + "\x02" + pack("-4096"), "list [big -4096]"},
		{"intset", "\x0b" + str("\x02\x00\x00\x00\x02\x00\x00\x00\xff\xff\x05\x00"), "set [-1 5]"},
		{"set listpack", "\x14" + pack("a", "8388608"), "set [8388608 a]"},
		{"zipmap", "\x09" + str("\x01\x01f\x01\x02v??\xff"), "hash [{f v}]"},
		{"hash ziplist", "\x0d" + str(ziplist), "hash [{a 7} {b -300}]"},
		{"zset ziplist", "\x0c" + str(ziplist), "zset [{b -300} {a 7}]"},
		{"text scores", "\x03\x02\x01a\x031.5\x01b\xff", "zset [{b -Inf} {a 1.5}]"},
		{"stream 1", streamWithGroups(typeStream, group+delivery+consumer+held), "stream [{5-0 [f v]}] 6-0 0-0 1, g 5-0 1, c 9 9, 5-0 9 3"},
		{"wrong node count", "\x0f\x01" + str(rawID(5)) + pack(strings.Fields("2 0 1 f 0  2 0 0 v 4")...) + "\x01\x05\x00\x00", "stream [{5-0 [f v]}] 5-0 0-0 1"},
		{"low last ID", "\x0f\x01" + streamNode() + "\x01\x04\x00\x00", "stream [{5-0 [f v]}] 5-0 0-0 1"},
		{"stream 3", streamWithGroups(typeStream3, group+"\x07"+delivery+consumer+strings.Repeat("\xff", 8)+held),
			"stream [{5-0 [f v]}] 6-0 6-0 2, g 5-0 7, c 9 -1, 5-0 9 3"},
	}
}

// damaged has a part of the error as what is wanted.
func damaged() []expectation {
	const group, huge = "\x01g\x05\x00\x01", "\x81\x7f\xff\xff\xff\xff\xff\xff\xff"
	delivery := rawID(5) + someTime + "\x01"
	return []expectation{
		{"huge string", "\x00" + huge, "unexpected EOF"},
		{"huge list", "\x01" + huge, "unexpected EOF"},
		{"huge stream", "\x13" + huge, "unexpected EOF"},
		{"huge LZF", "\x00\xc3\x02" + huge + "\x00a", "too large"},
		{"LZF that promises too much", "\x00\xc3\x02\x80\x20\x00\x00\x00\x00a", "invalid LZF"},
		{"LZF match before the start", "\x00\xc3\x02\x03\x20\x00", "invalid LZF"},
		{"length", "\x00\x82", "unknown length encoding 0x82"},
		{"type", "\x08", "unknown value type 8"},
		{"module", "\x07", "modules are not supported"},
		{"empty set", "\x02\x00", "empty"},
		{"empty hash", "\x10" + pack(), "empty"},
		{"list node", "\x12\x01\x03", "unknown kind of list node 3"},
		{"set twice", "\x02\x02\x011\xc0\x01", `duplicate set member "1"`},
		{"field twice", "\x10" + pack("f", "1", "f", "2"), `duplicate hash field "f"`},
		{"member twice", "\x11" + pack("m", "1", "m", "2"), `duplicate sorted set member "m"`},
		{"field alone", "\x10" + pack("f"), `"f" has no value`},
		{"NaN", "\x03\x01\x01m\xfd", "not a number"},
		{"unsorted intset", "\x0b" + str("\x02\x00\x00\x00\x02\x00\x00\x00\x05\x00\x05\x00"), "damaged intset"},
		{"listpack count", "\x14" + str("\x09\x00\x00\x00\x02\x00\x01\x01\xff"), "damaged listpack"},
		{"listpack back length", "\x14" + str("\x09\x00\x00\x00\x01\x00\x01\x02\xff"), "damaged listpack"},
		{"ziplist back length", "\x0a" + str(strings.Replace(ziplist, "\x03\xf8", "\x04\xf8", 1)), "damaged ziplist"},
		{"zipmap", "\x09" + str("\x01\x09f\xff"), "damaged zipmap"},
		{"node key", "\x13\x01\x01k", "key of 1 bytes"},
		{"entry size", "\x13\x01" + str(rawID(5)) + pack(strings.Fields("1 0 1 f 0  2 0 0 v 5")...), "damaged stream node"},
		{"node twice", "\x13\x02" + streamNode() + streamNode(), "out of order"},
		{"stream length", "\x13\x00\x01\x00\x00", "claims 1 entries and has 0"},
		{"group twice", streamWithGroups(typeStream2, "\x02"+group+"\x00\x00"+group), `duplicate consumer group "g"`},
		{"delivery twice", streamWithGroups(typeStream2, "\x01"+group+"\x02"+delivery+delivery), "duplicate pending entry 5-0"},
		{"delivery to nobody", streamWithGroups(typeStream2, "\x01"+group+"\x01"+delivery+"\x00"), "no consumer"},
		{"delivery of nothing", streamWithGroups(typeStream2, "\x01"+group+"\x00\x01\x01c"+someTime+"\x01"+rawID(5)), "not pending"},
	}
}

// describe writes a value out in full, in an order that does not depend on its encoding.
func describe(value store.Value) string {
	switch v := value.(type) {
	case *store.List:
		return fmt.Sprint("list ", slices.Collect(v.All()))
	case *store.Set:
		return fmt.Sprint("set ", slices.Sorted(v.All()))
	case *store.Hash:
		return fmt.Sprint("hash ", slices.SortedFunc(v.All(), func(a, b store.Field) int { return cmp.Compare(a.Name, b.Name) }))
	case *store.ZSet:
		return fmt.Sprint("zset ", slices.Collect(v.All()))
	case *store.Stream:
		return describeStream(v)
	}
	return fmt.Sprintf("string %q", value)
}

func describeStream(s *store.Stream) string {
	entries := slices.Collect(s.Range(store.StreamID{}, store.MaxStreamID(), store.Head))
	text := fmt.Sprintf("stream %v %v %v %d", entries, s.LastID, s.MaxDeletedID, s.Added)
	for group := range s.Groups() {
		text += fmt.Sprintf(", %s %v %d", group.Name, group.LastID, group.Read)
		for consumer := range group.Consumers() {
			text += fmt.Sprintf(", %s %d %d", consumer.Name, consumer.SeenAt, consumer.ActiveAt)
			for delivery := range consumer.Pending.All() {
				text += fmt.Sprintf(", %v %d %d", delivery.ID, delivery.At, delivery.Count)
			}
		}
	}
	return text
}
