package rdb

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Redis has two layouts for a hash whose fields can expire. Both begin with the
// first expiry. In the plain one, each field follows its own expiry, counted from
// just before the first. In the packed one, each is followed by its value and expiry.
// In both, 0 is never.

// latestExpiry is the most that the layouts hold.
const latestExpiry = 1<<48 - 1

func hashType(hash *store.Hash, format flavor.Format) byte {
	plain := layoutOf(store.TypeHash, hash.FirstExpiry(), format).valueType
	if plain != typeValkeyHash && hash.Encoding() == "listpackex" {
		return typeHashListpackExpiring
	}
	return plain
}

func appendHash(dst []byte, hash *store.Hash, format flavor.Format, z *deflater) []byte {
	if hashType(hash, format) != typeHashListpackExpiring {
		return layoutOf(store.TypeHash, hash.FirstExpiry(), format).appendAll(dst, hash, z)
	}
	return appendString(appendMillis(dst, hash.FirstExpiry()), packExpiringHash(hash, format), z)
}

func packExpiringHash(hash *store.Hash, format flavor.Format) []byte {
	pack := listpack{format: format}
	pack.reset()
	for field := range hash.All() {
		pack.string(field.Name)
		pack.string(field.Value)
		pack.string(strconv.FormatInt(hash.ExpireAt(field.Name), 10))
	}
	return pack.finish()
}

// hashWithExpiries reads a value if its type is one that this version has for such a hash.
func (d *decoder) hashWithExpiries(valueType byte) *store.Hash {
	switch own := d.config.Flavor.Writes(); {
	case own >= firstValkey && valueType == typeValkeyHash:
		return d.valkeyHash()
	case own < firstValkey && HoldsFieldExpiry(own) && (valueType == typeHashExpiring || valueType == typeHashListpackExpiring):
		return d.expiringHash(valueType)
	}
	return nil
}

func (d *decoder) expiringHash(layout byte) *store.Hash {
	type expiry struct {
		name string
		at   int64
	}
	var expiries []expiry
	hash, first := store.NewHash(), d.millis()
	add := func(name, value string, at int64) {
		switch {
		case at < 0 || at > latestExpiry:
			d.failf("the expiry of hash field %.64q is out of range", name)
		case !hash.Set(name, value, d.config):
			d.failf("duplicate hash field %.64q", name)
		case at != 0:
			expiries = append(expiries, expiry{name, at})
		}
	}
	if layout == typeHashExpiring {
		for range d.counted() {
			at := d.expiryAfter(first)
			add(d.string(), d.string(), at)
		}
	} else {
		for field := range slices.Chunk(slices.Collect(d.packed(parseListpack)), 3) {
			if at, ok := number.ParseInt(field[len(field)-1]); ok && len(field) == 3 {
				add(field[0], field[1], at)
			} else {
				d.failf("hash field %.64q has no expiry", field[0])
			}
		}
	}
	hash.AllowExpiry()
	for _, e := range slices.Backward(expiries) { // which keeps the order of those that expire together
		hash.SetExpiry(e.name, e.at)
	}
	return hash
}

// expiryAfter reads an expiry of the plain layout. It is negative if it is out of range.
func (d *decoder) expiryAfter(first int64) int64 {
	switch distance := d.uint(); {
	case distance == 0:
		return 0
	case distance > latestExpiry || first < 0 || first > latestExpiry:
		return -1
	default:
		return max(first+int64(distance)-1, 1)
	}
}
