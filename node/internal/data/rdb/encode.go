package rdb

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Field is an auxiliary field, such as repl-id. A name may occur more than once.
type Field struct{ Name, Value string }

// Header is what an RDB holds beside its keys.
type Header struct {
	Aux []Field
	// Functions are the source texts of the function libraries.
	Functions []string
	// Imports were under way when it was made. A format that has no place for them leaves them out.
	Imports []store.Import
	// Format, if set, is to be written in place of the node's own.
	Format flavor.Format
}

// Get returns the value of an auxiliary field.
func (h *Header) Get(name string) (value string, ok bool) {
	for _, field := range h.Aux {
		if field.Name == name {
			return field.Value, true
		}
	}
	return "", false
}

// Encoder builds an RDB in memory, key by key, and hands it to an [Output] in parts.
type Encoder struct {
	buf []byte
	z   *deflater
	// database is the one that keys are being added to.
	database int

	format flavor.Format
}

// NewEncoder starts an RDB.
func NewEncoder(header Header, cfg *config.Config) *Encoder {
	z, format := deflaterFor(cfg), cmp.Or(header.Format, cfg.Flavor.Writes())
	buf := head(format)
	for _, field := range header.Aux {
		buf = appendString(appendString(append(buf, opAux), field.Name, z), field.Value, z)
	}
	if format >= firstValkey {
		buf = appendImports(buf, header.Imports)
	}
	buf = appendFunctions(buf, header.Functions, z)
	return &Encoder{buf: append(buf, opSelectDB, 0), z: z, format: format}
}

// Key adds a key.
func (e *Encoder) Key(database int, key string, entry *store.Entry) {
	e.head(database, key, typeOf(entry, e.format), entry.ExpireAt())
	e.buf = appendValue(e.buf, entry, e.format, e.z)
}

// head adds all that comes before a key's value.
func (e *Encoder) head(database int, key string, valueType byte, expireAt int64) {
	if database != e.database {
		e.buf, e.database = appendLength(append(e.buf, opSelectDB), database), database
	}
	if expireAt != 0 {
		e.buf = appendMillis(append(e.buf, opExpireMillis), expireAt)
	}
	e.buf = appendString(append(e.buf, valueType), key, e.z)
}

// Cut returns the bytes added since it was last called. spare is a part that has been
// written, for reuse. Huge keys that follow this part may select any database.
func (e *Encoder) Cut(spare []byte, hugeFollow bool) (part []byte) {
	if part, e.buf = e.buf, spare[:0]; hugeFollow {
		e.database = noDatabase
	}
	return part
}

const noDatabase = -1

func appendFunctions(dst []byte, sources []string, z *deflater) []byte {
	for _, source := range sources {
		dst = appendString(append(dst, opFunction), source, z)
	}
	return dst
}
