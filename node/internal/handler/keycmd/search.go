package keycmd

import (
	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/scan"
	"github.com/shardlab/shardlab/node/slot"
)

func keys(c *engine.Call) error {
	pattern, candidates := c.Args[1], c.Keyspace().All()
	if only, ok := glob.Slot(pattern); ok {
		candidates = c.Keyspace().Slot(only)
	}
	start, count := c.Reply.Len(), 0
	for key, entry := range candidates {
		if glob.MatchUntil(c.Context(), pattern, key) && !c.Expired(entry) && !c.Keyspace().Hides(key) {
			c.Reply.Bulk(key)
			count++
		}
	}
	c.Reply.ArrayAt(start, count)
	return nil
}

func scanKeys(c *engine.Call) error {
	cursor, err := scan.Cursor(c, 1)
	if err != nil {
		return err
	}
	opts, err := scan.Parse(c, 2)
	if err != nil {
		return err
	}
	last := slot.Count - 1
	if only, ok := glob.Slot(opts.Pattern); ok {
		if last = only; int(cursor%slot.Count) < only {
			cursor = uint64(only)
		}
	}
	next, found := scan.Keys(c, cursor, last, opts)
	scan.Reply(c, next, found)
	return nil
}

func randomKey(c *engine.Call) error {
	// A replica cannot delete expired keys, so if it has no others it would look for ever.
	const triesWithoutDeleting = 100
	for tries := 0; c.Keyspace().Visible() > 0; {
		before := c.Keyspace().Len()
		key, _ := c.Keyspace().Random(c.Random())
		if c.Peek(key) != nil || tries == triesWithoutDeleting {
			c.Reply.Bulk(key)
			return nil
		}
		if c.Keyspace().Len() == before {
			tries++
		}
	}
	c.Reply.Null()
	return nil
}
