package streamcmd

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// newID is the ID that XADD was given, of which either or both parts may be left to the node.
type newID struct {
	store.StreamID
	anyMillis, anySeq bool
}

func parseNewID(text string) (id newID, err error) {
	if text == "*" {
		return newID{anyMillis: true, anySeq: true}, nil
	}
	if id.anySeq = strings.HasSuffix(text, "-*"); id.anySeq {
		text = strings.TrimSuffix(text, "*") + "0"
	}
	id.StreamID, err = parseID(text)
	return id, err
}

// after fills in the open parts, so that the ID is above last.
func (id newID) after(last store.StreamID, now int64) (store.StreamID, error) {
	next, ok := last.Next()
	if id.anyMillis {
		id.Millis = uint64(now)
	}
	switch {
	case !ok:
		return next, resp.Error("ERR The stream has exhausted the last possible ID, unable to add more items")
	case last.Before(id.StreamID):
		return id.StreamID, nil
	case id.anyMillis, id.anySeq && id.Millis == next.Millis:
		return next, nil
	}
	return next, resp.Error("ERR The ID specified in XADD is equal or smaller than the target stream top item")
}

type addRequest struct {
	trimming
	origin    origin
	mustExist bool
	id        newID
	fields    []string
}

func parseAdd(c *engine.Call) (req addRequest, err error) {
	for i := 2; i < len(c.Args) && req.fields == nil && err == nil; i++ {
		var used int
		switch used, err = req.parseOption(c, i); {
		case used > 0:
			i += used - 1
		case isOrigin(c, i):
			used, err = req.origin.parse(c, i)
			i += used - 1
		case c.Is(i, "nomkstream"):
			req.mustExist = true
		default:
			req.id, err = parseNewID(c.Args[i])
			if req.fields = c.Args[i+1:]; err == nil && req.origin.given() && !req.id.anyMillis && !c.Obeying() {
				err = resp.Error("ERR syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs")
			}
		}
	}
	if err = cmp.Or(err, req.settle(c)); err != nil {
		return req, err
	}
	const maxEntryBytes = 1 << 30
	size := 0
	for _, field := range req.fields {
		size += len(field)
	}
	switch {
	case len(req.fields) == 0 || len(req.fields)%2 != 0:
		err = c.Spec.ArityError()
	case req.id == newID{}:
		err = resp.Error("ERR The ID specified in XADD must be greater than 0-0")
	case size > maxEntryBytes:
		err = resp.Error("ERR Elements are too large to be stored")
	}
	return req, err
}

func add(c *engine.Call) error {
	key := c.Args[1]
	req, err := parseAdd(c)
	if err != nil {
		return err
	}
	if req.mustExist && c.Write(key) == nil {
		c.Reply.Null()
		return nil
	}
	s, err := engine.UpsertAs(c, key, func() *store.Stream { return store.NewStreamAs(c.Config) })
	if err != nil {
		return err
	}
	if req.origin.given() && req.answerDuplicate(c, s) {
		return nil
	}
	id, err := req.id.after(s.LastID, c.Now())
	if err != nil {
		return err
	}
	s.Append(id, req.fields, c.Config)
	req.origin.record(c, s, id)
	c.Changed(config.NotifyStream, "xadd", key)
	if req.chosen && s.Trim(req.Trim) > 0 {
		c.Notify(config.NotifyStream, "xtrim", key)
	}

	idText := id.String()
	c.Reply.Bulk(idText)
	if req.id.anySeq || req.Approximate {
		c.Propagate(slices.Concat([]string{"XADD", key}, req.origin.option, req.effect(s), []string{idText}, req.fields)...)
	}
	return nil
}

func deleteEntries(c *engine.Call) error {
	key := c.Args[1]
	s, err := writeStream(c, key)
	if s == nil {
		c.Reply.Int(0)
		return err
	}
	deleted, err := countSuccesses(c.Args[2:], s.Delete)
	if deleted > 0 {
		c.Changed(config.NotifyStream, "xdel", key)
	}
	c.Reply.Int(deleted)
	return err
}

// countSuccesses applies f to each ID, or to none if one is malformed.
func countSuccesses(idTexts []string, f func(store.StreamID) bool) (count int, err error) {
	ids, err := parseIDs(idTexts)
	for _, id := range ids {
		if f(id) {
			count++
		}
	}
	return count, err
}
