package rdb

import (
	"bytes"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func typeOf(entry *store.Entry, format flavor.Format) byte {
	switch entry.Type() {
	case store.TypeString:
		return typeString
	case store.TypeStream:
		return streamType(entry.Value().(*store.Stream), format)
	case store.TypeHash:
		return hashType(entry.Value().(*store.Hash), format)
	default:
		return layoutOf(entry.Type(), 0, format).valueType
	}
}

func appendValue(dst []byte, entry *store.Entry, format flavor.Format, z *deflater) []byte {
	switch entry.Type() {
	case store.TypeString:
		return appendString(dst, entry.Bytes(), z)
	case store.TypeStream:
		return appendStream(dst, entry.Value().(*store.Stream), format, z)
	case store.TypeHash:
		return appendHash(dst, entry.Value().(*store.Hash), format, z)
	default:
		return layoutOf(entry.Type(), 0, format).appendAll(dst, entry.Value(), z)
	}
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
