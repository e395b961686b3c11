// Package configcmd has the handlers of CONFIG.
package configcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/engine"
	"github.com/shardlab/shardlab/node/internal/glob"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"config|get":       get,
		"config|set":       set,
		"config|resetstat": resetStat,
		"config|rewrite":   rewrite,
	})
}

func get(c *engine.Call) error {
	start := c.Reply.Len()
	listed := map[string]bool{}
	list := func(name string, d *config.Directive) {
		if lower := strings.ToLower(name); !listed[lower] {
			listed[lower] = true
			c.Reply.Bulk(name)
			c.Reply.Bulk(value(c, d))
		}
	}
	for _, pattern := range c.Args[2:] {
		if d := config.Lookup(pattern); d != nil {
			list(pattern, d)
			continue
		}
		pattern = strings.ToLower(pattern)
		for _, d := range config.Directives() {
			for _, name := range d.Names() {
				if !d.Is(config.Hidden) && glob.Match(pattern, name) {
					list(name, d)
				}
			}
		}
	}
	c.Reply.MapAt(start, len(listed))
	return nil
}

// value shows a directive. The directory is the one that the node was handed.
func value(c *engine.Call, d *config.Directive) string {
	if d.Name == "dir" {
		return c.Process.Disk.Path()
	}
	return d.Get(c.Config)
}

func resetStat(c *engine.Call) error {
	c.ResetStats()
	c.Reply.OK()
	return nil
}
