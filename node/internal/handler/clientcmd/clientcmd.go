// Package clientcmd has the commands about a connection: HELLO, CLIENT and their kin.
package clientcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers, and starts to close idle clients if the timeout directive says so.
func Register(e *engine.Engine) {
	pause := newPause(e)
	e.Handle(map[string]engine.Handler{
		"ping": ping, "echo": echo, "quit": quit, "reset": reset, "hello": e.With(hello),
		"asking":    inCluster(func(s *engine.Session) { s.Asking = true }),
		"readonly":  setting(func(s *engine.Session) { s.ReadOnly = true }),
		"readwrite": setting(func(s *engine.Session) { s.ReadOnly = false }),
		"client|id": id, "client|getname": getName, "client|setname": setName, "client|setinfo": setInfo,
		"client|reply": reply, "client|capa": capa, "client|import-source": importSource,
		"client|no-evict": toggle(func(s *engine.Session, on bool) { s.NoEvict = on }),
		"client|no-touch": toggle(func(s *engine.Session, on bool) { s.NoTouch = on }),
		"client|info":     info, "client|list": e.With(list), "client|kill": e.With(kill), "client|unblock": e.With(unblock),
		"client|pause": pause.start, "client|unpause": pause.stop,
	})
	closeIdleClients(e)
}

func ping(c *engine.Call) error {
	switch message := c.Args[1:]; {
	case len(message) > 1:
		return c.Spec.ArityError()
	case c.Session.Subscriptions.Any() && !c.Reply.RESP3:
		c.Reply.Strings("pong", strings.Join(message, ""))
	case len(message) == 1:
		c.Reply.Bulk(message[0])
	default:
		c.Reply.Simple("PONG")
	}
	return nil
}

func echo(c *engine.Call) error {
	c.Reply.Bulk(c.Args[1])
	return nil
}

func quit(c *engine.Call) error {
	c.Reply.OK()
	c.Session.CloseAfterReply()
	return nil
}

func reset(c *engine.Call) error {
	if kind := c.Session.Kind; kind == engine.Replica || kind == engine.Primary {
		return resp.Error("ERR can only reset normal client connections")
	}
	c.Session.Reset()
	c.Reply.Simple("RESET")
	return nil
}

func setting(set func(*engine.Session)) engine.Handler {
	return func(c *engine.Call) error {
		set(c.Session)
		c.Reply.OK()
		return nil
	}
}

func inCluster(set func(*engine.Session)) engine.Handler {
	handler := setting(set)
	return func(c *engine.Call) error {
		if !c.Config.ClusterEnabled {
			return resp.Error("ERR This instance has cluster support disabled")
		}
		return handler(c)
	}
}

func toggle(set func(s *engine.Session, on bool)) engine.Handler {
	return func(c *engine.Call) error {
		if !c.Is(2, "on") && !c.Is(2, "off") {
			return resp.ErrSyntax
		}
		set(c.Session, c.Is(2, "on"))
		c.Reply.OK()
		return nil
	}
}

func reply(c *engine.Call) error {
	switch s := c.Session; {
	case c.Is(2, "on"):
		s.Replies = engine.RepliesOn
		c.Reply.OK()
	case c.Is(2, "off"):
		s.Replies = engine.RepliesOff
	case !c.Is(2, "skip"):
		return resp.ErrSyntax
	case s.Replies != engine.RepliesOff:
		s.Replies = engine.SkipNextReply
	}
	return nil
}

func capa(c *engine.Call) error {
	for i := 2; i < len(c.Args); i++ {
		if c.Is(i, "redirect") {
			c.Session.WantsRedirect = true
		}
	}
	c.Reply.OK()
	return nil
}

func importSource(c *engine.Call) error {
	if !c.Config.ImportMode && !c.Is(2, "off") {
		return resp.Error("ERR Server is not in import mode")
	}
	return toggle(func(s *engine.Session, on bool) { s.ImportSource = on })(c)
}
