package hashcmd

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// These commands answer with a number for each field.
const (
	noField    = -2
	noExpiry   = -1
	passedOver = 0
	changed    = 1
	deleted    = 2
)

// latestExpiry is in Unix milliseconds.
const latestExpiry = 1<<46 - 1

// errFieldCount is what all but the commands that set an expiry say to a bad count.
const errFieldCount resp.Error = "ERR Number of fields must be a positive integer"

// namedFields reads "FIELDS count field…", from argument i to the end.
func namedFields(c *engine.Call, i int, badCount resp.Error) ([]string, error) {
	if !c.Is(i, "fields") {
		return nil, resp.Error("ERR Mandatory argument FIELDS is missing or not at the right position")
	}
	count, err := c.IntAtLeast(i+1, 1, badCount)
	if err == nil && count != int64(len(c.Args)-i-2) {
		err = resp.Error("ERR The `numfields` parameter must match the number of arguments")
	}
	return c.Args[i+2:], err
}

// expiryRequest is what HEXPIRE or one of its kin asks for.
type expiryRequest struct {
	at int64
	// condition is nx, xx, gt, lt or empty.
	condition string
	names     []string
}

func parseExpiry(c *engine.Call, unit engine.TimeUnit) (req expiryRequest, err error) {
	if given, err := c.Int(2); err == nil && given < 0 {
		return req, resp.Error("ERR invalid expire time, must be >= 0")
	}
	if req.at, err = c.Expiry(2, unit); err != nil {
		return req, err
	}
	if req.at > latestExpiry {
		return req, c.ExpiryError()
	}
	next := 3
	if word := strings.ToLower(c.Args[next]); slices.Contains([]string{"nx", "xx", "gt", "lt"}, word) {
		req.condition, next = word, next+1
	}
	req.names, err = namedFields(c, next, "ERR Parameter `numFields` should be greater than 0")
	return req, err
}

// allows treats a field without an expiry, 0, as one that expires last of all.
func (req expiryRequest) allows(current int64) bool {
	switch req.condition {
	case "nx":
		return current == 0
	case "xx":
		return current != 0
	case "gt":
		return current != 0 && req.at > current
	case "lt":
		return current == 0 || req.at < current
	}
	return true
}

func expire(unit engine.TimeUnit) engine.Handler {
	return func(c *engine.Call) error {
		key := c.Args[1]
		hash, err := engine.WriteAs[*store.Hash](c, key)
		if err != nil {
			return err
		}
		req, err := parseExpiry(c, unit)
		if err != nil {
			return err
		}
		if hash != nil {
			hash.AllowExpiry()
		}
		past, done := c.AlreadyPast(req.at), []string(nil)
		c.Reply.Array(len(req.names))
		for _, name := range req.names {
			outcome := req.apply(hash, name, past)
			if c.Reply.Int(outcome); outcome >= changed {
				done = append(done, name)
			}
		}
		switch {
		case done == nil:
		case past:
			collection.Changed(c, "hdel", key, hash, len(done))
			c.Propagate(append([]string{"HDEL", key}, done...)...)
		default:
			collection.Changed(c, "hexpire", key, hash, len(done))
			propagateExpiry(c, req.at, done...)
		}
		return nil
	}
}

func (req expiryRequest) apply(hash *store.Hash, name string, past bool) (outcome int) {
	switch _, found := hash.Get(name); {
	case !found:
		return noField
	case !req.allows(hash.ExpireAt(name)):
		return passedOver
	case past:
		hash.Remove(name)
		return deleted
	}
	hash.SetExpiry(name, max(req.at, 1)) // to the store, 0 is never
	return changed
}

func propagateExpiry(c *engine.Call, at int64, names ...string) {
	c.Propagate(append([]string{"HPEXPIREAT", c.Args[1], strconv.FormatInt(at, 10), "FIELDS", strconv.Itoa(len(names))}, names...)...)
}

// expiryOf returns when a field expires, or else noField or noExpiry.
func expiryOf(c *engine.Call, hash *store.Hash, name string) int64 {
	if _, found := live(c, hash, name); !found {
		return noField
	}
	if at := hash.ExpireAt(name); at != 0 {
		return at
	}
	return noExpiry
}

func tellExpiry(unit engine.TimeUnit) engine.Handler {
	return reading(func(c *engine.Call, hash *store.Hash) error {
		names, err := namedFields(c, 2, errFieldCount)
		if err != nil {
			return err
		}
		c.Reply.Array(len(names))
		for _, name := range names {
			at := expiryOf(c, hash, name)
			if at > 0 && (unit == engine.Seconds || unit == engine.Milliseconds) {
				at = max(at-c.Now(), 0)
			}
			if at > 0 && (unit == engine.Seconds || unit == engine.UnixSeconds) {
				at = (at + 999) / 1000 // up, where a key's is rounded to the nearest
			}
			c.Reply.Int64(at)
		}
		return nil
	})
}

func persist(c *engine.Call) error {
	hash, err := engine.WriteAs[*store.Hash](c, c.Args[1])
	if err != nil {
		return err
	}
	names, err := namedFields(c, 2, errFieldCount)
	if err != nil {
		return err
	}
	var done []string
	c.Reply.Array(len(names))
	for _, name := range names {
		outcome := expiryOf(c, hash, name)
		if outcome > 0 {
			hash.SetExpiry(name, 0)
			outcome, done = changed, append(done, name)
		}
		c.Reply.Int64(outcome)
	}
	if done != nil {
		collection.Changed(c, "hpersist", c.Args[1], hash, len(done))
		// A replica would also save a field that has expired here and is yet to be deleted.
		c.Propagate(append([]string{"HPERSIST", c.Args[1], "FIELDS", strconv.Itoa(len(done))}, done...)...)
	}
	return nil
}
