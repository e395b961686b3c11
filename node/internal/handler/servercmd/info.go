// Package servercmd has INFO, TIME and MODULE.
package servercmd

import (
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

// Register binds the handlers. Other parts of a node add to INFO through
// Engine.AddInfo, so call it before them for its lines to come first.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"info": e.With(info), "time": e.With(tellTime),
		"module|list": listModules, "module|load": loadModule, "module|loadex": loadModule, "module|unload": unloadModule,
	})
	addServerInfo(e)
	addClientInfo(e)
	addStatsInfo(e)
	if e.Config.Flavor.HasInfoField("keysizes") {
		e.AddInfo("threads", func(i *engine.Info) {
			i.Linef("io_thread_0:clients=%d,reads=%d,writes=%d", len(e.Sessions()), e.Stats.Reads, e.Stats.Writes)
		})
		e.AddInfo("keysizes", func(i *engine.Info) { writeKeySizes(i, e.Databases) })
	}
	addCertificateInfo(e)
}

// The sections of INFO. A version's row lists those that only some have among its fields.
var (
	sectionTitles = []string{
		"Server", "TLS", "Clients", "Memory", "Persistence", "Threads", "Stats", "Replication", "CPU", "Hotkeys", "Modules",
		"Commandstats", "Errorstats", "Latencystats", "Cluster", "Cluster Info", "Scripting Engines", "Keyspace", "Keysizes",
	}
	unusualSections = []string{"tls", "commandstats", "latencystats", "cluster_info", "scriptingengines", "keysizes"}
)

func sectionName(title string) string {
	if title == "Cluster Info" {
		return "cluster_info"
	}
	return strings.ReplaceAll(strings.ToLower(title), " ", "")
}

func info(e *engine.Engine, c *engine.Call) error {
	asked := func(names ...string) bool {
		return slices.ContainsFunc(c.Args[1:], func(arg string) bool { return slices.Contains(names, strings.ToLower(arg)) })
	}
	everything, usual := asked("all", "everything"), len(c.Args) == 1 || asked("default")
	var sections []string
	for _, title := range sectionTitles {
		name := sectionName(title)
		if c.Config.Flavor.HasInfoField(name) && (everything || asked(name) || usual && !slices.Contains(unusualSections, name)) {
			section := engine.Info{Flavor: c.Config.Flavor}
			section.Linef("# %s", title)
			for _, write := range e.Hooks.Info[name] {
				write(&section)
			}
			sections = append(sections, section.String())
		}
	}
	c.Reply.Text(strings.Join(sections, "\r\n"))
	return nil
}

func tellTime(e *engine.Engine, c *engine.Call) error {
	now := e.Process.KeyClock.Now()
	if c.Outer != nil {
		now = time.UnixMilli(c.Now()) // time stands still in a script or a transaction
	}
	c.Reply.Array(2)
	c.Reply.BulkInt(now.Unix())
	c.Reply.BulkInt(int64(now.Nanosecond() / 1000))
	return nil
}
