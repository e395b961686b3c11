// Package observe watches commands as they run: MONITOR, SLOWLOG and LATENCY.
// It also tells when the node starts and stops refusing writes.
package observe

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the commands and starts to watch.
func Register(e *engine.Engine) {
	registerMonitor(e)
	registerSlowlog(e)
	registerSpikes(e)
	registerHistograms(e)
}

type monitors struct {
	clock    host.Clock
	sessions []*engine.Session
}

func registerMonitor(e *engine.Engine) {
	m := &monitors{clock: e.Process.KeyClock}
	e.Handle(map[string]engine.Handler{"monitor": m.join})
	e.Hooks.SessionReset.Add(m.leave)
	// A script is shown before the commands that it calls, and a command that may
	// block before it does. Any other is shown after it has run, when it has had
	// the chance to hide its passwords.
	const shownFirst = command.SkipMonitor | command.Blocking
	e.Hooks.BeforeCommand.Add(func(c *engine.Call) {
		if len(m.sessions) > 0 && c.Spec.Flags.Any(shownFirst) {
			m.show(c)
		}
	})
	e.Hooks.AfterCommand.Add(func(c *engine.Call) {
		if len(m.sessions) > 0 && !c.Spec.Flags.Any(shownFirst|command.Admin) {
			m.show(c)
		}
	})
}

func (m *monitors) join(c *engine.Call) error {
	if !c.CanWait() {
		return resp.Error("ERR MONITOR isn't allowed for DENY BLOCKING client")
	}
	if s := c.Session; !s.Monitoring {
		s.Monitoring, m.sessions = true, append(m.sessions, s)
		c.Reply.OK()
	}
	return nil
}

func (m *monitors) leave(s *engine.Session) {
	if s.Monitoring {
		s.Monitoring, m.sessions = false, slices.DeleteFunc(m.sessions, func(other *engine.Session) bool { return other == s })
	}
}

func (m *monitors) show(c *engine.Call) {
	from := c.Session.Addr()
	switch c.Session.Kind {
	case engine.Loader, engine.Control:
		return
	case engine.Script:
		from = "lua"
	}
	now := m.clock.Now()
	line := fmt.Appendf(nil, "%d.%06d [%d %s]", now.Unix(), now.Nanosecond()/1000, c.Session.Database, from)
	for _, arg := range c.ShownArgs() {
		line = append(append(line, ' '), resp.Quote(arg)...)
	}
	for _, s := range m.sessions {
		s.Push(func(w *resp.Writer) { w.Simple(string(line)) })
	}
}
