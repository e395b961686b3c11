package migratecmd

import (
	"errors"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func dump(c *engine.Call) error {
	if entry := c.Read(c.Args[1]); entry != nil {
		c.Reply.BulkBytes(rdb.AppendDump(nil, entry, c.Config))
	} else {
		c.Reply.Null()
	}
	return nil
}

const unset = -1

type restoreOptions struct {
	replace, absolute      bool
	idleSeconds, frequency int64
}

func parseRestore(c *engine.Call) (opts restoreOptions, err error) {
	opts.idleSeconds, opts.frequency = unset, unset
	for i := 4; i < len(c.Args) && err == nil; i++ {
		switch hasValue := i+1 < len(c.Args); {
		case c.Is(i, "replace"):
			opts.replace = true
		case c.Is(i, "absttl"):
			opts.absolute = true
		case c.Is(i, "idletime") && hasValue && opts.frequency == unset:
			i++
			if opts.idleSeconds, err = c.Int(i); opts.idleSeconds < 0 {
				err = resp.Error("ERR Invalid IDLETIME value, must be >= 0")
			}
		case c.Is(i, "freq") && hasValue && opts.idleSeconds == unset:
			i++
			if opts.frequency, err = c.Int(i); opts.frequency < 0 || opts.frequency > 255 {
				err = resp.Error("ERR Invalid FREQ value, must be >= 0 and <= 255")
			}
		default:
			err = resp.ErrSyntax
		}
	}
	return opts, err
}

// expireAt returns the new key's expiry in Unix milliseconds, or 0 for none.
func (opts restoreOptions) expireAt(c *engine.Call) (int64, error) {
	ttl, err := c.Int(2)
	switch {
	case ttl < 0:
		return 0, resp.Error("ERR Invalid TTL value, must be >= 0")
	case ttl == 0 || opts.absolute:
		return ttl, err
	}
	return c.Expiry(2, engine.Milliseconds)
}

func restore(e *engine.Engine, c *engine.Call) error {
	key := c.Args[1]
	opts, err := parseRestore(c)
	if err != nil {
		return err
	}
	if !opts.replace && c.Write(key) != nil {
		return resp.Error("BUSYKEY Target key name already exists.")
	}
	at, err := opts.expireAt(c)
	if err != nil {
		return err
	}
	value, err := decode(c, c.Args[3])
	if err != nil {
		return err
	}

	c.Reply.OK()
	overwrite := c.Overwriting(key, value.Type())
	replaced := opts.replace && c.Delete(key)
	if at != 0 && c.AlreadyPast(at) {
		if replaced {
			c.Changed(config.NotifyGeneric, "del", key)
			c.Propagate(engine.DeleteCommand(c.Config.LazyServerDel), key)
		}
		return nil
	}
	opts.applyUse(e, c, c.Put(key, value))
	if at != 0 {
		c.SetExpiry(key, at)
	}
	c.Changed(config.NotifyGeneric, "restore", key)
	overwrite.Notify()
	if at != 0 && !opts.absolute {
		effect := slices.Concat(c.Args, []string{"ABSTTL"})
		effect[2] = strconv.FormatInt(at, 10)
		c.Propagate(effect...)
	}
	return nil
}

// decode answers with the words that clients match, and leaves the cause in the log.
func decode(c *engine.Call, payload string) (store.Value, error) {
	value, err := rdb.Restore(resp.View(payload), c.Config)
	var foreign rdb.ForeignTypeError
	switch {
	case errors.As(err, &foreign):
		return nil, resp.Errorf("ERR Unsupported foreign data type: %d", byte(foreign))
	case errors.Is(err, rdb.ErrFooter):
		return nil, resp.Error("ERR DUMP payload version or checksum are wrong")
	case errors.Is(err, rdb.ErrNotBuilt):
		return nil, resp.Errorf("ERR Bad data format: %v", err)
	case err != nil:
		c.Logf(config.LogNotice, "Refusing the RESTORE payload for %.64q: %v", c.Args[1], err)
		return nil, resp.Error("ERR Bad data format")
	}
	return value, nil
}

// applyUse sets what the eviction policy in force looks at, if that was given.
func (opts restoreOptions) applyUse(e *engine.Engine, c *engine.Call, entry *store.Entry) {
	switch lfu := c.Config.MaxMemoryPolicy.LFU(); {
	case lfu && opts.frequency != unset:
		entry.Access = memory.FrequentAccess(e, int(opts.frequency))
	case !lfu && opts.idleSeconds != unset:
		entry.Access = memory.IdleAccess(e, opts.idleSeconds)
	}
}
