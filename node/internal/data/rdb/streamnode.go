package rdb

import (
	"errors"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/data/store"
)

// A stream node is a listpack of these elements:
//
//	live count, deleted count, name count, names…, 0
//
// and then, for each entry:
//
//	flags, ID less the base (two numbers), body, how many elements that was
//
// The body is the values alone if the entry has the node's names, and otherwise
// a count followed by names and values.
const (
	entryDeleted     = 1
	entrySharesNames = 2
)

var errStreamNode = errors.New("damaged stream node")

func packStreamNode(pack *listpack, node *store.StreamNode) []byte {
	pack.reset()
	pack.int(int64(len(node.Entries)))
	pack.int(0)
	pack.int(int64(len(node.Names)))
	for _, name := range node.Names {
		pack.string(name)
	}
	pack.int(0)
	for _, entry := range node.Entries {
		start, shared := pack.count, node.SharesNames(entry.Fields)
		if shared {
			pack.int(entrySharesNames)
		} else {
			pack.int(0)
		}
		pack.int(int64(entry.ID.Millis - node.Base.Millis))
		pack.int(int64(entry.ID.Seq - node.Base.Seq))
		if !shared {
			pack.int(int64(len(entry.Fields) / 2))
		}
		for i, field := range entry.Fields {
			if i%2 == 1 || !shared {
				pack.string(field)
			}
		}
		pack.int(int64(pack.count - start))
	}
	return pack.finish()
}

// unpackStreamNode returns a node's names and its live entries.
func unpackStreamNode(base store.StreamID, elements []string) (names []string, entries []store.StreamEntry, err error) {
	in := nodeCursor{rest: elements}
	in.int() // the two counts may be wrong, and the entries tell them
	in.int()
	names = in.take(in.int(), 1)
	in.expect(0)
	for len(in.rest) > 0 {
		entry, isLive := in.entry(base, names)
		switch {
		case !isLive:
		case entry.ID.Before(base), len(entries) > 0 && !entries[len(entries)-1].ID.Before(entry.ID):
			in.fail()
		default:
			entries = append(entries, entry)
		}
	}
	if in.damaged {
		return nil, nil, errStreamNode
	}
	return names, entries, nil
}

type nodeCursor struct {
	rest    []string
	damaged bool
}

func (c *nodeCursor) fail() { c.rest, c.damaged = nil, true }

// take returns a copy of the next groups, of which there must be one at least.
func (c *nodeCursor) take(groups int64, width int) []string {
	if groups < 1 || groups > int64(len(c.rest)/width) {
		c.fail()
		return nil
	}
	taken := make([]string, int(groups)*width)
	c.rest = c.rest[copy(taken, c.rest):]
	return taken
}

func (c *nodeCursor) int() int64 {
	if len(c.rest) > 0 {
		if n, ok := number.ParseInt(c.rest[0]); ok {
			c.rest = c.rest[1:]
			return n
		}
	}
	c.fail()
	return 0
}

func (c *nodeCursor) expect(n int) {
	if c.int() != int64(n) {
		c.fail()
	}
}

func (c *nodeCursor) entry(base store.StreamID, names []string) (entry store.StreamEntry, live bool) {
	before, flags := len(c.rest), c.int()
	entry.ID = store.StreamID{Millis: base.Millis + uint64(c.int()), Seq: base.Seq + uint64(c.int())}
	if flags&entrySharesNames == 0 {
		entry.Fields = c.take(c.int(), 2)
	} else {
		entry.Fields = make([]string, 0, 2*len(names))
		for i, value := range c.take(int64(len(names)), 1) {
			entry.Fields = append(entry.Fields, names[i], value)
		}
	}
	c.expect(before - len(c.rest))
	return entry, flags&entryDeleted == 0
}
