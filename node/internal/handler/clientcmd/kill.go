package clientcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// filters hold at most one test for each option: the last one given counts.
type filters map[string]filter

func kill(e *engine.Engine, c *engine.Call) error {
	if len(c.Args) == 3 {
		if killMatching(e, c, filters{"addr": hasAddr(c.Args[2])}) == 0 {
			return resp.Error("ERR No such client")
		}
		c.Reply.OK()
		return nil
	}
	chosen := filters{"skipme": func(s *engine.Session) bool { return s != c.Session }}
	for i := 2; i < len(c.Args); i += 2 {
		if i+1 == len(c.Args) {
			return resp.ErrSyntax
		}
		option := strings.ToLower(c.Args[i])
		test, err := parseFilter(e, c, option, i+1)
		if err != nil {
			return err
		}
		chosen[option] = test
	}
	c.Reply.Int(killMatching(e, c, chosen))
	return nil
}

func hasAddr(addr string) filter { return func(s *engine.Session) bool { return s.Addr() == addr } }

func parseFilter(e *engine.Engine, c *engine.Call, option string, i int) (filter, error) {
	if !c.HasOption(option) {
		return nil, resp.ErrSyntax
	}
	switch value := c.Args[i]; option {
	case "addr":
		return hasAddr(value), nil
	case "laddr":
		return func(s *engine.Session) bool { return s.Conn.LocalAddr().String() == value }, nil
	case "type":
		return ofType(c, value)
	case "id":
		id, err := c.IntAtLeast(i, 1, "ERR client-id should be greater than 0")
		return func(s *engine.Session) bool { return s.ID == id }, err
	case "maxage":
		if _, ok := number.ParseInt(value); !ok {
			return nil, resp.Error("ERR maxage is not an integer or out of range")
		}
		age, err := c.IntAtLeast(i, 1, "ERR maxage should be greater than 0")
		return func(s *engine.Session) bool { return c.Now()/1000-s.Created/1000 >= age }, err
	case "user":
		if access := e.Hooks.Access; access == nil || !access.HasUser(value) {
			return nil, resp.Errorf("ERR No such user '%s'", value)
		}
		return func(s *engine.Session) bool { return s.User != nil && !s.Admin && s.User.Name() == value }, nil
	case "skipme":
		if skip := c.Is(i, "yes"); skip || c.Is(i, "no") {
			return func(s *engine.Session) bool { return !skip || s != c.Session }, nil
		}
	}
	return nil, resp.ErrSyntax
}

func (f filters) match(s *engine.Session) bool {
	for _, test := range f {
		if !test(s) {
			return false
		}
	}
	return true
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
