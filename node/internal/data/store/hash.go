package store

import (
	"iter"
	"math/rand/v2"
	"strings"
	"unsafe"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Hash maps fields to values. While it is small it keeps them in the order in
// which they were added. The zero value is empty, and a nil one reads as empty.
type Hash struct {
	small packed // fields and values in turn
	// more is nil while it is small and no field has been given an expiry.
	more *hashMore
}

// hashMore lies behind one pointer, so that the usual hash pays for neither part.
type hashMore struct {
	table[string]
	expiries *fieldExpiries
}

// large returns the table that holds the fields, or nil while small does.
func (h *Hash) large() *table[string] {
	if h.more == nil || h.more.expiries != nil && h.more.expiries.compact {
		return nil
	}
	return &h.more.table
}

// Field is one element of a Hash.
type Field struct{ Name, Value string }

// NewHash returns an empty hash.
func NewHash() *Hash { return &Hash{} }

// Type implements Value.
func (*Hash) Type() Type { return TypeHash }

// Encoding implements Value.
func (h *Hash) Encoding() string {
	switch {
	case h.more == nil:
		return "listpack"
	case h.large() == nil:
		return "listpackex"
	}
	return "hashtable"
}

// Len implements Value.
func (h *Hash) Len() int {
	switch {
	case h == nil:
		return 0
	case h.large() != nil:
		return h.large().Len()
	}
	return h.small.count / 2
}

// Size implements Value.
func (h *Hash) Size() int {
	if h.large() != nil {
		return h.large().size() + h.Volatile()*deadlineOverhead
	}
	return collectionOverhead + len(h.small.data) + h.Volatile()*deadlineOverhead
}

// Clone implements Value.
func (h *Hash) Clone() Value {
	twin := &Hash{small: h.small}
	if h.more != nil {
		twin.more = &hashMore{table: *h.more.clone()}
	}
	if x := h.expiries(); x != nil {
		twin.more.expiries = &fieldExpiries{deadlines: x.clone(), compact: x.compact}
	}
	return twin
}

// Get returns a field's value.
func (h *Hash) Get(name string) (value string, found bool) {
	if h == nil {
		return "", false
	}
	if h.large() != nil {
		if item := h.large().Find(name); item != nil {
			return item.Value, true
		}
		return "", false
	}
	at, found := h.small.find(name, 2)
	if found {
		_, value, _ = h.small.pair(at)
	}
	return value, found
}

// Expect readies the hash for n fields that are about to be set.
func (h *Hash) Expect(n int, limits *config.Config) {
	if h.large() == nil && n > limits.HashMaxListpackEntries {
		h.enlarge(limits.HashSeed)
	}
}

// Set gives a field a value, and reports whether the field is new. Its expiry stays.
func (h *Hash) Set(name, value string, limits *config.Config) (added bool) {
	if h.large() == nil && int64(max(len(name), len(value))) > limits.HashMaxListpackValue {
		h.enlarge(limits.HashSeed)
	}
	if h.large() != nil {
		return h.setLarge(name, value)
	}
	at, found := h.small.find(name, 2)
	if found {
		h.small.splice(at, 2, name, value)
	} else {
		h.small.splice(at, 0, name, value)
	}
	h.Expect(h.Len(), limits)
	return !found
}

// Remove removes a field, and reports whether it was there.
func (h *Hash) Remove(name string) bool {
	if x := h.expiries(); x != nil {
		h.willChangeExpiry(name)
		x.set(name, 0)
	}
	if h.large() != nil {
		item := h.large().remove(name)
		if item != nil {
			h.large().bytes -= len(item.Value)
		}
		return item != nil
	}
	at, found := h.small.find(name, 2)
	if found {
		h.small.splice(at, 2)
	}
	return found
}

// All yields every field. The hash may not change meanwhile.
func (h *Hash) All() iter.Seq[Field] {
	return func(yield func(Field) bool) {
		if h.Len() == 0 {
			return
		}
		if h.large() != nil {
			h.large().All()(func(item *Item[string]) bool { return yield(Field{item.Key(), item.Value}) })
			return
		}
		for at := 0; at < len(h.small.data); {
			var field Field
			if field.Name, field.Value, at = h.small.pair(at); !yield(field) {
				return
			}
		}
	}
}

// Scan is Dict.Scan. A small hash is visited whole.
func (h *Hash) Scan(cursor uint32, count int, visit func(Field)) (next uint32) {
	if h.large() == nil {
		return scanWhole(h.All(), visit)
	}
	return h.large().Scan(cursor, count, func(item *Item[string]) { visit(Field{item.Key(), item.Value}) })
}

// Random returns a field of a hash that is not empty.
func (h *Hash) Random(random *rand.Rand) Field {
	if h.large() != nil {
		item := h.large().Random(random)
		return Field{item.Key(), item.Value}
	}
	name, value, _ := h.small.pair(h.small.skip(0, 2*random.IntN(h.Len())))
	return Field{name, value}
}

func (h *Hash) setLarge(name, value string) (added bool) {
	item, beside, added := h.large().add(name, len(value))
	h.large().bytes += len(value) - len(item.Value)
	if value != "" && len(value) <= len(beside) {
		item.Value = unsafe.String(&beside[0], copy(beside, value)) // which is written this once
	} else {
		item.Value = strings.Clone(value)
	}
	return added
}

func (h *Hash) enlarge(seed uint64) {
	small, expiries := Hash{small: h.small}, h.expiries()
	if expiries != nil {
		expiries.compact = false
	}
	*h = Hash{more: &hashMore{*newTable[string](seed), expiries}}
	for field := range small.All() {
		h.setLarge(field.Name, field.Value)
	}
}
