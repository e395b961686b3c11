package rdb

import (
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func appendProducers(dst []byte, p *store.Producers, z *deflater) []byte {
	dst = appendLength(appendUint(appendUint(dst, uint64(p.Seconds)), uint64(p.MaxSize)), p.Len())
	for name, messages := range p.All() {
		dst = appendLength(appendString(dst, name, z), len(messages))
		for _, m := range messages {
			dst = appendID(appendString(dst, m.Name, z), m.ID)
		}
	}
	return appendUint(appendUint(dst, uint64(p.Added)), uint64(p.Duplicates))
}

func (d *decoder) producers(p *store.Producers) {
	seconds, size := d.uint(), d.uint()
	if seconds < 1 || seconds > config.MaxIdmpSeconds || size < 1 || size > config.MaxIdmpSize {
		d.failf("a stream remembers %d messages for %d seconds, which is out of range", size, seconds)
		return
	}
	p.Seconds, p.MaxSize = int64(seconds), int64(size)
	for range d.counted() {
		name := d.string()
		for range d.counted() {
			p.Record(name, store.Message{Name: d.string(), ID: d.id()})
		}
	}
	p.Added, p.Duplicates = int64(d.uint()), int64(d.uint())
}
