package tracking

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// options are those of CLIENT TRACKING.
type options struct {
	redirect                         int64
	broadcast, optIn, optOut, noLoop bool
	prefixes                         []string
}

func (t *tracker) configure(c *engine.Call) error {
	opts, err := t.parseOptions(c)
	switch {
	case err != nil:
	case c.Is(2, "on"):
		err = t.start(c.Session, opts)
	case c.Is(2, "off"):
		t.stop(c.Session)
	default:
		err = resp.ErrSyntax
	}
	c.Reply.OK()
	return err
}

func (t *tracker) parseOptions(c *engine.Call) (opts options, err error) {
	switches := map[string]*bool{"bcast": &opts.broadcast, "optin": &opts.optIn, "optout": &opts.optOut, "noloop": &opts.noLoop}
	for i := 3; i < len(c.Args) && err == nil; i++ {
		switch word, more := strings.ToLower(c.Args[i]), i+1 < len(c.Args); {
		case switches[word] != nil:
			*switches[word] = true
		case word == "prefix" && more:
			i++
			opts.prefixes = append(opts.prefixes, strings.Clone(c.Args[i]))
		case word != "redirect" || !more:
			err = resp.ErrSyntax
		case opts.redirect != 0:
			err = resp.Error("ERR A client can only redirect to a single other client")
		default:
			i++
			if opts.redirect, err = c.Int(i); err == nil && t.engine.SessionByID(opts.redirect) == nil {
				err = resp.Error("ERR The client ID you want redirect to does not exist")
			}
		}
	}
	return opts, err
}

func (t *tracker) start(s *engine.Session, opts options) error {
	cl := t.clients[s]
	if cl == nil {
		cl = &client{session: s, options: options{broadcast: opts.broadcast}, changed: map[string]map[string]struct{}{}}
	}
	if err := opts.conflict(cl.options); err != nil {
		return err
	}
	if opts.broadcast && len(opts.prefixes) == 0 {
		opts.prefixes = []string{""}
	}
	opts.prefixes = slices.Compact(slices.Sorted(slices.Values(append(opts.prefixes, cl.prefixes...))))
	cl.options, t.clients[s] = opts, cl
	s.Tracking = engine.Tracking{On: true, Broadcast: opts.broadcast, Redirect: opts.redirect}
	return nil
}

// conflict returns why the options cannot be added to those in force.
func (o options) conflict(inForce options) error {
	const disableFirst = " before disabling tracking for this client, and then re-enabling it with a different mode."
	switch {
	case !o.broadcast && len(o.prefixes) > 0:
		return resp.Error("ERR PREFIX option requires BCAST mode to be enabled")
	case o.broadcast != inForce.broadcast:
		return resp.Error("ERR You can't switch BCAST mode on/off" + disableFirst)
	case o.broadcast && (o.optIn || o.optOut):
		return resp.Error("ERR OPTIN and OPTOUT are not compatible with BCAST")
	case o.optIn && o.optOut:
		return resp.Error("ERR You can't specify both OPTIN mode and OPTOUT mode")
	case o.optIn && inForce.optOut, o.optOut && inForce.optIn:
		return resp.Error("ERR You can't switch OPTIN/OPTOUT mode" + disableFirst)
	}
	for i, prefix := range o.prefixes {
		if err := overlap(prefix, "an existing", inForce.prefixes); err != nil {
			return err
		}
		if err := overlap(prefix, "another provided", o.prefixes[i+1:]); err != nil {
			return err
		}
	}
	return nil
}

func overlap(prefix, which string, others []string) error {
	for _, other := range others {
		if strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) {
			return resp.Errorf("ERR Prefix '%s' overlaps with %s prefix '%s'. Prefixes for a single client must not overlap.", prefix, which, other)
		}
	}
	return nil
}

func (t *tracker) setCaching(c *engine.Call) error {
	cl := t.clients[c.Session]
	switch yes, no := c.Is(2, "yes"), c.Is(2, "no"); {
	case cl == nil:
		return resp.Error("ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled")
	case yes && !cl.optIn:
		return resp.Error("ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode.")
	case no && !cl.optOut:
		return resp.Error("ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.")
	case !yes && !no:
		return resp.ErrSyntax
	}
	cl.caching = true
	c.Reply.OK()
	return nil
}

func getRedirect(c *engine.Call) error {
	if tracking := c.Session.Tracking; tracking.On {
		c.Reply.Int64(tracking.Redirect)
	} else {
		c.Reply.Int(-1)
	}
	return nil
}

func (t *tracker) describe(c *engine.Call) error {
	cl, on := t.clients[c.Session]
	if !on {
		cl = &client{options: options{redirect: -1}}
	}
	w := c.Reply
	w.Map(3)
	w.Bulk("flags")
	start, count := w.Len(), 0
	for _, flag := range []struct {
		name string
		set  bool
	}{
		{"on", on}, {"off", !on}, {"bcast", cl.broadcast},
		{"optin", cl.optIn}, {"caching-yes", cl.optIn && cl.caching},
		{"optout", cl.optOut}, {"caching-no", cl.optOut && cl.caching},
		{"noloop", cl.noLoop}, {"broken_redirect", c.Session.Tracking.BrokenRedirect},
	} {
		if flag.set {
			w.Bulk(flag.name)
			count++
		}
	}
	w.SetAt(start, count)
	w.IntField("redirect", cl.redirect)
	w.Bulk("prefixes")
	w.Strings(cl.prefixes...)
	return nil
}
