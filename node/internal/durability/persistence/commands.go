package persistence

import (
	"errors"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errSaving resp.Error = "ERR Background save already in progress"

func (p *Persistence) registerCommands() {
	e := p.engine
	e.Handle(map[string]engine.Handler{"save": p.save, "bgsave": p.bgSave, "lastsave": p.lastSave, "bgrewriteaof": p.bgRewriteAOF})
	e.HandleDebug("reload", engine.DebugCommand{
		Arity: -2, Usage: "[NOSAVE]", Summary: "Save the RDB file, and load the data back from it.", Run: p.reload,
	})
	e.HandleDebug("loadaof", engine.DebugCommand{Arity: 2, Summary: "Load the data back from the AOF.", Run: p.loadAOF})
}

func (p *Persistence) save(c *engine.Call) error {
	if p.saves.running != nil {
		return errSaving
	}
	p.saves.count++
	if err := p.saveNow(); err != nil {
		return resp.Errorf("ERR cannot save: %v", err)
	}
	c.Reply.OK()
	return nil
}

func (p *Persistence) bgSave(c *engine.Call) error {
	schedule := len(c.Args) == 2 && c.Is(1, "schedule")
	switch busy := p.rewrites.running != nil; {
	case len(c.Args) == 2 && c.Is(1, "cancel") && c.HasOption("cancel"):
		return p.cancelBgSave(c)
	case len(c.Args) > 1 && !schedule:
		return resp.ErrSyntax
	case p.saves.running != nil:
		return errSaving
	case c.Outer != nil || busy && schedule:
		p.saves.scheduled = true
		c.Reply.Simple("Background saving scheduled")
	case busy:
		return resp.Error("ERR Another child process is active (AOF?): can't BGSAVE right now. " +
			"Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.")
	default:
		p.startSave()
		c.Reply.Simple("Background saving started")
	}
	return nil
}

func (p *Persistence) cancelBgSave(c *engine.Call) error {
	switch {
	case p.saves.running != nil:
		p.cancelSave()
		p.logf(config.LogNotice, "Background saving will be aborted due to user request")
		c.Reply.Simple("Background saving cancelled")
	case p.saves.scheduled:
		p.saves.scheduled = false
		p.logf(config.LogNotice, "Scheduled background saving will be cancelled due to user request")
		c.Reply.Simple("Scheduled background saving cancelled")
	default:
		return resp.Error("ERR Background saving is currently not in progress or scheduled")
	}
	return nil
}

func (p *Persistence) lastSave(c *engine.Call) error {
	c.Reply.Int64(p.saves.last.Unix())
	return nil
}

func (p *Persistence) bgRewriteAOF(c *engine.Call) error {
	switch {
	case p.rewriting() != nil:
		return resp.Error("ERR Background append only file rewriting already in progress")
	case c.Outer != nil || p.rewrites.running != nil || p.saves.running != nil:
		p.rewrites.scheduled = true
		c.Reply.Simple("Background append only file rewriting scheduled")
		return nil
	}
	if p.startRewrite(); p.rewrites.running == nil {
		return resp.Error("ERR Can't execute an AOF background rewriting. Please check the server logs for more information.")
	}
	c.Reply.Simple("Background append only file rewriting started")
	return nil
}

// rewriting returns the rewrite that is running, or nil.
func (p *Persistence) rewriting() *job {
	if g := p.rewrites.running; g != nil && !g.fromPrimary {
		return &g.job
	}
	return nil
}

func (p *Persistence) reload(c *engine.Call) error {
	if p.opening != nil {
		return p.engine.LoadingError()
	}
	if len(c.Args) > 3 || len(c.Args) == 3 && !c.Is(2, "nosave") {
		return resp.Error("ERR DEBUG RELOAD only supports the NOSAVE option.")
	}
	if len(c.Args) == 2 {
		if err := p.saveNow(); err != nil {
			return resp.Errorf("ERR cannot save: %v", err)
		}
	}
	if _, err := p.readDump(); err != nil {
		return resp.Errorf("ERR Error trying to load the RDB dump: %v", err)
	}
	p.engine.ExpireLoadedFields()
	p.keysLoaded = c.Databases().Len()
	c.Reply.OK()
	return nil
}

func (p *Persistence) loadAOF(c *engine.Call) error {
	if p.opening != nil {
		return p.engine.LoadingError()
	}
	c.PropagateNothing()
	before := &rdb.Contents{Databases: c.Databases(), Header: rdb.Header{Functions: p.engine.LibrarySources()}}
	if err := p.replayAfresh(); err != nil {
		p.logf(config.LogWarning, "DEBUG LOADAOF: %v", errors.Join(err, snapshot.Install(p.engine, before)))
		return resp.Error("ERR Error trying to load the AOF files, check server logs.")
	}
	p.saves.changes = p.engine.Stats.Changes
	c.Reply.OK()
	return nil
}

func (p *Persistence) replayAfresh() error {
	if p.config.AppendOnly && !p.live {
		return errFirstRewrite
	}
	if p.log != nil {
		if p.flushLog(); p.log.err != nil {
			return p.log.err
		}
	}
	if err := p.readManifest(); err != nil {
		return err
	}
	if err := snapshot.Install(p.engine, &rdb.Contents{Databases: store.NewDatabases(p.engine.Config.HashSeed)}); err != nil {
		return err
	}
	paths, _ := p.aofPaths()
	_, err := p.replay(paths)
	return err
}
