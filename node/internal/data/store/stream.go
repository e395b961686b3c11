package store

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/btree"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Stream is a log of entries, with its consumer groups. Unlike the other
// collections it may be empty.
type Stream struct {
	// LastID is what a new entry's ID must exceed.
	LastID StreamID
	// MaxDeletedID is the highest ID that Delete has removed. Trimming leaves it alone.
	MaxDeletedID StreamID
	// Added counts the entries that there have ever been.
	Added int64
	// Producers is nil in a version without idempotent adds.
	Producers *Producers

	nodes  idTree[StreamNode] // by Base; none is empty
	groups btree.Map[string, *Group]
	length int
	// miscount is how far the length in its snapshot was from the number of entries.
	miscount int
	bytes    int
	// shares counts the snapshots that have been given its nodes.
	shares int
}

// NewStream returns an empty stream.
func NewStream() *Stream { return &Stream{nodes: newIDTree[StreamNode]()} }

// NewStreamAs returns an empty stream as a node with these directives makes it.
func NewStreamAs(cfg *config.Config) *Stream {
	s := NewStream()
	if cfg.Flavor.Has(flavor.IdempotentStreams) {
		s.Producers = &Producers{Seconds: int64(cfg.StreamIdmpDuration / time.Second), MaxSize: int64(cfg.StreamIdmpMaxSize)}
	}
	return s
}

// Type implements Value.
func (*Stream) Type() Type { return TypeStream }

// Encoding implements Value.
func (*Stream) Encoding() string { return "stream" }

// Len implements Value. It is the number of entries, unless SetLen said otherwise.
func (s *Stream) Len() int { return max(s.length+s.miscount, 0) }

// SetLen takes a snapshot's word for the length of a stream that has entries.
// Servers have saved wrong ones, and go on counting from them.
func (s *Stream) SetLen(length int) { s.miscount = length - s.length }

// Size implements Value.
func (s *Stream) Size() int { return collectionOverhead + s.bytes + s.Producers.size() }

// Clone implements Value.
func (s *Stream) Clone() Value {
	clone := s.withoutNodes()
	for node := range s.Nodes() {
		clone.adopt(node)
	}
	return clone
}

// share returns a copy for reading. It has the same nodes, which the original copies before it changes one.
func (s *Stream) share() *Stream {
	clone := s.withoutNodes()
	clone.nodes.tree = s.nodes.tree.Copy()
	s.shares++
	return clone
}

// withoutNodes copies all else.
func (s *Stream) withoutNodes() *Stream {
	clone := NewStream()
	clone.LastID, clone.MaxDeletedID, clone.Added, clone.length = s.LastID, s.MaxDeletedID, s.Added, s.length
	clone.miscount, clone.bytes, clone.Producers = s.miscount, s.bytes, s.Producers.clone()
	for group := range s.Groups() {
		group.copyTo(clone.AddGroup(group.Name))
	}
	return clone
}

// adopt puts a copy of a node in its place.
func (s *Stream) adopt(node *StreamNode) *StreamNode {
	copied := *node
	copied.Entries, copied.shares = slices.Clone(node.Entries), s.shares
	s.nodes.set(copied.Base, &copied)
	return &copied
}

// unshared returns one of its nodes for changing.
func (s *Stream) unshared(node *StreamNode) *StreamNode {
	if node.shares != s.shares {
		return s.adopt(node)
	}
	return node
}

// Append adds an entry, whose ID must be above LastID.
func (s *Stream) Append(id StreamID, fields []string, limits *config.Config) {
	node := s.nodes.edge(Tail)
	if node == nil || !node.hasRoom(fields, limits) {
		names := make([]string, len(fields)/2)
		for i := range names {
			names[i] = strings.Clone(fields[2*i])
		}
		node = s.startNode(id, names)
	}
	s.add(s.unshared(node), StreamEntry{ID: id, Fields: node.own(fields)})
}

// AppendNode adds a node that was saved, and keeps its strings. It must have
// entries, in order from base on, and base must be above LastID.
func (s *Stream) AppendNode(base StreamID, names []string, entries []StreamEntry) {
	node := s.startNode(base, names)
	for _, entry := range entries {
		s.add(node, entry)
	}
}

func (s *Stream) startNode(base StreamID, names []string) *StreamNode {
	node := newStreamNode(base, names)
	node.shares = s.shares
	s.nodes.set(base, node)
	s.bytes += node.size()
	return node
}

func (s *Stream) add(node *StreamNode, entry StreamEntry) {
	before := node.size()
	node.add(entry)
	s.bytes += node.size() - before
	s.LastID = entry.ID
	s.length++
	s.Added++
}

// NodeCount returns the number of nodes.
func (s *Stream) NodeCount() int { return s.nodes.len() }

// Nodes yields the nodes in order, for reading.
func (s *Stream) Nodes() iter.Seq[*StreamNode] { return s.nodes.ascend(StreamID{}) }

// Edge returns the entry at one end. That of an empty stream has the ID 0-0.
func (s *Stream) Edge(end End) (entry StreamEntry, found bool) {
	switch node := s.nodes.edge(end); {
	case node == nil:
		return StreamEntry{}, false
	case end == Head:
		return node.Entries[0], true
	default:
		return node.Entries[len(node.Entries)-1], true
	}
}

// FirstID returns the ID of the oldest entry, or 0-0.
func (s *Stream) FirstID() StreamID {
	entry, _ := s.Edge(Head)
	return entry.ID
}

// Get returns the entry with an ID.
func (s *Stream) Get(id StreamID) (entry StreamEntry, found bool) {
	return firstOf(s.Range(id, id, Tail))
}

// Range yields the entries from low to high inclusive, starting at either end.
func (s *Stream) Range(low, high StreamID, from End) iter.Seq[StreamEntry] {
	if from == Head {
		return s.ascend(low, high)
	}
	return s.descend(low, high)
}

func (s *Stream) ascend(low, high StreamID) iter.Seq[StreamEntry] {
	return func(yield func(StreamEntry) bool) {
		start := low
		if node, found := firstOf(s.nodes.descend(low)); found {
			start = node.Base
		}
		for node := range s.nodes.ascend(start) {
			skipped, _ := node.search(low)
			for _, entry := range node.Entries[skipped:] {
				if high.Before(entry.ID) || !yield(entry) {
					return
				}
			}
		}
	}
}

func (s *Stream) descend(low, high StreamID) iter.Seq[StreamEntry] {
	return func(yield func(StreamEntry) bool) {
		for node := range s.nodes.descend(high) {
			end, found := node.search(high)
			if found {
				end++
			}
			for _, entry := range slices.Backward(node.Entries[:end]) {
				if entry.ID.Before(low) || !yield(entry) {
					return
				}
			}
		}
	}
}

// Delete removes an entry, and reports whether it was there.
func (s *Stream) Delete(id StreamID) bool {
	node, found := firstOf(s.nodes.descend(id))
	if !found {
		return false
	}
	i, found := node.search(id)
	if !found {
		return false
	}
	s.remove(node, i, i+1)
	if s.MaxDeletedID.Before(id) {
		s.MaxDeletedID = id
	}
	return true
}

// Trim says which of the oldest entries to remove: those beyond MaxLen, or else
// those below MinID.
type Trim struct {
	ByID   bool
	MinID  StreamID
	MaxLen int64
	// Approximate removes only whole nodes, and no more than Limit entries unless that is 0.
	Approximate bool
	Limit       int64
	References  References
}

// Trim removes old entries, and returns how many.
func (s *Stream) Trim(t Trim) (removed int) {
	if t.References != KeepReferences {
		return s.trimEach(t)
	}
	for node := s.nodes.edge(Head); node != nil; node = s.nodes.edge(Head) {
		count := len(node.Entries)
		doomed := int(min(max(int64(s.Len())-t.MaxLen, 0), int64(count)))
		whole := doomed == count
		if t.ByID {
			doomed, _ = node.search(t.MinID)
			whole = doomed == count && node.newest.Before(t.MinID)
		}
		if t.Approximate && (!whole || t.Limit > 0 && int64(removed+count) > t.Limit) {
			break
		}
		s.remove(node, 0, doomed)
		if removed += doomed; doomed < count {
			break
		}
	}
	return removed
}

// remove returns the node that stands in the place of the one that it was given.
func (s *Stream) remove(node *StreamNode, start, end int) *StreamNode {
	node = s.unshared(node)
	if s.length -= end - start; s.length == 0 {
		s.miscount = 0 // no server loads a length without entries
	}
	s.bytes -= node.size()
	if start == 0 {
		clear(node.Entries[:end])
		node.Entries = node.Entries[end:]
	} else {
		node.Entries = slices.Delete(node.Entries, start, end)
	}
	if len(node.Entries) == 0 {
		s.nodes.delete(node.Base)
	} else {
		s.bytes += node.size()
	}
	return node
}
