package rdb

import (
	"bytes"

	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/store"
)

func typeOf(entry *store.Entry) byte {
	return [...]byte{
		store.TypeString: typeString, store.TypeList: typeList, store.TypeSet: typeSet,
		store.TypeZSet: typeZSet, store.TypeHash: typeHash, store.TypeStream: typeStream2,
	}[entry.Type()]
}

func appendValue(dst []byte, entry *store.Entry) []byte {
	if entry.Type() == store.TypeString {
		return appendString(dst, entry.Bytes())
	}
	panic("rdb: no encoding for a " + entry.Type().String())
}

// decoder reads values.
type decoder struct {
	reader
	config *config.Config
}

func (d *decoder) value(valueType byte) store.Value {
	switch valueType {
	case typeString:
		return store.String(bytes.Clone(d.bytes()))
	case typeModule, typeDraftModule:
		d.fail(errModule)
	default:
		d.failf("unknown value type %d", valueType)
	}
	return nil
}

// isEmpty reports whether a value is a collection that no key may hold.
func isEmpty(value store.Value) bool {
	return value.Len() == 0 && value.Type() != store.TypeString && value.Type() != store.TypeStream
}
