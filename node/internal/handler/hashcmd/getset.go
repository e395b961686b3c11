package hashcmd

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// getAnd replies with the fields, and returns those that change has changed. If the reply would be too large, none is.
func (req *request) getAnd(c *engine.Call, change func(name string) bool) (done []string, err error) {
	req.hash = c.ExpireFields(c.Args[1], req.hash, req.fields...)
	size := 0
	for _, name := range req.fields {
		value, _ := req.hash.Get(name)
		if size += len(value); size > resp.MaxReply {
			return nil, resp.ErrTooLarge
		}
	}
	c.Reply.Array(len(req.fields))
	for _, name := range req.fields {
		if replyWithField(c, req.hash, name) && change(name) {
			done = append(done, name)
		}
	}
	return done, nil
}

func getDel(c *engine.Call) error {
	req, err := dialectOf(c).plain(c)
	if err != nil {
		return err
	}
	done, err := req.getAnd(c, func(name string) bool { return req.hash.Remove(name) })
	if done != nil {
		if changed(c, "hdel", req.hash, done...); !c.Has(flavor.ValkeyFieldExpiry) {
			propagateDeletion(c, done)
		}
	}
	return err
}

func getEx(c *engine.Call) error {
	req, err := dialectOf(c).getEx(c)
	if err != nil {
		return err
	}
	if req.timing != unsaid {
		req.expectExpiries(c)
	}
	done, err := req.getAnd(c, func(name string) bool { return req.timing != unsaid && req.retime(c, name) >= retimed })
	req.conclude(c, done)
	return err
}

func setEx(c *engine.Call) error {
	req, err := dialectOf(c).setEx(c)
	if err != nil {
		return err
	}
	names := namesIn(req.fields)
	admitted := req.ifKey.admits(req.hash != nil) && req.admitsFields(c, names)
	if c.Reply.Flag(admitted); !admitted {
		return nil
	}
	req.hash = orNew(c, req.hash)
	if req.deletes(c) {
		req.setInThePast(c, names)
	} else {
		req.setAll(c, names)
	}
	return nil
}

// admitsFields applies FNX or FXX, which like any read may delete the expired fields that they look at.
func (req *request) admitsFields(c *engine.Call, names []string) bool {
	if req.ifFields == either {
		return true
	}
	misfit := slices.IndexFunc(names, func(name string) bool {
		_, found := live(c, req.hash, name)
		return !req.ifFields.admits(found)
	})
	if misfit >= 0 {
		names = names[:misfit+1]
	}
	req.hash = c.ExpireFields(c.Args[1], req.hash, names...)
	return misfit < 0
}

func (req request) setAll(c *engine.Call, names []string) {
	if expired := dropOverwritten(c, req.hash, names...); expired != nil && req.timing == keepExpiry {
		propagateDeletion(c, expired) // or a replica would keep their expiries
	}
	req.prepare(c)
	for pair := range slices.Chunk(req.fields, 2) {
		switch req.hash.Set(pair[0], pair[1], c.Config); req.timing {
		case setExpiry:
			expireAt(c, req.hash, pair[0], req.at)
		case unsaid:
			req.hash.SetExpiry(pair[0], 0)
		default:
		}
	}
	if changed(c, "hset", req.hash, names...); req.timing == setExpiry {
		c.NotifyFields("hexpire", c.Args[1], names)
	}
	propagateSetEx(c, req.timing, req.at, req.fields...)
}

// prepare gives the hash the encoding that Redis does before it sets any field.
func (req request) prepare(c *engine.Call) {
	if !c.Has(flavor.ValkeyFieldExpiry) {
		req.hash.Expect(len(req.fields)/2, c.Config)
	}
	if req.timing == setExpiry {
		req.expectExpiries(c)
	}
}

// setInThePast comes to deleting the fields, and notifies as if they had been set first.
func (req request) setInThePast(c *engine.Call, names []string) {
	key, valkey := c.Args[1], c.Has(flavor.ValkeyFieldExpiry)
	req.prepare(c)
	var gone []string
	for pair := range slices.Chunk(req.fields, 2) {
		if !valkey {
			req.hash.Set(pair[0], pair[1], c.Config)
		}
		if req.hash.Remove(pair[0]) {
			gone = append(gone, pair[0])
		}
	}
	if gone != nil {
		c.CountChanges(len(gone))
		c.Invalidate(key)
		propagateDeletion(c, gone)
	}
	c.CountExpiredFields(len(names))
	if c.NotifyFields("hset", key, names); valkey {
		c.NotifyFields("hexpire", key, names)
	}
	c.NotifyFields(pastEvent(c), key, names)
	c.DeleteIfEmpty(key, req.hash)
}

func propagateSetEx(c *engine.Call, timing timing, at int64, pairs ...string) {
	effect := []string{"HSETEX", c.Args[1]}
	switch timing {
	case setExpiry:
		effect = append(effect, "PXAT", strconv.FormatInt(at, 10))
	case keepExpiry:
		effect = append(effect, "KEEPTTL")
	default:
	}
	c.Propagate(append(effect, fieldsClause(pairs, 2)...)...)
}

// orNew returns the call's hash, which it stores first if that is nil. The caller must not leave it empty.
func orNew(c *engine.Call, hash *store.Hash) *store.Hash {
	if hash == nil {
		hash = store.NewHash()
		c.Put(c.Args[1], hash)
	}
	return hash
}
