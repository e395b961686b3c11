package clientcmd

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// closeIdleClients applies the timeout directive. It costs nothing while that is 0.
func closeIdleClients(e *engine.Engine) {
	var timer *process.Timer
	schedule := func() {
		if e.Config.Timeout > 0 && !timer.Pending() {
			timer.Reset(time.Second)
		}
	}
	timer = e.Process.NewTimer(e.Process.KeyClock, func() {
		for _, s := range e.Sessions() {
			waitsForUs := s.Blocked() || s.Subscriptions.Any() || s.Monitoring
			idle := time.Duration(e.Now()-s.LastActive) * time.Millisecond
			if s.Kind == engine.Client && !waitsForUs && e.Config.Timeout > 0 && idle > e.Config.Timeout {
				s.Close()
			}
		}
		schedule()
	})
	e.OnConfigChange(func(*config.Config) error {
		schedule()
		return nil
	})
	schedule()
}
