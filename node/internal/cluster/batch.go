package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Batch is what one step decided. Its fields are carried out in order.
type Batch struct {
	// Save says how to store [State.AppendConfig]. A node that cannot do so must
	// stop, with the rest of the batch undone.
	Save Durability

	// Upstream is set if the node must change whom it replicates.
	Upstream *Upstream
	// DropAllKeys empties the keyspace of a replica that was reset.
	DropAllKeys bool
	// DropKeys are slots of other shards, whose keys this primary has from a stale snapshot.
	DropKeys slotset.Set
	// Lost are slots that claims have taken from this primary. Their keys go too.
	Lost []Loss
	// Reassigned are slots whose subscribers and statistics no longer belong here.
	Reassigned slotset.Set
	// PauseWrites holds in each batch for as long as clients' writes must wait.
	PauseWrites bool

	Dial []Dial
	Send []Send
	// Close are links that the state has forgotten. It needs no word of their end.
	Close []LinkID

	Events []event.Event
	Log    []LogLine
	// ViewChanged says that the table, the slot map or cluster_state changed.
	ViewChanged bool
	// Deadline is when the next step is due if no input comes before.
	Deadline time.Time
}

// Upstream says whom to replicate.
type Upstream struct {
	// Primary is nil if the node is now a primary itself.
	Primary *Node
	// DiscardHistory says that the node's data is another shard's: it must
	// report an offset of 0 until it has synced in full.
	DiscardHistory bool
}

// Loss is slots that another primary's claim has won from this one.
type Loss struct {
	To    *Node
	Slots slotset.Set
}

// Dial asks for a connection, to be answered by LinkUp or LinkDown.
type Dial struct {
	Link    LinkID
	IP      string
	BusPort uint16
}

// Send is a frame for a link that is up.
type Send struct {
	Link LinkID
	// To is the receiver's client port, or 0 if the sender does not know it.
	To    int
	Frame bus.Frame
}

// Outbox is memory for a step's frames. A round of pings in a large cluster
// takes megabytes, so the nodes of a process share a few.
type Outbox struct {
	send   []Send
	gossip []bus.Gossip
}

// SwapOutbox trades the state's own for another. Call it between steps.
func (s *State) SwapOutbox(o *Outbox) {
	s.batch.Send, o.send = o.send, s.batch.Send
	s.gossip, o.gossip = o.gossip, s.gossip
}

// takeBatch ends a step. The next one reuses the memory of the frames.
func (s *State) takeBatch() Batch {
	batch := s.batch
	batch.PauseWrites = s.manual.stage == pausedForReplica
	batch.Deadline = s.deadline.time()

	s.batch = Batch{Send: batch.Send[:0]}
	s.gossip = s.gossip[:0]
	s.links.endStep()
	return batch
}
