package clientcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// pause is CLIENT PAUSE. A second one can lengthen or tighten the first, but not ease it.
type pause struct {
	engine *engine.Engine
	timer  *process.Timer
	until  int64
}

func newPause(e *engine.Engine) *pause {
	p := &pause{engine: e}
	p.timer = e.Process.NewTimer(e.Process.KeyClock, p.end)
	e.TimePause(engine.ByClient, p.timer)
	return p
}

func (p *pause) start(c *engine.Call) error {
	mode := engine.PauseAll
	switch {
	case len(c.Args) > 4:
		return c.SubcommandError()
	case c.Is(3, "write"):
		mode = engine.PauseWrites
	case len(c.Args) == 4 && !c.Is(3, "all"):
		return resp.Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	}
	ms, err := c.TimeoutMillis(2)
	if err != nil {
		return err
	}
	if p.until = max(p.until, c.Now()+ms); p.until > c.Now() {
		p.engine.SetPause(engine.ByClient, max(mode, p.engine.PausedBy(engine.ByClient)))
		p.timer.Reset(engine.Millis(p.until - c.Now()))
	}
	c.Reply.OK()
	return nil
}

func (p *pause) stop(c *engine.Call) error {
	p.end()
	c.Reply.OK()
	return nil
}

func (p *pause) end() {
	p.timer.Stop()
	p.until = 0
	p.engine.SetPause(engine.ByClient, engine.NotPaused)
	p.engine.Process.OnChange()
}
