package rdb

import (
	"encoding/binary"
	"math"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// rawIDSize is the size of an ID written as two big-endian words.
const rawIDSize = 16

// streamType chooses among the forms. Only the versions that write the last have Producers.
func streamType(s *store.Stream, format flavor.Format) byte {
	switch {
	case s.Producers != nil && format == withReleasedDeliveries:
		return typeStream5
	case format >= withActiveConsumers:
		return typeStream3
	}
	return typeStream2
}

func appendStream(dst []byte, s *store.Stream, format flavor.Format, z *deflater) []byte {
	dst = appendLength(dst, s.NodeCount())
	pack := listpack{format: format}
	for node := range s.Nodes() {
		dst = appendStreamNode(dst, &pack, node, z)
	}
	return appendStreamState(dst, s, format, z)
}

func appendStreamNode(dst []byte, pack *listpack, node *store.StreamNode, z *deflater) []byte {
	return appendString(appendRawID(appendLength(dst, rawIDSize), node.Base), packStreamNode(pack, node), z)
}

// appendStreamState writes all that follows the nodes.
func appendStreamState(dst []byte, s *store.Stream, format flavor.Format, z *deflater) []byte {
	dst = appendLength(dst, s.Len())
	dst = appendID(appendID(appendID(dst, s.LastID), s.FirstID()), s.MaxDeletedID)
	dst = appendLength(appendUint(dst, uint64(s.Added)), s.GroupCount())
	form := streamType(s, format)
	for group := range s.Groups() {
		dst = appendGroup(dst, group, form, z)
	}
	if form >= typeStream4 {
		dst = appendProducers(dst, s.Producers, z)
	}
	return dst
}

func appendGroup(dst []byte, group *store.Group, form byte, z *deflater) []byte {
	dst = appendUint(appendID(appendString(dst, group.Name, z), group.LastID), uint64(group.Read))
	dst = appendLength(dst, group.Pending.Len())
	for delivery := range group.Pending.All() {
		dst = appendUint(appendMillis(appendRawID(dst, delivery.ID), delivery.At), uint64(delivery.Count))
	}
	dst = appendLength(dst, group.ConsumerCount())
	for consumer := range group.Consumers() {
		dst = appendMillis(appendString(dst, consumer.Name, z), consumer.SeenAt)
		if form >= typeStream3 { // otherwise ActiveAt is read back as SeenAt
			dst = appendMillis(dst, consumer.ActiveAt)
		}
		dst = appendLength(dst, consumer.Pending.Len())
		for delivery := range consumer.Pending.All() {
			dst = appendRawID(dst, delivery.ID)
		}
	}
	if form >= typeStream5 {
		released := group.Released()
		dst = appendLength(dst, len(released))
		for _, delivery := range released {
			dst = appendRawID(dst, delivery.ID)
		}
	}
	return dst
}

func appendID(dst []byte, id store.StreamID) []byte {
	return appendUint(appendUint(dst, id.Millis), id.Seq)
}

func appendRawID(dst []byte, id store.StreamID) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, id.Millis), id.Seq)
}

func parseRawID(p []byte) store.StreamID {
	return store.StreamID{Millis: binary.BigEndian.Uint64(p), Seq: binary.BigEndian.Uint64(p[8:])}
}

func (d *decoder) id() store.StreamID    { return store.StreamID{Millis: d.uint(), Seq: d.uint()} }
func (d *decoder) rawID() store.StreamID { return parseRawID(d.fixed(rawIDSize)) }

// stream reads any of the five forms, each of which adds to the one before.
func (d *decoder) stream(form byte) *store.Stream {
	s := store.NewStreamAs(d.config)
	for range d.counted() {
		d.streamNode(s)
	}
	length, lastID := d.uint(), d.id()
	if length > 0 && s.Len() == 0 || length > math.MaxInt/2 {
		d.failf("the stream claims %d entries and has %d", length, s.Len())
		return s
	}
	s.SetLen(int(length))
	if s.Added = int64(length); s.LastID.Before(lastID) {
		s.LastID = lastID
	}
	if form >= typeStream2 {
		_, s.MaxDeletedID, s.Added = d.id(), d.id(), int64(d.uint()) // the entries tell the first ID
	}
	for range d.counted() {
		d.group(s, form)
	}
	if form >= typeStream4 {
		d.producers(s.Producers)
	}
	return s
}

func (d *decoder) streamNode(s *store.Stream) {
	key := d.bytes()
	if len(key) != rawIDSize {
		d.failf("a stream node has a key of %d bytes", len(key))
		return
	}
	base := parseRawID(key)
	elements, err := parseListpack(d.bytes())
	d.fail(err)
	names, entries, err := unpackStreamNode(base, elements)
	switch d.fail(err); {
	case d.err != nil, len(entries) == 0:
	case !s.LastID.Before(base):
		d.failf("the stream node %v is out of order", base)
	default:
		s.AppendNode(base, names, entries)
	}
}

func (d *decoder) group(s *store.Stream, form byte) {
	name := d.string()
	group := s.AddGroup(name)
	if group == nil {
		d.failf("duplicate consumer group %.64q", name)
		return
	}
	if group.LastID = d.id(); form >= typeStream2 {
		group.Read = int64(d.uint())
	} else {
		group.Read = s.Place(group.LastID)
	}
	unowned := map[store.StreamID]store.Delivery{}
	for range d.counted() {
		delivery := store.Delivery{ID: d.rawID(), At: d.millis(), Count: int64(d.uint())}
		if _, repeated := unowned[delivery.ID]; repeated {
			d.failf("duplicate pending entry %v", delivery.ID)
		}
		unowned[delivery.ID] = delivery
	}
	for range d.counted() {
		d.consumer(group, form, unowned)
	}
	if form >= typeStream5 {
		for range d.counted() {
			d.hold(group, nil, unowned)
		}
	}
	if len(unowned) > 0 {
		d.failf("group %.64q has a pending entry with no consumer", name)
	}
}

// consumer reads a consumer, which takes its deliveries out of unowned.
func (d *decoder) consumer(group *store.Group, form byte, unowned map[store.StreamID]store.Delivery) {
	name := d.string()
	consumer := group.AddConsumer(name, d.millis())
	if consumer == nil {
		d.failf("duplicate consumer %.64q", name)
		return
	}
	if consumer.ActiveAt = consumer.SeenAt; form >= typeStream3 {
		consumer.ActiveAt = d.millis()
	}
	for range d.counted() {
		d.hold(group, consumer, unowned)
	}
}

// hold reads which delivery a consumer holds, or with no consumer, which has been released.
func (d *decoder) hold(group *store.Group, consumer *store.Consumer, unowned map[store.StreamID]store.Delivery) {
	id := d.rawID()
	delivery, found := unowned[id]
	if !found {
		d.failf("in group %.64q, %v is not pending or is held already", group.Name, id)
	}
	delete(unowned, id)
	group.Deliver(id, consumer, delivery.At, delivery.Count)
}
