package rdb

import (
	"cmp"
	"encoding/binary"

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

// Encoder builds an RDB in memory, key by key, and hands it over in pieces.
type Encoder struct {
	buf []byte
	sum uint64 // of what has been drained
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

// Select has the keys that follow go into a database. They go into 0 at first.
func (e *Encoder) Select(database int) {
	if database != e.database {
		e.buf, e.database = appendLength(append(e.buf, opSelectDB), database), database
	}
}

// Key adds a key. It suits Keyspace.Snapshot.
func (e *Encoder) Key(key string, entry *store.Entry) {
	e.head(key, entry)
	e.buf = appendValue(e.buf, entry, e.format, e.z)
}

// head adds all that comes before a key's value.
func (e *Encoder) head(key string, entry *store.Entry) {
	if at := entry.ExpireAt(); at != 0 {
		e.buf = appendMillis(append(e.buf, opExpireMillis), at)
	}
	e.buf = appendString(append(e.buf, typeOf(entry, e.format)), key, e.z)
}

// Drain returns the bytes added since it was last called. The caller may keep them.
func (e *Encoder) Drain() []byte {
	drained := e.buf
	e.buf, e.sum = nil, checksum(e.sum, drained)
	return drained
}

// Finish ends the RDB, and returns all that has yet to be drained.
func (e *Encoder) Finish() []byte {
	e.buf = append(e.buf, opEOF)
	last := e.Drain()
	return binary.LittleEndian.AppendUint64(last, e.sum)
}

func appendFunctions(dst []byte, sources []string, z *deflater) []byte {
	for _, source := range sources {
		dst = appendString(append(dst, opFunction), source, z)
	}
	return dst
}
