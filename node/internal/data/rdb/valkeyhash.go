package rdb

import "github.com/shardlab/shardlab/node/internal/data/store"

// Valkey has one layout for a hash whose fields expire: a count, and then each field, its value and its expiry.

const valkeyNever = -1

func (d *decoder) valkeyHash() *store.Hash {
	hash := store.NewHash()
	hash.UseTable(d.config)
	for range d.counted() {
		switch name, value, at := d.string(), d.string(), d.millis(); {
		case at < valkeyNever:
			d.failf("the expiry of hash field %.64q is out of range", name)
		case !hash.Set(name, value, d.config):
			d.failf("duplicate hash field %.64q", name)
		case at != valkeyNever:
			hash.SetExpiry(name, max(at, 1)) // to the store, 0 is never
		}
	}
	return hash
}
