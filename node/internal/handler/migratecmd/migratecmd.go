// Package migratecmd has the commands that carry keys between servers: DUMP,
// RESTORE and MIGRATE.
package migratecmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	links := newLinks(e.Process)
	e.Handle(map[string]engine.Handler{
		"dump": dump, "restore": e.With(restore), "restore-asking": e.With(restore),
		"migrate": func(c *engine.Call) error { return migrate(c, links) },
	})
	e.AddInfo("stats", func(info *engine.Info) { info.Int("migrate_cached_sockets", len(links.open)) })
}
