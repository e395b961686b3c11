// Package debugcmd has DEBUG, and those of its subcommands that need only the engine.
package debugcmd

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds DEBUG.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{"debug": e.With(debug)})
	for name, subcommand := range map[string]engine.DebugCommand{
		"help":              {Arity: 2, Summary: "Lists the subcommands.", Run: e.With(help)},
		"segfault":          {Arity: 2, Summary: "Crashes this node.", Run: e.With(crash)},
		"panic":             {Arity: 2, Summary: "Crashes this node.", Run: e.With(crash)},
		"assert":            {Arity: 2, Summary: "Crashes this node.", Run: e.With(crash)},
		"oom":               {Arity: 2, Summary: "Crashes this node.", Run: e.With(crash)},
		"sleep":             {Arity: 3, Usage: "seconds", Summary: "Answers nobody, on the bus either, for a time.", Run: e.With(sleep)},
		"log":               {Arity: 3, Usage: "message", Summary: "Writes a line to the log.", Run: log},
		"error":             {Arity: 3, Usage: "text", Summary: "Answers with that error.", Run: fail},
		"set-active-expire": {Arity: 3, Usage: "(0 | 1)", Summary: "With 0, keys expire only when they are asked for.", Run: e.With(setActiveExpire)},
		"populate":          {Arity: -3, Usage: "count [prefix [size]]", Summary: "Makes string keys, without propagating them.", Run: populate},
		"protocol":          {Arity: 3, Usage: "type", Summary: "Answers with an example of a type of reply.", Run: protocol},
		"digest":            {Arity: 2, Summary: "Sums up all the data, to compare nodes.", Run: digestAll},
		"digest-value":      {Arity: -2, Usage: "[key]...", Summary: "Sums up the value of each key.", Run: digestValues},
		"object":            {Arity: -3, Usage: "key", Summary: "Describes how a value is held.", Run: e.With(object)},
	} {
		e.HandleDebug(name, subcommand)
	}
}

func debug(e *engine.Engine, c *engine.Call) error {
	sub, known := e.Hooks.Debug[strings.ToLower(c.Args[1])]
	if fits := len(c.Args) == sub.Arity || sub.Arity < 0 && len(c.Args) >= -sub.Arity; !known || !fits {
		return c.SubcommandError()
	}
	c.PropagateNothing()
	return sub.Run(c)
}

func help(e *engine.Engine, c *engine.Call) error {
	var topics []engine.HelpTopic
	for _, name := range slices.Sorted(maps.Keys(e.Hooks.Debug)) {
		sub := e.Hooks.Debug[name]
		topics = append(topics, engine.HelpTopic{Name: name, Usage: sub.Usage, Summary: sub.Summary})
	}
	c.ReplyHelp(topics)
	return nil
}

func crash(e *engine.Engine, c *engine.Call) error {
	e.Process.Exit(errors.New("a client sent DEBUG " + strings.ToUpper(c.Args[1])))
	return nil
}

func sleep(e *engine.Engine, c *engine.Call) error {
	seconds, _ := strconv.ParseFloat(c.Args[2], 64)
	// Protocol time, since the point of sleeping is to outlast the node timeout.
	clock, duration := e.Process.ProtocolClock, engine.Millis(int64(min(math.Ceil(seconds*1000), math.MaxInt32)))
	if duration > 0 {
		e.Process.Stall(func(ctx context.Context) {
			ctx, wake := context.WithCancel(ctx)
			defer wake()
			defer clock.AfterFunc(duration, wake).Stop()
			<-ctx.Done()
		})
	}
	c.Reply.OK()
	return nil
}

func log(c *engine.Call) error {
	c.Logf(config.LogWarning, "DEBUG LOG: %s", c.Args[2])
	c.Reply.OK()
	return nil
}

func fail(c *engine.Call) error { return resp.Error(c.Args[2]) }

func setActiveExpire(e *engine.Engine, c *engine.Call) error {
	e.SetActiveExpiry(c.Args[2] != "0")
	c.Reply.OK()
	return nil
}

func populate(c *engine.Call) (err error) {
	count, err := c.IntAtLeast(2, 0, resp.ErrNegative)
	prefix, size := "key", int64(0)
	if len(c.Args) > 3 {
		prefix = c.Args[3]
	}
	if len(c.Args) > 4 && err == nil {
		size, err = c.IntAtLeast(4, 0, resp.ErrNegative)
	}
	const perKey, mostBytes = 100, 4 << 30
	switch {
	case len(c.Args) > 5:
		return c.SubcommandError()
	case err != nil:
		return err
	case float64(count)*(float64(size)+float64(perKey+len(prefix))) > mostBytes:
		return resp.Error("ERR DEBUG POPULATE makes at most 4 GB of keys")
	}
	for i := range count {
		suffix := strconv.FormatInt(i, 10)
		key, value := prefix+":"+suffix, "value:"+suffix
		if c.Write(key) != nil {
			continue
		}
		if size > 0 {
			value = value[:min(int64(len(value)), size)] + strings.Repeat("\x00", max(int(size)-len(value), 0))
		}
		c.UpsertString(key, value)
		c.Invalidate(key)
		c.Keyspace().Settle()
	}
	c.Reply.OK()
	return nil
}
