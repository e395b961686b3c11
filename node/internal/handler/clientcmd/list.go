package clientcmd

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func info(c *engine.Call) error {
	c.Reply.Text(c.Session.Describe() + "\n")
	return nil
}

func list(e *engine.Engine, c *engine.Call) error {
	sessions, err := listed(e, c)
	if err != nil {
		return err
	}
	// An ID may be given many times over, so measure the text before making it.
	described, lines, size := map[*engine.Session]string{}, make([]string, len(sessions)), 0
	for i, s := range sessions {
		if described[s] == "" {
			described[s] = s.Describe() + "\n"
		}
		lines[i] = described[s]
		if size += len(lines[i]); size > resp.MaxReply {
			return resp.ErrTooLarge
		}
	}
	c.Reply.Text(strings.Join(lines, ""))
	return nil
}

func listed(e *engine.Engine, c *engine.Call) ([]*engine.Session, error) {
	switch {
	case len(c.Args) == 2:
		return e.Sessions(), nil
	case len(c.Args) == 4 && c.Is(2, "type"), len(c.Args) >= 4 && c.Has(flavor.ClientFilters):
		chosen := filters{}
		if err := chosen.parse(e, c); err != nil {
			return nil, err
		}
		return slices.DeleteFunc(e.Sessions(), func(s *engine.Session) bool { return !chosen.match(s) }), nil
	case len(c.Args) < 4 || !c.Is(2, "id"):
		return nil, resp.ErrSyntax
	}
	var sessions []*engine.Session
	for _, arg := range c.Args[3:] {
		id, ok := number.ParseInt(arg)
		if !ok {
			return nil, resp.Error("ERR Invalid client ID")
		}
		if s := e.SessionByID(id); s != nil {
			sessions = append(sessions, s)
		}
	}
	return sessions, nil
}
