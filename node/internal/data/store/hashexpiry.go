package store

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// fieldExpiries are the times, in Unix milliseconds, at which fields of a hash
// expire. As with keys, the store keeps them and never acts on them.
type fieldExpiries struct {
	deadlines[string]
	// compact says that the fields are still in Hash.small. Those that expire then
	// come first, the soonest of them first, as in Redis's listpackex.
	compact bool
}

// deadlineOverhead is what a field's expiry takes up.
const deadlineOverhead = 64

func (h *Hash) expiries() *fieldExpiries {
	if h == nil || h.more == nil {
		return nil
	}
	return h.more.expiries
}

// AllowExpiry readies the hash for fields that expire, which changes the name of a small one's encoding.
func (h *Hash) AllowExpiry() {
	switch {
	case h.more == nil:
		h.more = &hashMore{expiries: &fieldExpiries{compact: true}}
	case h.more.expiries == nil:
		h.more.expiries = &fieldExpiries{}
	}
}

// UseTable gives the hash the encoding of a large one, which is the only one in which Valkey has fields that expire.
func (h *Hash) UseTable(limits *config.Config) {
	if h.large() == nil {
		h.enlarge(limits.HashSeed)
	}
}

// Volatile returns the number of fields that expire.
func (h *Hash) Volatile() int {
	if x := h.expiries(); x != nil {
		return x.Len()
	}
	return 0
}

// ExpireAt returns when a field expires, or 0 for never.
func (h *Hash) ExpireAt(name string) int64 {
	if x := h.expiries(); x != nil {
		return x.get(name)
	}
	return 0
}

// FirstExpiry returns when the first field expires, or 0 if none does.
func (h *Hash) FirstExpiry() (at int64) {
	if x := h.expiries(); x != nil {
		_, at = x.first()
	}
	return at
}

// ExpiringBefore returns up to limit fields that expire before a time.
func (h *Hash) ExpiringBefore(time int64, limit int) []string {
	if x := h.expiries(); x != nil {
		return x.before(time, limit)
	}
	return nil
}

// SetExpiry sets when a field expires. It must be there. 0 means never.
func (h *Hash) SetExpiry(name string, at int64) {
	if at == 0 && h.ExpireAt(name) == 0 {
		return
	}
	h.AllowExpiry()
	h.willChangeExpiry(name)
	x := h.more.expiries
	if x.set(strings.Clone(name), at); !x.compact {
		return
	}
	from, _ := h.small.find(name, 2)
	_, value, _ := h.small.pair(from)
	h.small.splice(from, 2)
	h.small.splice(h.placeOf(at), 0, name, value)
}

// willChangeExpiry lets the snapshots read a field first.
func (h *Hash) willChangeExpiry(name string) {
	if t := h.large(); t != nil && len(t.walks) > 0 {
		if item := t.Find(name); item != nil {
			t.tell(item, toBeModified)
		}
	}
}

// placeOf returns the offset in a compact hash for a field with an expiry.
func (h *Hash) placeOf(expiry int64) (offset int) {
	for offset < len(h.small.data) {
		name, _, next := h.small.pair(offset)
		if other := h.ExpireAt(name); expiry != 0 && (other == 0 || other >= expiry) {
			break
		}
		offset = next
	}
	return offset
}

// VolatileHashes returns the number of hashes with a field that expires.
func (k *Keyspace) VolatileHashes() int {
	k.Settle()
	return k.fieldExpiries.Len()
}

// NextFieldToExpire returns the key of the hash whose field expires first, and
// when, or 0. It does not see the changes that Settle has yet to end.
func (k *Keyspace) NextFieldToExpire() (key string, at int64) {
	item, at := k.fieldExpiries.first()
	if at == 0 {
		return "", 0
	}
	return item.Key(), at
}

// noteFieldExpiry follows a change to an entry, so that no handler has to.
func (k *Keyspace) noteFieldExpiry(item *Item[Entry]) {
	var at int64
	if extra := item.Value.extra; extra != nil {
		hash, _ := extra.value.(*Hash)
		at = hash.FirstExpiry()
	}
	if at != 0 || k.fieldExpiries.Len() > 0 || k.shelved.fieldExpiries.Len() > 0 {
		k.timetableOf(item).fieldExpiries.set(item, at)
	}
}
