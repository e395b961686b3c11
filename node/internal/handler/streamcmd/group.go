package streamcmd

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errNoStream resp.Error = "ERR The XGROUP subcommand requires the key to exist. " +
	"Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically."

type groupOptions struct {
	makeStream bool
	read       int64
}

func parseGroupOptions(c *engine.Call) (opts groupOptions, err error) {
	opts.read = store.UnknownPlace
	for i := 5; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "mkstream") && c.Is(1, "create"):
			opts.makeStream = true
		case c.Is(i, "entriesread") && i+1 < len(c.Args):
			i++
			if opts.read, err = c.Int(i); opts.read < store.UnknownPlace {
				err = resp.Error("ERR value for ENTRIESREAD must be positive or -1")
			}
		default:
			err = c.SubcommandError()
		}
	}
	return opts, err
}

func (opts groupOptions) entriesRead(c *engine.Call, s *store.Stream) int64 {
	if c.Has(flavor.BoundedEntriesRead) {
		return min(opts.read, s.Added)
	}
	return opts.read
}

func createGroup(c *engine.Call) error {
	key := c.Args[2]
	opts, err := parseGroupOptions(c)
	if err != nil {
		return err
	}
	s, err := writeStream(c, key)
	var lastID store.StreamID
	switch {
	case err != nil:
	case s == nil && !opts.makeStream:
		err = errNoStream
	case len(c.Args) > 8:
		err = c.SubcommandError()
	case c.Args[4] != "$":
		lastID, err = parseID(c.Args[4])
	case s != nil:
		lastID = s.LastID
	}
	if err != nil {
		return err
	}
	if s == nil {
		s = store.NewStreamAs(c.Config)
		c.Put(key, s)
		c.Invalidate(key)
	}
	group := s.AddGroup(c.Args[3])
	if group == nil {
		return resp.Error("BUSYGROUP Consumer Group name already exists")
	}
	group.LastID, group.Read = lastID, opts.entriesRead(c, s)
	bookkeepingChanged(c, "xgroup-create", key)
	c.Reply.OK()
	return nil
}

// namedGroup returns the stream and the group that a subcommand of XGROUP names.
// The stream is returned even if it has no such group.
func namedGroup(c *engine.Call) (*store.Stream, *store.Group, error) {
	s, err := writeStream(c, c.Args[2])
	if s == nil {
		return nil, nil, cmp.Or[error](err, errNoStream)
	}
	group := s.Group(c.Args[3])
	if group == nil {
		return s, nil, noGroup(c.Args[2], c.Args[3])
	}
	return s, group, nil
}

func setGroupID(c *engine.Call) error {
	opts, err := parseGroupOptions(c)
	if err != nil {
		return err
	}
	s, group, err := namedGroup(c)
	if err != nil {
		return err
	}
	if len(c.Args) > 7 {
		return c.SubcommandError()
	}
	lastID := s.LastID
	if c.Args[4] != "$" {
		if lastID, err = parsePosition(c.Args[4], 0); err != nil {
			return err
		}
	}
	group.LastID, group.Read = lastID, opts.entriesRead(c, s)
	bookkeepingChanged(c, "xgroup-setid", c.Args[2])
	c.Reply.OK()
	return nil
}

func destroyGroup(c *engine.Call) error {
	s, group, err := namedGroup(c)
	if s == nil {
		return err
	}
	if group != nil {
		s.RemoveGroup(group)
		bookkeepingChanged(c, "xgroup-destroy", c.Args[2])
		c.Wake(c.Args[2]) // its blocked consumers get an error
	}
	c.Reply.Flag(group != nil)
	return nil
}

func createConsumer(c *engine.Call) error {
	_, group, err := namedGroup(c)
	if err != nil {
		return err
	}
	created := group.AddConsumer(c.Args[4], c.Now()) != nil
	if created {
		bookkeepingChanged(c, "xgroup-createconsumer", c.Args[2])
	}
	c.Reply.Flag(created)
	return nil
}

func deleteConsumer(c *engine.Call) error {
	_, group, err := namedGroup(c)
	if err != nil {
		return err
	}
	held := 0
	if consumer := group.Consumer(c.Args[4]); consumer != nil {
		held = consumer.Pending.Len()
		group.RemoveConsumer(consumer)
		bookkeepingChanged(c, "xgroup-delconsumer", c.Args[2])
	}
	c.Reply.Int(held)
	return nil
}
