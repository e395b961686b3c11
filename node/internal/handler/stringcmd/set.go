package stringcmd

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func set(c *engine.Call) error {
	opts, err := parseOptions(c, 3)
	if err != nil {
		return err
	}
	return setWith(c, c.Args[2], opts)
}

func getSet(c *engine.Call) error { return setWith(c, c.Args[2], options{get: true}) }

func setExpiring(unit engine.TimeUnit) engine.Handler {
	return func(c *engine.Call) error { return setWith(c, c.Args[3], options{unit: unit, expiryAt: 2}) }
}

func setWith(c *engine.Call, value string, opts options) error {
	key := c.Args[1]
	at, err := opts.expireAt(c)
	if err != nil {
		return err
	}
	if opts.get {
		if _, err := replyWithValue(c); err != nil {
			return err
		}
	}
	if allowed, err := opts.allows(c, key); !allowed {
		if !opts.get {
			c.Reply.Null()
		}
		return err
	}
	if !opts.get {
		c.Reply.OK()
	}

	switch {
	case at != 0 && c.AlreadyPast(at) && c.Has(flavor.SetDropsExpired):
		c.ExpireAtOnce(key)
	case at != 0:
		put(c, key, value)
		c.SetExpiry(key, at)
		c.Notify(config.NotifyGeneric, "expire", key)
		if asSent := opts.lifetime == "pxat" && len(c.Args) == 5; !asSent {
			c.Propagate("SET", key, value, "PXAT", strconv.FormatInt(at, 10))
		}
	case opts.lifetime == "keepttl":
		replace(c, key, value)
		c.Changed(config.NotifyString, "set", key)
		c.Propagate("SET", key, value, "KEEPTTL")
	default:
		put(c, key, value)
		if opts.get {
			c.Propagate("SET", key, value)
		}
	}
	return nil
}

// replace stores a string under a key, which keeps its expiry.
func replace(c *engine.Call, key, value string) *store.Entry {
	c.Overwriting(key, store.TypeString).Notify()
	return c.UpsertString(key, value)
}

func put(c *engine.Call, key, value string) {
	if replace(c, key, value).ExpireAt() != 0 {
		c.SetExpiry(key, 0)
	}
	c.Changed(config.NotifyString, "set", key)
}

func mset(c *engine.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Spec.ArityError()
	}
	putPairs(c)
	c.Reply.OK()
	return nil
}

func msetNX(c *engine.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Spec.ArityError()
	}
	for i := 1; i < len(c.Args); i += 2 {
		if c.Write(c.Args[i]) != nil {
			c.Reply.Int(0)
			return nil
		}
	}
	putPairs(c)
	c.Reply.Int(1)
	return nil
}

func putPairs(c *engine.Call) {
	for i := 1; i < len(c.Args); i += 2 {
		put(c, c.Args[i], c.Args[i+1])
	}
}
