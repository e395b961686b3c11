package node

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (s *server) offerRestart() {
	s.engine.HandleDebug("restart", engine.DebugCommand{
		Arity: -2, Usage: "[<milliseconds>]", Run: s.restart,
		Summary: "Save the directives, shut down, and start again after a delay.",
	})
}

func (s *server) restart(c *engine.Call) (err error) {
	var delay int64
	if len(c.Args) > 2 {
		if delay, err = c.Int(2); err != nil {
			return err
		}
	}
	if s.env.OnRestart == nil {
		return resp.Error("ERR only 'shardlab server' restarts itself: in a sandbox, use the verb restart")
	}
	if err = configcmd.SaveDirectives(s.engine); err == nil {
		s.shutdown.Begin(config.ShutdownNow, func(cause error) { err = cause })
	}
	if err != nil {
		c.Logf(config.LogWarning, "Cannot restart: %v", err)
		return resp.Error("ERR failed to restart the server. Check server logs.")
	}
	s.env.OnRestart(engine.Millis(max(delay, 0)))
	return nil
}
