package listcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
)

// move takes an element from one end of the first key to one end of the second.
type move struct{ from, to store.End }

var tailToHead = move{from: store.Tail, to: store.Head}

func parseMove(c *engine.Call) (m move, err error) {
	if m.from, err = ends.Parse(c, 3); err != nil {
		return m, err
	}
	m.to, err = ends.Parse(c, 4)
	return m, err
}

func rpoplpush(c *engine.Call) error { return tailToHead.now(c) }

func brpoplpush(c *engine.Call) error { return tailToHead.whenReady(c, "RPOPLPUSH") }

func lmove(c *engine.Call) error {
	m, err := parseMove(c)
	if err != nil {
		return err
	}
	return m.now(c)
}

func blmove(c *engine.Call) error {
	m, err := parseMove(c)
	if err != nil {
		return err
	}
	return m.whenReady(c, "LMOVE")
}

func (m move) now(c *engine.Call) error {
	source, err := engine.WriteAs[*store.List](c, c.Args[1])
	if source == nil {
		c.Reply.Null()
		return err
	}
	return m.apply(c, source)
}

// whenReady blocks for the source, and propagates as the given command, which
// takes the same arguments but for the timeout.
func (m move) whenReady(c *engine.Call, command string) error {
	last := len(c.Args) - 1
	timeout, err := c.TimeoutSeconds(last)
	if err != nil {
		return err
	}
	source, err := engine.WriteAs[*store.List](c, c.Args[1])
	switch {
	case err != nil:
		return err
	case source == nil && !c.CanWait():
		c.Reply.Null() // and not the null array of a timeout
		return nil
	case source == nil:
		return c.Block(engine.KeyWait{Keys: c.Args[1:2], Type: store.TypeList, Timeout: timeout})
	}
	if err = m.apply(c, source); err == nil {
		c.Propagate(append([]string{command}, c.Args[1:last]...)...)
	}
	return err
}

func (m move) apply(c *engine.Call, source *store.List) error {
	sourceKey, targetKey := c.Args[1], c.Args[2]
	target, err := engine.UpsertAs(c, targetKey, store.NewList)
	if err != nil {
		return err
	}
	element := source.Pop(m.from, c.Config)
	target.Push(m.to, c.Config, element)
	collection.Changed(c, pushEvents[m.to], targetKey, target, 0) // a move counts once
	collection.Changed(c, popEvents[m.from], sourceKey, source, 1)
	c.Reply.Bulk(element)
	return nil
}
