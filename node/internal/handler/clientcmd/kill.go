package clientcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func kill(e *engine.Engine, c *engine.Call) error {
	if len(c.Args) == 3 {
		if killMatching(e, c, filters{"addr": hasAddr(c.Args[2])}) == 0 {
			return resp.Error("ERR No such client")
		}
		c.Reply.OK()
		return nil
	}
	chosen := filters{"skipme": func(s *engine.Session) bool { return s != c.Session }}
	if err := chosen.parse(e, c); err != nil {
		return err
	}
	c.Reply.Int(killMatching(e, c, chosen))
	return nil
}

func killMatching(e *engine.Engine, c *engine.Call, chosen filters) (killed int) {
	for _, s := range e.Sessions() {
		if !chosen.match(s) {
			continue
		}
		if killed++; s == c.Session {
			s.CloseAfterReply()
		} else {
			s.Close()
		}
	}
	return killed
}

func unblock(e *engine.Engine, c *engine.Call) error {
	withError := c.Is(3, "error")
	if len(c.Args) > 4 {
		return c.SubcommandError()
	}
	if len(c.Args) == 4 && !withError && !c.Is(3, "timeout") {
		return resp.Error("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	id, err := c.Int(2)
	if err != nil {
		return err
	}
	s := e.SessionByID(id)
	blocked := s != nil && s.Blocked() && !s.Postponed()
	if blocked && withError {
		s.Unblock(resp.Error("UNBLOCKED client unblocked via CLIENT UNBLOCK"))
	} else if blocked {
		s.TimeOut()
	}
	c.Reply.Flag(blocked)
	return nil
}
