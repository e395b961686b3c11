package store

import (
	"iter"
	"strings"

	"github.com/tidwall/btree"
)

// Group is a consumer group.
type Group struct {
	Name string
	// LastID is the newest entry that has been delivered.
	LastID StreamID
	// Read is LastID's place among all entries ever added, or UnknownPlace.
	Read    int64
	Pending PendingList

	stream    *Stream
	consumers btree.Map[string, *Consumer]
	// byAge is nil until it is first asked for.
	byAge *btree.BTreeG[*Delivery]
	turns uint64
}

// Consumer is a member of a group. Its times are in Unix milliseconds.
type Consumer struct {
	Name string
	// SeenAt is when it last asked for entries, and ActiveAt when it last got
	// some, or NeverActive.
	SeenAt, ActiveAt int64
	Pending          PendingList
}

// NeverActive is the ActiveAt of a consumer that has not been given an entry.
const NeverActive = -1

// Delivery is an entry that a consumer has yet to acknowledge.
type Delivery struct {
	ID StreamID
	// Consumer is nil if it has been released, for any consumer to claim.
	Consumer *Consumer
	// At is when it was last delivered, in Unix milliseconds.
	At    int64
	Count int64

	turn uint64 // orders those of one millisecond
}

// ConsumerName returns "" if it has been released.
func (d *Delivery) ConsumerName() string {
	if d.Consumer == nil {
		return ""
	}
	return d.Consumer.Name
}

// PendingList holds deliveries in order. It is changed through its group.
type PendingList struct{ byID idTree[Delivery] }

// Len returns the number of deliveries.
func (p PendingList) Len() int { return p.byID.len() }

// Get returns the delivery of an entry, or nil.
func (p PendingList) Get(id StreamID) *Delivery { return p.byID.get(id) }

// Edge returns the delivery at one end, or nil.
func (p PendingList) Edge(end End) *Delivery { return p.byID.edge(end) }

// From yields the deliveries from an ID on. None may be added or removed meanwhile.
func (p PendingList) From(id StreamID) iter.Seq[*Delivery] { return p.byID.ascend(id) }

// All is From the start.
func (p PendingList) All() iter.Seq[*Delivery] { return p.From(StreamID{}) }

// Seek returns the first delivery from an ID on, or nil.
func (p PendingList) Seek(id StreamID) *Delivery {
	delivery, _ := firstOf(p.From(id))
	return delivery
}

// What a group or a consumer takes up beside its name, and what a delivery does.
const memberOverhead, deliveryOverhead = 256, 96

// Group returns a group, or nil.
func (s *Stream) Group(name string) *Group {
	group, _ := s.groups.Get(name)
	return group
}

// GroupCount returns the number of groups.
func (s *Stream) GroupCount() int { return s.groups.Len() }

// Groups yields the groups in the order of their names.
func (s *Stream) Groups() iter.Seq[*Group] { return valuesByName(&s.groups) }

// AddGroup returns a new group, or nil if the name is taken.
func (s *Stream) AddGroup(name string) *Group {
	if s.Group(name) != nil {
		return nil
	}
	group := &Group{Name: strings.Clone(name), Pending: PendingList{newIDTree[Delivery]()}, stream: s}
	s.groups.Set(group.Name, group)
	s.bytes += memberOverhead + len(name)
	return group
}

// RemoveGroup removes a group.
func (s *Stream) RemoveGroup(group *Group) {
	for consumer := range group.Consumers() {
		s.bytes -= memberOverhead + len(consumer.Name)
	}
	s.bytes -= memberOverhead + len(group.Name) + deliveryOverhead*group.Pending.Len()
	s.groups.Delete(group.Name)
}

// Consumer returns a consumer, or nil.
func (g *Group) Consumer(name string) *Consumer {
	consumer, _ := g.consumers.Get(name)
	return consumer
}

// ConsumerCount returns the number of consumers.
func (g *Group) ConsumerCount() int { return g.consumers.Len() }

// Consumers yields the consumers in the order of their names.
func (g *Group) Consumers() iter.Seq[*Consumer] { return valuesByName(&g.consumers) }

// AddConsumer returns a new consumer, or nil if the name is taken.
func (g *Group) AddConsumer(name string, seenAt int64) *Consumer {
	if g.Consumer(name) != nil {
		return nil
	}
	consumer := &Consumer{Name: strings.Clone(name), SeenAt: seenAt, ActiveAt: NeverActive, Pending: PendingList{newIDTree[Delivery]()}}
	g.consumers.Set(consumer.Name, consumer)
	g.stream.bytes += memberOverhead + len(name)
	return consumer
}

// RemoveConsumer removes a consumer, and forgets what was pending for it.
func (g *Group) RemoveConsumer(consumer *Consumer) {
	for delivery := range consumer.Pending.All() {
		g.Pending.byID.delete(delivery.ID)
		g.unrank(delivery)
	}
	g.stream.bytes -= memberOverhead + len(consumer.Name) + deliveryOverhead*consumer.Pending.Len()
	g.consumers.Delete(consumer.Name)
}

// Deliver makes an entry pending for a consumer, and for no other. With no consumer it is released.
func (g *Group) Deliver(id StreamID, to *Consumer, at, count int64) *Delivery {
	g.Acknowledge(id)
	delivery := &Delivery{ID: id, Consumer: to, At: at, Count: count}
	g.Pending.byID.set(id, delivery)
	if to != nil {
		to.Pending.byID.set(id, delivery)
	}
	g.rank(delivery)
	g.stream.bytes += deliveryOverhead
	return delivery
}

// Redeliver gives a delivery a new time and count.
func (g *Group) Redeliver(delivery *Delivery, at, count int64) {
	g.unrank(delivery)
	delivery.At, delivery.Count = at, count
	g.rank(delivery)
}

// Acknowledge ends a delivery, and reports whether it was pending.
func (g *Group) Acknowledge(id StreamID) bool {
	delivery := g.Pending.Get(id)
	if delivery == nil {
		return false
	}
	g.Pending.byID.delete(id)
	if delivery.Consumer != nil {
		delivery.Consumer.Pending.byID.delete(id)
	}
	g.unrank(delivery)
	g.stream.bytes -= deliveryOverhead
	return true
}

func (g *Group) copyTo(clone *Group) {
	clone.LastID, clone.Read = g.LastID, g.Read
	for consumer := range g.Consumers() {
		copied := clone.AddConsumer(consumer.Name, consumer.SeenAt)
		copied.ActiveAt = consumer.ActiveAt
	}
	for delivery := range g.Pending.All() {
		var to *Consumer
		if delivery.Consumer != nil {
			to = clone.Consumer(delivery.Consumer.Name)
		}
		clone.Deliver(delivery.ID, to, delivery.At, delivery.Count).turn = delivery.turn
	}
	clone.turns = g.turns
}

func valuesByName[V any](m *btree.Map[string, V]) iter.Seq[V] {
	return func(yield func(V) bool) { m.Scan(func(_ string, value V) bool { return yield(value) }) }
}
