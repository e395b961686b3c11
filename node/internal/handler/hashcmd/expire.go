package hashcmd

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// These commands answer with a number for each field.
const (
	noField    = -2
	noExpiry   = -1
	passedOver = 0
	retimed    = 1
	deleted    = 2
)

func expire(unit engine.TimeUnit) engine.Handler {
	return func(c *engine.Call) error {
		req, err := dialectOf(c).expire(c, unit)
		if err == nil {
			req.expectExpiries(c)
			req.retimeAll(c)
		}
		return err
	}
}

func persist(c *engine.Call) error {
	req, err := dialectOf(c).plain(c)
	if err == nil {
		req.timing = dropExpiry
		req.retimeAll(c)
	}
	return err
}

// expectExpiries changes a small hash's encoding as Redis does, before it knows whether any field will expire.
func (req request) expectExpiries(c *engine.Call) {
	if req.hash != nil && !c.Has(flavor.ValkeyFieldExpiry) {
		req.hash.AllowExpiry()
	}
}

// retimeAll replies with what became of each field.
func (req request) retimeAll(c *engine.Call) {
	var done []string
	c.Reply.Array(len(req.fields))
	for _, name := range req.fields {
		outcome := req.retime(c, name)
		if c.Reply.Int(outcome); outcome >= retimed {
			done = append(done, name)
		}
	}
	req.conclude(c, done)
}

// deletes reports whether the expiry that is asked for has passed.
func (req request) deletes(c *engine.Call) bool {
	return req.timing == setExpiry && c.AlreadyPast(req.at)
}

// retime sets or drops one field's expiry.
func (req request) retime(c *engine.Call, name string) (outcome int) {
	hash, current := req.hash, req.hash.ExpireAt(name)
	switch {
	case !held(c, hash, name), req.timing == dropExpiry && c.FieldExpired(hash, name):
		return noField
	case req.timing == dropExpiry && current == 0:
		return noExpiry
	case req.timing == dropExpiry:
		hash.SetExpiry(name, 0)
	case !req.only.Allow(current, req.at):
		return passedOver
	case req.deletes(c):
		hash.Remove(name)
		return deleted
	default:
		expireAt(c, hash, name, req.at)
	}
	return retimed
}

func expireAt(c *engine.Call, hash *store.Hash, name string, at int64) {
	if c.Has(flavor.ValkeyFieldExpiry) {
		hash.UseTable(c.Config)
	}
	hash.SetExpiry(name, max(at, 1)) // to the store, 0 is never
}

// conclude makes it known that some fields have been retimed. Only those are propagated:
// a replica would also act on one that has expired here and is yet to be deleted.
func (req request) conclude(c *engine.Call, names []string) {
	switch {
	case names == nil:
	case req.timing == dropExpiry:
		changed(c, "hpersist", req.hash, names...)
		c.Propagate(slices.Concat([]string{"HPERSIST", c.Args[1]}, fieldsClause(names, 1))...)
	case req.deletes(c):
		c.CountExpiredFields(len(names))
		changed(c, pastEvent(c), req.hash, names...)
		propagateDeletion(c, names)
	default:
		changed(c, "hexpire", req.hash, names...)
		propagateExpiry(c, req.at, names...)
	}
}

// pastEvent is the notification for fields that are given an expiry which has passed.
func pastEvent(c *engine.Call) string {
	if c.Has(flavor.ValkeyFieldExpiry) {
		return "hexpired"
	}
	return "hdel"
}

func fieldsClause(args []string, group int) []string {
	return append([]string{"FIELDS", strconv.Itoa(len(args) / group)}, args...)
}

func propagateExpiry(c *engine.Call, at int64, names ...string) {
	c.Propagate(slices.Concat([]string{"HPEXPIREAT", c.Args[1], strconv.FormatInt(at, 10)}, fieldsClause(names, 1))...)
}

func propagateDeletion(c *engine.Call, names []string) {
	c.Propagate(append([]string{"HDEL", c.Args[1]}, names...)...)
}

func tellExpiry(unit engine.TimeUnit) engine.Handler {
	return func(c *engine.Call) error {
		req, err := dialectOf(c).tell(c)
		if err != nil {
			return err
		}
		c.Reply.Array(len(req.fields))
		for _, name := range req.fields {
			if _, found := live(c, req.hash, name); !found {
				c.Reply.Int(noField)
			} else if at := req.hash.ExpireAt(name); at == 0 {
				c.Reply.Int(noExpiry)
			} else {
				c.Reply.Int64(inUnit(c, at, unit))
			}
		}
		return nil
	}
}

func inUnit(c *engine.Call, at int64, unit engine.TimeUnit) int64 {
	if unit == engine.Seconds || unit == engine.Milliseconds {
		at = max(at-c.Now(), 0)
	}
	switch {
	case unit == engine.Milliseconds || unit == engine.UnixMilliseconds:
		return at
	case c.Has(flavor.ValkeyFieldExpiry):
		return (at + 500) / 1000
	}
	return (at + 999) / 1000 // up, where a key's is rounded to the nearest
}
