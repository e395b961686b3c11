// Package tracking tells clients when keys that they may have cached change.
package tracking

import (
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type tracker struct {
	engine  *engine.Engine
	clients map[*engine.Session]*client
	// readers holds the IDs of the sessions that read each key since it last
	// changed. A session that has gone is weeded out only then.
	readers map[string]map[int64]struct{}
}

// client is a session that has tracking on.
type client struct {
	options
	session *engine.Session
	// caching is CLIENT CACHING, which holds for the next command or transaction.
	caching bool
	// changed holds the keys for each prefix that await the end of the turn.
	changed map[string]map[string]struct{}
}

// Register turns on client-side caching, and binds its commands.
func Register(e *engine.Engine) {
	t := &tracker{engine: e, clients: map[*engine.Session]*client{}, readers: map[string]map[int64]struct{}{}}
	e.Handle(map[string]engine.Handler{
		"client|tracking": t.configure, "client|caching": t.setCaching,
		"client|getredir": getRedirect, "client|trackinginfo": t.describe,
	})
	e.Hooks.AfterCommand.Add(t.afterCommand)
	e.Hooks.KeyChanged.Add(t.keyChanged)
	e.Hooks.Flushed.Add(t.flushed)
	e.AtTurnEnd(engine.Tidy, t.endTurn)
	e.Hooks.SessionReset.Add(t.stop)
	e.AddInfo("stats", t.info)
}

func (t *tracker) stop(s *engine.Session) {
	delete(t.clients, s)
	s.Tracking = engine.Tracking{}
}

func (t *tracker) afterCommand(c *engine.Call) {
	if len(t.clients) == 0 {
		return
	}
	cl := t.clients[c.Origin().Session]
	if cl == nil {
		return
	}
	// A script's keys are remembered as its commands read them.
	reads := c.Spec.Flags.Any(command.ReadOnly) && !c.Spec.Flags.Any(command.NoMandatoryKeys)
	if reads && cl.remembers() {
		for _, key := range c.Keys() {
			t.remember(c.Args[key.Index], cl.session.ID)
		}
	}
	if c.Outer == nil && !c.Session.InTransaction() && (c.Spec.Parent == nil || c.Spec.Parent.Name != "client") {
		cl.caching = false
	}
}

func (cl *client) remembers() bool {
	return !cl.broadcast && (!cl.optIn || cl.caching) && (!cl.optOut || !cl.caching)
}

func (t *tracker) remember(key string, id int64) {
	if t.readers[key] == nil {
		t.readers[strings.Clone(key)] = map[int64]struct{}{}
	}
	t.readers[key][id] = struct{}{}
}

func (t *tracker) keyChanged(key string) {
	if len(t.clients) == 0 && len(t.readers) == 0 {
		return
	}
	var by *engine.Session
	if c := t.engine.Running(); c != nil {
		by = c.Origin().Session
	}
	for _, cl := range t.clients {
		if cl.broadcast && (!cl.noLoop || cl.session != by) {
			cl.note(key)
		}
	}
	t.forget(key, by)
}

func (cl *client) note(key string) {
	for _, prefix := range cl.prefixes {
		if !strings.HasPrefix(key, prefix) {
			continue
		}
		if cl.changed[prefix] == nil {
			cl.changed[prefix] = map[string]struct{}{}
		}
		cl.changed[prefix][key] = struct{}{}
	}
}

// forget tells a key's readers to drop it. by is the session that changed it, if any.
func (t *tracker) forget(key string, by *engine.Session) {
	for id := range t.readers[key] {
		if cl := t.clients[t.engine.SessionByID(id)]; cl != nil && !cl.broadcast && (!cl.noLoop || cl.session != by) {
			t.send(cl, []string{key})
		}
	}
	delete(t.readers, key)
}

func (t *tracker) flushed() {
	clear(t.readers)
	for _, cl := range t.clients {
		t.send(cl, nil)
	}
}

func (t *tracker) endTurn() {
	if len(t.clients) == 0 && len(t.readers) == 0 {
		return
	}
	limit := t.engine.Config.TrackingTableMaxKeys
	for key := range t.readers {
		if limit == 0 || len(t.readers) <= limit {
			break
		}
		t.forget(key, nil)
	}
	for _, cl := range t.clients {
		for _, prefix := range cl.prefixes {
			if keys := cl.changed[prefix]; keys != nil {
				t.send(cl, slices.Sorted(maps.Keys(keys)))
			}
		}
		clear(cl.changed)
	}
}

// send invalidates keys, or everything if keys is nil.
func (t *tracker) send(cl *client, keys []string) {
	to, redirected := cl.session, cl.redirect != 0
	if redirected {
		to = t.engine.SessionByID(cl.redirect)
	}
	if to == nil {
		cl.reportBrokenRedirect()
		return
	}
	if !to.Out.RESP3 && (!redirected || !to.Subscriptions.Any()) {
		return // RESP2 can carry it only as a message to a subscriber
	}
	to.Push(func(w *resp.Writer) {
		if w.RESP3 {
			w.Push(2)
			w.Bulk("invalidate")
		} else {
			w.Array(3)
			w.Field("message", "__redis__:invalidate")
		}
		if keys == nil {
			w.Null()
		} else {
			w.Strings(keys...)
		}
	})
}

func (cl *client) reportBrokenRedirect() {
	cl.session.Tracking.BrokenRedirect = true
	if cl.session.Out.RESP3 {
		cl.session.Push(func(w *resp.Writer) {
			w.Push(2)
			w.IntField("tracking-redir-broken", cl.redirect)
		})
	}
}

func (t *tracker) info(i *engine.Info) {
	items, prefixes := 0, map[string]bool{}
	for _, ids := range t.readers {
		items += len(ids)
	}
	for _, cl := range t.clients {
		for _, prefix := range cl.prefixes {
			prefixes[prefix] = true
		}
	}
	i.Int("tracking_total_keys", len(t.readers))
	i.Int("tracking_total_items", items)
	i.Int("tracking_total_prefixes", len(prefixes))
}
