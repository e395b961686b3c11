package observe

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// registerCommandLog binds COMMANDLOG, which has the slow log and two more.
func registerCommandLog(e *engine.Engine, slow *commandLog) {
	requests, replies := &commandLog{}, &commandLog{}
	e.Hooks.AfterCommand.Add(func(c *engine.Call) {
		requests.recordIfLarge(c, c.RequestLen, c.Config.LargeRequests)
		replies.recordIfLarge(c, c.ReplyLen, c.Config.LargeReplies)
	})
	onChosen := func(run func(*commandLog, *engine.Call) error) engine.Handler {
		return func(c *engine.Call) error {
			switch strings.ToLower(c.Args[len(c.Args)-1]) {
			case "slow":
				return run(slow, c)
			case "large-request":
				return run(requests, c)
			case "large-reply":
				return run(replies, c)
			}
			return resp.Error("ERR type should be one of the following: slow, large-request, large-reply")
		}
	}
	e.Handle(map[string]engine.Handler{
		"commandlog|len": onChosen((*commandLog).count), "commandlog|reset": onChosen((*commandLog).reset),
		"commandlog|get": func(c *engine.Call) error {
			count, err := parseCount(c)
			if err != nil {
				return err
			}
			return onChosen(func(l *commandLog, c *engine.Call) error { return l.list(c, count) })(c)
		},
	})
}

func (l *commandLog) recordIfLarge(c *engine.Call, size int, bounds config.SizeLog) {
	if bounds.AtLeast >= 0 && int64(size) >= bounds.AtLeast {
		l.record(c, int64(size), bounds.MaxLen)
	}
}
