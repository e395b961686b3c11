package streamcmd

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func inspectedStream(c *engine.Call) (*store.Stream, error) {
	s, err := readStream(c, c.Args[2])
	if s == nil {
		return nil, cmp.Or[error](err, resp.ErrNoSuchKey)
	}
	return s, nil
}

// named writes the name of a map's field, and returns the writer for its value.
func named(w *resp.Writer, name string) *resp.Writer {
	w.Bulk(name)
	return w
}

func streamInfo(c *engine.Call) error {
	s, err := inspectedStream(c)
	if err != nil {
		return err
	}
	const defaultLimit = 10
	limit := int64(defaultLimit)
	switch {
	case len(c.Args) == 3:
		writeBriefInfo(c.Reply, s, c.Now())
		return nil
	case len(c.Args) == 4 && c.Is(3, "full"):
	case len(c.Args) == 6 && c.Is(3, "full") && c.Is(4, "count"):
		if limit, err = c.Int(5); limit < 0 {
			limit = defaultLimit
		}
	default:
		err = c.SubcommandError()
	}
	if err == nil {
		fullInfo{limit, c.Now(), c.Config.Flavor}.writeStream(c.Reply, s)
	}
	return err
}

// writeStreamFacts starts a map, which the caller ends with so many more fields.
func writeStreamFacts(w *resp.Writer, s *store.Stream, now int64, more int) {
	if s.Producers != nil {
		more += producerFacts
	}
	w.Map(7 + more)
	named(w, "length").Int(s.Len())
	named(w, "radix-tree-keys").Int(s.NodeCount())
	named(w, "radix-tree-nodes").Int(s.NodeCount() + 1) // there is no radix tree, so count a flat one
	writeID(named(w, "last-generated-id"), s.LastID)
	writeID(named(w, "max-deleted-entry-id"), s.MaxDeletedID)
	named(w, "entries-added").Int64(s.Added)
	writeID(named(w, "recorded-first-entry-id"), s.FirstID())
	if s.Producers != nil {
		writeProducerFacts(w, s.Producers, now)
	}
}

func writeBriefInfo(w *resp.Writer, s *store.Stream, now int64) {
	writeStreamFacts(w, s, now, 3)
	named(w, "groups").Int(s.GroupCount())
	writeEdge(named(w, "first-entry"), s, store.Head)
	writeEdge(named(w, "last-entry"), s, store.Tail)
}

func writeEdge(w *resp.Writer, s *store.Stream, end store.End) {
	if entry, found := s.Edge(end); found {
		writeEntry(w, entry)
	} else {
		w.Null()
	}
}

// fullInfo writes XINFO STREAM FULL. Its limit bounds each list of entries or deliveries.
type fullInfo struct {
	limit, now int64
	version    flavor.Flavor
}

func (f fullInfo) writeStream(w *resp.Writer, s *store.Stream) {
	writeStreamFacts(w, s, f.now, 2)
	writeEach(named(w, "entries"), s.Range(store.StreamID{}, store.MaxStreamID(), store.Head), f.limit, writeEntry)
	writeEach(named(w, "groups"), s.Groups(), 0, f.writeGroup)
}

func (f fullInfo) writeGroup(w *resp.Writer, group *store.Group) {
	releases := f.version.Has(flavor.ReleasedDeliveries)
	beginMap(w, 7, releases)
	named(w, "name").Bulk(group.Name)
	writeProgress(w, group, f.version)
	named(w, "pel-count").Int(group.Pending.Len())
	if releases {
		named(w, "nacked-count").Int(len(group.Released()))
	}
	writeEach(named(w, "pending"), group.Pending.All(), f.limit, func(w *resp.Writer, delivery *store.Delivery) {
		writeDelivery(w, delivery, delivery.At)
	})
	writeEach(named(w, "consumers"), group.Consumers(), 0, f.writeConsumer)
}

// beginMap starts a map of some fields, and of one more if the version has it.
func beginMap(w *resp.Writer, fields int, oneMore bool) {
	if oneMore {
		fields++
	}
	w.Map(fields)
}

func (f fullInfo) writeConsumer(w *resp.Writer, consumer *store.Consumer) {
	activity := f.version.Has(flavor.ActiveConsumers)
	beginMap(w, 4, activity)
	named(w, "name").Bulk(consumer.Name)
	named(w, "seen-time").Int64(consumer.SeenAt)
	if activity {
		named(w, "active-time").Int64(consumer.ActiveAt)
	}
	named(w, "pel-count").Int(consumer.Pending.Len())
	writeEach(named(w, "pending"), consumer.Pending.All(), f.limit, func(w *resp.Writer, delivery *store.Delivery) {
		w.Array(3)
		writeID(w, delivery.ID)
		w.Int64(delivery.At)
		w.Int64(delivery.Count)
	})
}

// writeProgress writes three fields.
func writeProgress(w *resp.Writer, group *store.Group, version flavor.Flavor) {
	writeID(named(w, "last-delivered-id"), group.LastID)
	writeIfKnown(named(w, "entries-read"), group.Read, group.Read != store.UnknownPlace)
	lag, known := group.Lag(version)
	writeIfKnown(named(w, "lag"), lag, known)
}

func writeIfKnown(w *resp.Writer, n int64, known bool) {
	if known {
		w.Int64(n)
	} else {
		w.Null()
	}
}

func groupsInfo(c *engine.Call) error {
	s, err := inspectedStream(c)
	if err != nil {
		return err
	}
	writeEach(c.Reply, s.Groups(), 0, func(w *resp.Writer, group *store.Group) {
		w.Map(6)
		named(w, "name").Bulk(group.Name)
		named(w, "consumers").Int(group.ConsumerCount())
		named(w, "pending").Int(group.Pending.Len())
		writeProgress(w, group, c.Config.Flavor)
	})
	return nil
}

func consumersInfo(c *engine.Call) error {
	s, err := inspectedStream(c)
	if err != nil {
		return err
	}
	group := s.Group(c.Args[3])
	if group == nil {
		return noGroup(c.Args[2], c.Args[3])
	}
	writeEach(c.Reply, group.Consumers(), 0, func(w *resp.Writer, consumer *store.Consumer) {
		inactive := consumer.ActiveAt
		if inactive != store.NeverActive {
			inactive = c.Now() - consumer.ActiveAt
		}
		beginMap(w, 3, c.Has(flavor.ActiveConsumers))
		named(w, "name").Bulk(consumer.Name)
		named(w, "pending").Int(consumer.Pending.Len())
		named(w, "idle").Int64(max(c.Now()-consumer.SeenAt, 0))
		if c.Has(flavor.ActiveConsumers) {
			named(w, "inactive").Int64(inactive)
		}
	})
	return nil
}
