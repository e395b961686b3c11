// Package streamcmd has the commands on streams and their consumer groups.
package streamcmd

import (
	"iter"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"xadd": add, "xtrim": trim, "xdel": deleteEntries, "xsetid": setID,
		"xlen": length, "xrange": rangeFrom(store.Head), "xrevrange": rangeFrom(store.Tail),
		"xread": read, "xreadgroup": read,
		"xack": ack, "xpending": pending, "xclaim": claim, "xautoclaim": autoClaim,
		"xdelex": deleteWithReferences, "xackdel": ackAndDelete, "xnack": release,
		"xcfgset": configureProducers, "xidmprecord": recordMessage,
		"xgroup|create": createGroup, "xgroup|setid": setGroupID, "xgroup|destroy": destroyGroup,
		"xgroup|createconsumer": createConsumer, "xgroup|delconsumer": deleteConsumer,
		"xinfo|stream": streamInfo, "xinfo|groups": groupsInfo, "xinfo|consumers": consumersInfo,
	})
}

func readStream(c *engine.Call, key string) (*store.Stream, error) {
	return engine.ReadAs[*store.Stream](c, key)
}

func writeStream(c *engine.Call, key string) (*store.Stream, error) {
	return engine.WriteAs[*store.Stream](c, key)
}

// consume returns a stream and one of its groups, either of which may be nil. To
// the statistics consuming is a read, but it may change the group.
func consume(c *engine.Call, key, groupName string) (*store.Stream, *store.Group, error) {
	s, err := readStream(c, key)
	if s == nil {
		return nil, nil, err
	}
	c.Keyspace().Modify(key)
	return s, s.Group(groupName), nil
}

// bookkeepingChanged records a change that leaves the entries as they were,
// which is why it spoils no WATCH.
func bookkeepingChanged(c *engine.Call, event, key string) {
	c.Dirty()
	c.Notify(config.NotifyStream, event, key)
}

func noKeyOrGroup(key, group string) resp.Error {
	return resp.Errorf("NOGROUP No such key '%s' or consumer group '%s'", key, group)
}

func noGroup(key, group string) resp.Error {
	return resp.Errorf("NOGROUP No such consumer group '%s' for key name '%s'", group, key)
}

// writeEach writes an array of at most limit items, or of all if limit is 0.
func writeEach[T any](w *resp.Writer, items iter.Seq[T], limit int64, write func(*resp.Writer, T)) {
	start, n := w.Len(), 0
	for item := range items {
		write(w, item)
		if n++; int64(n) == limit || w.Full() {
			break
		}
	}
	w.ArrayAt(start, n)
}

func writeID(w *resp.Writer, id store.StreamID) { w.Bulk(id.String()) }

func writeEntry(w *resp.Writer, entry store.StreamEntry) {
	w.Array(2)
	writeID(w, entry.ID)
	w.Strings(entry.Fields...)
}
