package script

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	// Clients match the start of this one, to fall back from EVALSHA to EVAL.
	errNoScript resp.Error = "NOSCRIPT No matching script."

	digestLength = 40
)

func (h *host) eval(c *engine.Call) error {
	keys, err := countKeys(c, resp.ErrNotInteger)
	if err != nil {
		return err
	}
	s := h.scripts.bySource[c.Args[1]]
	if s == nil {
		if s, err = h.compileScript(c.Args[1]); err != nil {
			return err
		}
		h.scripts.expose(s)
	}
	h.scripts.touch(s)
	return h.execute(c, &s.program, keys)
}

func (h *host) evalSHA(c *engine.Call) error {
	if len(c.Args[1]) != digestLength {
		return errNoScript
	}
	keys, err := countKeys(c, resp.ErrNotInteger)
	if err != nil {
		return err
	}
	s := h.scripts.find(c.Args[1])
	if s == nil {
		return errNoScript
	}
	h.scripts.touch(s)
	return h.execute(c, &s.program, keys)
}

func countKeys(c *engine.Call, notInteger resp.Error) (int, error) {
	switch n, err := c.Int(2); {
	case err != nil:
		return 0, notInteger
	case n > int64(len(c.Args)-3):
		return 0, resp.Error("ERR Number of keys can't be greater than number of args")
	case n < 0:
		return 0, resp.Error("ERR Number of keys can't be negative")
	default:
		return int(n), nil
	}
}

// compileScript adds a script to the cache.
func (h *host) compileScript(source string) (*cached, error) {
	source = strings.Clone(source)
	code, declared, err := parseScript(h.engine.Config.Flavor, source)
	if err != nil {
		return nil, err
	}
	if h.scripts.world == nil {
		h.scripts.world = h.newScriptWorld()
	}
	fn, err := h.scripts.world.Compile(code, "@user_script")
	if err != nil {
		return nil, resp.Errorf("ERR Error compiling script (new function): %v", err)
	}
	s := &cached{source: source, program: program{name: digest(source), flags: declared, world: h.scripts.world, fn: fn}}
	h.scripts.add(s)
	return s, nil
}

func (h *host) loadScript(c *engine.Call) (err error) {
	s := h.scripts.bySource[c.Args[2]]
	if s == nil {
		if s, err = h.compileScript(c.Args[2]); err != nil {
			return err
		}
	}
	h.scripts.pin(s)
	c.Reply.Bulk(s.name)
	return nil
}

func (h *host) scriptsExist(c *engine.Call) error {
	c.Reply.Array(len(c.Args) - 2)
	for _, digest := range c.Args[2:] {
		c.Reply.Flag(h.scripts.find(digest) != nil)
	}
	return nil
}

func (h *host) showScript(c *engine.Call) error {
	s := h.scripts.find(c.Args[2])
	if s == nil {
		return errNoScript
	}
	c.Reply.Bulk(s.source)
	return nil
}

// validFlush reports whether a FLUSH has no option but SYNC or ASYNC. They do
// the same, since the garbage collector does the freeing.
func validFlush(c *engine.Call) bool {
	return len(c.Args) == 2 || len(c.Args) == 3 && (c.Is(2, "sync") || c.Is(2, "async"))
}

func (h *host) flushScripts(c *engine.Call) error {
	if !validFlush(c) {
		return resp.Error("ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	}
	h.scripts.flush()
	c.Reply.OK()
	return nil
}

func debugScripts(c *engine.Call) error {
	switch {
	case len(c.Args) > 4:
		return c.SubcommandError()
	case len(c.Args) == 4 && !c.Is(3, "lua"):
		return resp.Errorf("ERR No scripting engine found with name '%s' to enable debug", c.Args[3])
	case c.Is(2, "no"):
		c.Reply.OK()
		return nil
	case c.Is(2, "yes"), c.Is(2, "sync"):
		return resp.Error("ERR shardlab does not implement the Lua debugger. Write to the node's log with server.log instead")
	}
	return resp.Error("ERR Use SCRIPT DEBUG YES/SYNC/NO")
}
