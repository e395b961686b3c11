package observe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// commandLog keeps the latest commands that passed some bound.
type commandLog struct {
	entries []loggedCall // oldest first
	nextID  int64
}

type loggedCall struct {
	id, at int64
	// amount is in microseconds or in bytes.
	amount     int64
	args       []string
	addr, name string
}

func registerSlowlog(e *engine.Engine) {
	l := &commandLog{}
	e.Hooks.AfterCommand.Add(func(c *engine.Call) {
		if threshold := c.Config.SlowlogLogSlowerThan; threshold >= 0 && c.Duration >= threshold {
			if l.record(c, c.Duration.Microseconds(), c.Config.SlowlogMaxLen); isLogged(c) {
				e.Stats.CountSlow(c)
			}
		}
	})
	e.Handle(map[string]engine.Handler{"slowlog|get": l.get, "slowlog|len": l.count, "slowlog|reset": l.reset})
	if e.Config.Flavor.HasCommand("commandlog") {
		registerCommandLog(e, l)
	}
}

func isLogged(c *engine.Call) bool {
	return !c.Spec.Flags.Any(command.SkipSlowlog) && c.Session.Kind != engine.Loader
}

func (l *commandLog) record(c *engine.Call, amount int64, maxLen int) {
	if !isLogged(c) {
		return
	}
	client := c.Origin().Session
	args := abridge(c.ShownArgs(), c.Config.SlowlogMaxArgs, c.Config.SlowlogMaxArgBytes)
	l.entries = append(l.entries, loggedCall{l.nextID, c.Now() / 1000, amount, args, client.Addr(), client.Name})
	l.entries = l.entries[max(len(l.entries)-maxLen, 0):]
	l.nextID++
}

func abridge(args []string, maxArgs, maxBytes int) []string {
	if len(args) > maxArgs {
		return append(abridge(slices.Clone(args[:maxArgs-1]), maxArgs, maxBytes), fmt.Sprintf("... (%d more arguments)", len(args)-maxArgs+1))
	}
	for i, arg := range args {
		if args[i] = strings.Clone(arg[:min(len(arg), maxBytes)]); len(arg) > maxBytes {
			args[i] += fmt.Sprintf("... (%d more bytes)", len(arg)-maxBytes)
		}
	}
	return args
}

func (l *commandLog) get(c *engine.Call) (err error) {
	count := int64(10)
	switch len(c.Args) {
	case 2:
	case 3:
		if count, err = parseCount(c); err != nil {
			return err
		}
	default:
		return c.SubcommandError()
	}
	return l.list(c, count)
}

func parseCount(c *engine.Call) (int64, error) {
	return c.IntAtLeast(2, -1, "ERR count should be greater than or equal to -1")
}

// list replies with the latest entries, or with all for a count of -1.
func (l *commandLog) list(c *engine.Call, count int64) error {
	shown := l.entries
	if 0 <= count && count < int64(len(shown)) {
		shown = shown[len(shown)-int(count):]
	}
	w := c.Reply
	w.Array(len(shown))
	for _, entry := range slices.Backward(shown) {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		w.Array(6)
		w.Int64(entry.id)
		w.Int64(entry.at)
		w.Int64(entry.amount)
		w.Strings(entry.args...)
		w.Bulk(entry.addr)
		w.Bulk(entry.name)
	}
	return nil
}

func (l *commandLog) count(c *engine.Call) error {
	c.Reply.Int(len(l.entries))
	return nil
}

func (l *commandLog) reset(c *engine.Call) error {
	l.entries = nil
	c.Reply.OK()
	return nil
}
