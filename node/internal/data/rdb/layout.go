package rdb

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// layout is the plain form of a list, set, sorted set or hash: a count, and then
// each element. A server makes it compact as it loads it.
type layout struct {
	valueType byte
	// firstExpiry is that of a hash's fields, or 0.
	firstExpiry int64
}

func layoutOf(t store.Type, firstExpiry int64, format flavor.Format) layout {
	switch {
	case firstExpiry == 0:
		return layout{valueType: [...]byte{store.TypeList: typeList, store.TypeSet: typeSet, store.TypeZSet: typeZSet, store.TypeHash: typeHash}[t]}
	case format >= firstValkey:
		return layout{typeValkeyHash, firstExpiry}
	}
	return layout{typeHashExpiring, firstExpiry}
}

func (l layout) appendCount(dst []byte, count int) []byte {
	if l.valueType == typeHashExpiring {
		dst = appendMillis(dst, l.firstExpiry)
	}
	return appendLength(dst, count)
}

func (l layout) appendElement(dst []byte, e store.Element, z *deflater) []byte {
	if l.valueType == typeHashExpiring {
		dst = appendUint(dst, uint64(max(e.ExpireAt-l.firstExpiry+1, 0)))
	}
	switch dst = appendString(dst, e.Name, z); l.valueType {
	case typeZSet:
		return binary.LittleEndian.AppendUint64(dst, math.Float64bits(e.Score))
	case typeHash, typeHashExpiring:
		return appendString(dst, e.Value, z)
	case typeValkeyHash:
		return appendMillis(appendString(dst, e.Value, z), cmp.Or(e.ExpireAt, valkeyNever))
	}
	return dst
}

func (l layout) appendAll(dst []byte, value store.Value, z *deflater) []byte {
	dst = l.appendCount(dst, value.Len())
	switch value := value.(type) {
	case *store.List:
		for element := range value.All() {
			dst = l.appendElement(dst, store.Element{Name: element}, z)
		}
	case *store.Set:
		for member := range value.All() {
			dst = l.appendElement(dst, store.Element{Name: member}, z)
		}
	case *store.Hash:
		for field := range value.All() {
			dst = l.appendElement(dst, store.Element{Name: field.Name, Value: field.Value, ExpireAt: value.ExpireAt(field.Name)}, z)
		}
	case *store.ZSet:
		// Highest first, which is the cheapest order for a real server's skip list.
		for element := range value.Range(0, value.Len(), store.Tail) {
			dst = l.appendElement(dst, store.Element{Name: element.Member, Score: element.Score}, z)
		}
	}
	return dst
}
