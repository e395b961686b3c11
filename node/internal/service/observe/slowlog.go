package observe

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type slowlog struct {
	entries []slowCall // oldest first
	nextID  int64
}

type slowCall struct {
	id, at     int64
	took       time.Duration
	args       []string
	addr, name string
}

func registerSlowlog(e *engine.Engine) {
	l := &slowlog{}
	e.Hooks.AfterCommand.Add(l.record)
	e.Handle(map[string]engine.Handler{"slowlog|get": l.get, "slowlog|len": l.count, "slowlog|reset": l.reset})
}

func (l *slowlog) record(c *engine.Call) {
	threshold := c.Config.SlowlogLogSlowerThan
	if threshold < 0 || c.Duration < threshold || c.Spec.Flags.Any(command.SkipSlowlog) || c.Session.Kind == engine.Loader {
		return
	}
	client := c.Origin().Session
	l.entries = append(l.entries, slowCall{l.nextID, c.Now() / 1000, c.Duration, abridge(c.ShownArgs()), client.Addr(), client.Name})
	l.entries = l.entries[max(len(l.entries)-c.Config.SlowlogMaxLen, 0):]
	l.nextID++
}

func abridge(args []string) []string {
	const maxArgs, maxBytes = 32, 128
	if len(args) > maxArgs {
		args = append(slices.Clone(args[:maxArgs-1]), fmt.Sprintf("... (%d more arguments)", len(args)-maxArgs+1))
	}
	for i, arg := range args {
		if args[i] = strings.Clone(arg[:min(len(arg), maxBytes)]); len(arg) > maxBytes {
			args[i] += fmt.Sprintf("... (%d more bytes)", len(arg)-maxBytes)
		}
	}
	return args
}

func (l *slowlog) get(c *engine.Call) (err error) {
	count := int64(10)
	switch len(c.Args) {
	case 2:
	case 3:
		if count, err = c.IntAtLeast(2, -1, "ERR count should be greater than or equal to -1"); err != nil {
			return err
		}
	default:
		return c.SubcommandError()
	}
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
		w.Int64(entry.took.Microseconds())
		w.Strings(entry.args...)
		w.Bulk(entry.addr)
		w.Bulk(entry.name)
	}
	return nil
}

func (l *slowlog) count(c *engine.Call) error {
	c.Reply.Int(len(l.entries))
	return nil
}

func (l *slowlog) reset(c *engine.Call) error {
	l.entries = nil
	c.Reply.OK()
	return nil
}
