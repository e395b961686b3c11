package setcmd

import (
	"iter"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func add(c *engine.Call) error {
	key, members := c.Args[1], c.Args[2:]
	set, err := engine.UpsertAs(c, key, store.NewSet)
	if err != nil {
		return err
	}
	before := set.Len()
	set.Expect(len(members), members[0], c.Config)
	for _, member := range members {
		set.Add(member, c.Config)
	}
	added := set.Len() - before
	if added > 0 {
		collection.Changed(c, "sadd", key, set, added)
	}
	c.Reply.Int(added)
	return nil
}

func isMember(c *engine.Call) error {
	set, err := engine.ReadAs[*store.Set](c, c.Args[1])
	for _, member := range c.Args[2:] {
		c.Reply.Flag(set.Has(member))
	}
	return err
}

func areMembers(c *engine.Call) error {
	c.Reply.Array(len(c.Args) - 2)
	return isMember(c)
}

func members(c *engine.Call) error {
	set, err := engine.ReadAs[*store.Set](c, c.Args[1])
	replyWithSet(c, set.All())
	return err
}

func replyWithSet(c *engine.Call, members iter.Seq[string]) {
	start, n := c.Reply.Len(), 0
	for member := range members {
		c.Reply.Bulk(member)
		n++
	}
	c.Reply.SetAt(start, n)
}

func move(c *engine.Call) error {
	sourceKey, targetKey, member := c.Args[1], c.Args[2], c.Args[3]
	source, err := engine.WriteAs[*store.Set](c, sourceKey)
	if source == nil {
		c.Reply.Int(0)
		return err
	}
	target, err := engine.WriteAs[*store.Set](c, targetKey)
	if err != nil {
		return err
	}
	c.Reply.Flag(source.Has(member))
	if source == target || !source.Remove(member) {
		return nil
	}
	collection.Changed(c, "srem", sourceKey, source, 1)
	if target == nil {
		target = store.NewSet()
		c.Put(targetKey, target)
	}
	if target.Add(member, c.Config) {
		collection.Changed(c, "sadd", targetKey, target, 1)
	}
	return nil
}

func pop(c *engine.Call) error {
	if len(c.Args) > 3 {
		return resp.ErrSyntax
	}
	if len(c.Args) == 3 {
		return popCount(c)
	}
	set, err := engine.WriteAs[*store.Set](c, c.Args[1])
	if set == nil {
		c.Reply.Null()
		return err
	}
	member := set.Random(c.Random())
	c.Reply.Bulk(member)
	removePopped(c, set, member)
	return nil
}

func popCount(c *engine.Call) error {
	count, err := c.IntAtLeast(2, 0, resp.ErrNegative)
	if err != nil {
		return err
	}
	key := c.Args[1]
	set, err := engine.WriteAs[*store.Set](c, key)
	switch n := collection.AtMost(count, set.Len()); n {
	case 0:
		c.Reply.Set(0)
	case set.Len():
		replyWithSet(c, set.All())
		*set = store.Set{}
		collection.Changed(c, "spop", key, set, n)
		c.Propagate(engine.DeleteCommand(c.Config.LazyServerDel), key)
	default:
		popped := slices.Collect(collection.Distinct(set, n, c.Random()))
		replyWithSet(c, slices.Values(popped))
		removePopped(c, set, popped...)
	}
	return err
}

// removePopped removes members that were drawn at random, and tells the replicas which.
func removePopped(c *engine.Call, set *store.Set, popped ...string) {
	key := c.Args[1]
	perCommand := max(1024, len(key)) // or the copies of a long key could dwarf the set
	for _, member := range popped {
		set.Remove(member)
	}
	collection.Changed(c, "spop", key, set, len(popped))
	for batch := range slices.Chunk(popped, perCommand) {
		c.Propagate(append([]string{"SREM", key}, batch...)...)
	}
}
