// Package configcmd has the handlers of CONFIG.
package configcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"config|get":       e.With(get),
		"config|set":       e.With(set),
		"config|resetstat": e.With(resetStat),
		"config|rewrite":   e.With(rewrite),
	})
}

func get(e *engine.Engine, c *engine.Call) error {
	start := c.Reply.Len()
	listed := map[string]bool{}
	list := func(name, value string) {
		if lower := strings.ToLower(name); !listed[lower] {
			listed[lower] = true
			c.Reply.Bulk(name)
			c.Reply.Bulk(value)
		}
	}
	for _, pattern := range c.Args[2:] {
		if d := c.Config.Lookup(pattern); d != nil {
			list(pattern, value(e, d))
			continue
		}
		if strings.EqualFold(pattern, "cluster-databases") {
			list(pattern, "1") // Without an answer, valkey-cli 9 gives up a reshard, a rebalance or a fix.
			continue
		}
		pattern = strings.ToLower(pattern)
		for _, d := range config.Directives() {
			for _, name := range c.Config.NamesOf(d) {
				if !d.As(c.Config.Flavor).Is(config.Hidden) && glob.Match(pattern, name) {
					list(name, value(e, d))
				}
			}
		}
	}
	c.Reply.MapAt(start, len(listed))
	return nil
}

// value shows a directive. The directory is the one that the node was handed.
func value(e *engine.Engine, d *config.Directive) string {
	if d.Name == "dir" {
		return e.Process.Disk.Path()
	}
	return d.Get(e.Config)
}

func resetStat(e *engine.Engine, c *engine.Call) error {
	e.ResetStats()
	c.Reply.OK()
	return nil
}
