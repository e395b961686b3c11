package store

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// StreamEntry is an entry of a stream. It never changes.
type StreamEntry struct {
	ID StreamID
	// Fields alternate between names and values.
	Fields []string
}

// StreamNode is a run of entries. Approximate trimming removes whole nodes, so
// users can see where they end, and a node fills up just when Valkey's would.
type StreamNode struct {
	// Base and Names are those of the first entry that the node was given. A
	// listpack writes the other entries as differences from them.
	Base    StreamID
	Names   []string
	Entries []StreamEntry

	// Valkey only marks a deleted entry, so it still counts in all of these.
	added  int
	newest StreamID
	packed int // bytes as a listpack, apart from the two counts at its front

	// shares is the stream's count when the node was made. A later snapshot may be reading it.
	shares int
}

// maxStreamNodeBytes keeps a node within what a listpack can hold.
const maxStreamNodeBytes = 1 << 30

func newStreamNode(base StreamID, names []string) *StreamNode {
	n := &StreamNode{Base: base, Names: names, packed: listpackFrame + listpackIntSize(int64(len(names))) + listpackIntSize(0)}
	for _, name := range names {
		n.packed += listpackSize(name)
	}
	return n
}

// SharesNames reports whether an entry's field names are the node's.
func (n *StreamNode) SharesNames(fields []string) bool {
	if len(fields) != 2*len(n.Names) {
		return false
	}
	for i, name := range n.Names {
		if fields[2*i] != name {
			return false
		}
	}
	return true
}

func (n *StreamNode) hasRoom(fields []string, limits *config.Config) bool {
	bytes := n.packed + listpackIntSize(int64(len(n.Entries))) + listpackIntSize(int64(n.added-len(n.Entries)))
	for _, field := range fields {
		bytes += len(field)
	}
	maxBytes, maxEntries := limits.StreamNodeMaxBytes, limits.StreamNodeMaxEntries
	return bytes < maxStreamNodeBytes && (maxBytes == 0 || int64(bytes) < maxBytes) && (maxEntries == 0 || n.added < maxEntries)
}

// own returns a copy of fields that shares the node's names where it can.
func (n *StreamNode) own(fields []string) []string {
	owned := make([]string, len(fields))
	for i, field := range fields {
		if i%2 == 0 && i/2 < len(n.Names) && field == n.Names[i/2] {
			owned[i] = n.Names[i/2]
		} else {
			owned[i] = strings.Clone(field)
		}
	}
	return owned
}

func (n *StreamNode) add(entry StreamEntry) {
	n.Entries, n.newest = append(n.Entries, entry), entry.ID
	n.added++

	const flagsAndID = 3
	shared, pairs := n.SharesNames(entry.Fields), int64(len(entry.Fields)/2)
	n.packed += listpackIntSize(0) + listpackIntSize(int64(entry.ID.Millis-n.Base.Millis)) + listpackIntSize(int64(entry.ID.Seq-n.Base.Seq))
	if shared {
		n.packed += listpackIntSize(flagsAndID + pairs)
	} else {
		n.packed += listpackIntSize(pairs) + listpackIntSize(flagsAndID+1+2*pairs)
	}
	for i, field := range entry.Fields {
		if i%2 == 1 || !shared {
			n.packed += listpackSize(field)
		}
	}
}

// search returns the index of the first entry at or above an ID.
func (n *StreamNode) search(id StreamID) (index int, found bool) {
	return slices.BinarySearchFunc(n.Entries, id, func(entry StreamEntry, id StreamID) int { return entry.ID.Compare(id) })
}

func (n *StreamNode) size() int {
	const nodeOverhead = 128
	return nodeOverhead + n.packed + len(n.Entries)*(40+32*len(n.Names))
}

func listpackIntSize(n int64) int {
	var digits [20]byte
	return listpackSize(string(strconv.AppendInt(digits[:0], n, 10)))
}
