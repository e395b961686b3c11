package store

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/btree"
)

// Producers is what a stream remembers of the messages that each producer has
// added, so that one that is sent again is not added again.
type Producers struct {
	// Seconds is how long a message is remembered, and MaxSize how many are for each producer.
	Seconds, MaxSize int64
	// Added and Duplicates count the messages that have ever been taken and turned away.
	Added, Duplicates int64

	byName  btree.Map[string, *producer]
	bytes   int
	sweptAt int64
}

type producer struct {
	messages []Message // oldest first
	entries  map[string]StreamID
}

// Message is the entry that was added under a producer's own name for it.
type Message struct {
	Name string
	ID   StreamID
}

// A real server sweeps once a second. To outlast it means that a real replica
// never takes for a duplicate what this node has added.
const sweepMillis = 1000

const messageOverhead = 96

// Remembers reports whether a message is still known at some time. Its age is that of its ID.
func (p *Producers) Remembers(m Message, now int64) bool {
	return m.ID.Millis > uint64(max(now-p.Seconds*1000-sweepMillis, 0))
}

// Find returns the entry that a producer has added under a name.
func (p *Producers) Find(producerName, name string, now int64) (id StreamID, found bool) {
	if from, known := p.byName.Get(producerName); known {
		id, found = from.entries[name]
	}
	return id, found && p.Remembers(Message{name, id}, now)
}

// Record remembers a message, in the place of any that had its name, and perhaps of the producer's oldest.
func (p *Producers) Record(producerName string, m Message) {
	from, known := p.byName.Get(producerName)
	if !known {
		from = &producer{entries: map[string]StreamID{}}
		p.byName.Set(strings.Clone(producerName), from)
		p.bytes += memberOverhead + len(producerName)
	}
	if _, taken := from.entries[m.Name]; taken {
		p.forget(from, slices.IndexFunc(from.messages, func(old Message) bool { return old.Name == m.Name }))
	}
	m.Name = strings.Clone(m.Name)
	from.messages, from.entries[m.Name] = append(from.messages, m), m.ID
	p.bytes += messageOverhead + len(m.Name)
	if int64(len(from.messages)) > p.MaxSize {
		p.forget(from, 0)
	}
}

func (p *Producers) forget(from *producer, i int) {
	name := from.messages[i].Name
	delete(from.entries, name)
	p.bytes -= messageOverhead + len(name)
	if i == 0 {
		from.messages[0], from.messages = Message{}, from.messages[1:]
	} else {
		from.messages = slices.Delete(from.messages, i, i+1)
	}
}

// Sweep frees what is no longer remembered, unless that was done a moment ago.
func (p *Producers) Sweep(now int64) {
	if now-p.sweptAt < sweepMillis {
		return
	}
	p.sweptAt = now
	names, producers := p.byName.KeyValues()
	for i, from := range producers {
		for len(from.messages) > 0 && !p.Remembers(from.messages[0], now) {
			p.forget(from, 0)
		}
		if len(from.messages) == 0 {
			p.byName.Delete(names[i])
			p.bytes -= memberOverhead + len(names[i])
		}
	}
}

// Forget drops every message.
func (p *Producers) Forget() {
	p.byName.Clear()
	p.bytes = 0
}

// Len returns how many producers All yields.
func (p *Producers) Len() int { return p.byName.Len() }

// All yields each producer's name and messages, oldest first, whether or not they are still remembered.
func (p *Producers) All() iter.Seq2[string, []Message] {
	return func(yield func(string, []Message) bool) {
		p.byName.Scan(func(name string, from *producer) bool { return yield(name, from.messages) })
	}
}

func (p *Producers) size() int {
	if p == nil {
		return 0
	}
	return p.bytes
}

func (p *Producers) clone() *Producers {
	if p == nil {
		return nil
	}
	clone := &Producers{Seconds: p.Seconds, MaxSize: p.MaxSize, Added: p.Added, Duplicates: p.Duplicates}
	for name, messages := range p.All() {
		for _, m := range messages {
			clone.Record(name, m)
		}
	}
	return clone
}
