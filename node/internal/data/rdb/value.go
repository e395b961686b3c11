package rdb

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func typeOf(entry *store.Entry, format flavor.Format) byte {
	if entry.Type() == store.TypeStream {
		return streamType(entry.Value().(*store.Stream), format)
	}
	if entry.Type() == store.TypeHash {
		return hashType(entry.Value().(*store.Hash), format)
	}
	return [...]byte{
		store.TypeString: typeString, store.TypeList: typeList, store.TypeSet: typeSet,
		store.TypeZSet: typeZSet,
	}[entry.Type()]
}

// appendValue writes the plain forms, which a server makes compact as it loads them.
func appendValue(dst []byte, entry *store.Entry, format flavor.Format, z *deflater) []byte {
	if entry.Type() == store.TypeString {
		return appendString(dst, entry.Bytes(), z)
	}
	switch value := entry.Value().(type) {
	case *store.Stream:
		return appendStream(dst, value, format, z)
	case *store.List:
		return appendStrings(appendLength(dst, value.Len()), value.All(), z)
	case *store.Set:
		return appendStrings(appendLength(dst, value.Len()), value.All(), z)
	case *store.Hash:
		return appendHash(dst, value, format, z)
	case *store.ZSet:
		dst = appendLength(dst, value.Len())
		// Highest first, which is the cheapest order for a real server's skip list.
		for item := range value.Range(0, value.Len(), store.Tail) {
			dst = binary.LittleEndian.AppendUint64(appendString(dst, item.Member, z), math.Float64bits(item.Score))
		}
	}
	return dst
}

func appendStrings(dst []byte, elements iter.Seq[string], z *deflater) []byte {
	for element := range elements {
		dst = appendString(dst, element, z)
	}
	return dst
}

// decoder reads values.
type decoder struct {
	reader
	config *config.Config
}

func (d *decoder) value(valueType byte) store.Value {
	if hash := d.hashWithExpiries(valueType); hash != nil {
		return hash
	}
	if d.config.Flavor.Has(flavor.IdempotentStreams) && (valueType == typeStream4 || valueType == typeStream5) {
		return d.stream(valueType)
	}
	switch valueType {
	case typeString:
		return store.String(bytes.Clone(d.bytes()))
	case typeList:
		return d.list(d.plain(1))
	case typeListZiplist:
		return d.list(d.packed(parseZiplist))
	case typeListQuicklist:
		return d.list(d.chained(func() elements { return d.packed(parseZiplist) }))
	case typeListQuicklist2:
		return d.list(d.chained(d.quicklistNode))
	case typeSet:
		return d.set(d.plain(1))
	case typeSetIntset:
		return d.set(d.packed(parseIntset))
	case typeSetListpack:
		return d.set(d.packed(parseListpack))
	case typeHash:
		return d.hash(d.plain(2))
	case typeHashZipmap:
		return d.hash(d.packed(parseZipmap))
	case typeHashZiplist:
		return d.hash(d.packed(parseZiplist))
	case typeHashListpack:
		return d.hash(d.packed(parseListpack))
	case typeZSet:
		return d.zset(d.plainScores(d.double))
	case typeZSetText:
		return d.zset(d.plainScores(d.textScore))
	case typeZSetZiplist:
		return d.zset(d.packedScores(parseZiplist))
	case typeZSetListpack:
		return d.zset(d.packedScores(parseListpack))
	case typeStream, typeStream2, typeStream3:
		return d.stream(valueType)
	default:
		d.refuse(valueType)
	}
	return nil
}

// isEmpty reports whether a value is a collection that no key may hold.
func isEmpty(value store.Value) bool {
	return value.Len() == 0 && value.Type() != store.TypeString && value.Type() != store.TypeStream
}
