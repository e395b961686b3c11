package debugcmd

import (
	"crypto/sha1"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// digest sums up a set of facts, in whatever order they are added. Two nodes
// that hold the same data have the same digest, but it is not Valkey's.
type digest [sha1.Size]byte

func (d *digest) add(fact ...string) {
	sum := sha1.Sum(resp.AppendRequest(nil, fact...))
	subtle.XORBytes(d[:], d[:], sum[:])
}

func (d digest) String() string { return hex.EncodeToString(d[:]) }

func digestOf(entry *store.Entry) (d digest) {
	d.add(entry.Type().String(), "expires", strconv.FormatBool(entry.ExpireAt() != 0))
	switch value := entry.Value().(type) {
	case store.String:
		d.add(string(value))
	case *store.List:
		for i, element := range value.From(store.Head) {
			d.add(strconv.Itoa(i), element)
		}
	case *store.Set:
		for member := range value.All() {
			d.add(member)
		}
	case *store.ZSet:
		for element := range value.All() {
			d.add(element.Member, number.FormatFloat(element.Score+0)) // the small encodings drop the sign of zero
		}
	case *store.Hash:
		for field := range value.All() {
			if value.ExpireAt(field.Name) == 0 {
				d.add(field.Name, field.Value)
			} else {
				d.add(field.Name, field.Value, "expires")
			}
		}
	case *store.Stream:
		for item := range value.Range(store.StreamID{}, store.MaxStreamID(), store.Head) {
			d.add(append([]string{item.ID.String()}, item.Fields...)...)
		}
	}
	return d
}

func digestAll(c *engine.Call) error {
	var all digest
	for number, keys := range c.Databases().All() {
		for key, entry := range keys.All() {
			all.add(strconv.Itoa(number), key, digestOf(entry).String())
		}
	}
	c.Reply.Simple(all.String())
	return nil
}

func digestValues(c *engine.Call) error {
	c.Reply.Array(len(c.Args) - 2)
	for _, key := range c.Args[2:] {
		var d digest
		if entry := c.Keyspace().Find(key); entry != nil {
			d = digestOf(entry)
		}
		c.Reply.Simple(d.String())
	}
	return nil
}

func object(e *engine.Engine, c *engine.Call) error {
	const framing = 1 + 2 + 8 // a payload's type, version and checksum
	entry := c.Keyspace().Find(c.Args[2])
	if entry == nil {
		return resp.ErrNoSuchKey
	}
	c.Reply.Simple(fmt.Sprintf("Value at:%p refcount:1 encoding:%s serializedlength:%d lru:%d lru_seconds_idle:%d",
		entry, c.Encoding(entry), len(rdb.AppendDump(nil, entry, c.Config))-framing, entry.Access, memory.IdleSeconds(e, entry)))
	return nil
}
