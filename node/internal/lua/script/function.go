package script

import (
	"errors"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const engineName = "LUA"

func (h *host) callFunction(c *engine.Call) error {
	f := h.functions.find(c.Args[1])
	if f == nil {
		return resp.Error("ERR Function not found")
	}
	keys, err := countKeys(c, "ERR Bad number of keys provided")
	if err != nil {
		return err
	}
	return h.execute(c, &f.program, keys)
}

// add installs a request's libraries on top of a catalog.
func (h *host) add(c *engine.Call, base catalog, sources []string, replace bool) error {
	if h.run.caller != nil {
		return errNotFromScript // a Lua state runs one thing at a time
	}
	if err := h.install(base, sources, replace, !c.Session.Kind.Obeyed()); err != nil {
		return err
	}
	c.Dirty()
	return nil
}

func (h *host) loadLibrary(c *engine.Call) error {
	last := len(c.Args) - 1
	for i := 2; i < last; i++ {
		if !c.Is(i, "replace") {
			return resp.Errorf("ERR Unknown option given: %s", c.Args[i])
		}
	}
	name, _, err := parseLibrary(c.Args[last])
	replace := last > 2
	switch {
	case err != nil:
		return err
	case !replace && h.functions.libraries[name] != nil:
		return resp.Errorf("ERR Library '%s' already exists", name)
	}
	if err := h.add(c, h.functions.catalog, c.Args[last:], replace); err != nil {
		return err
	}
	c.Reply.Bulk(name)
	return nil
}

func (h *host) deleteLibrary(c *engine.Call) error {
	if !h.functions.remove(c.Args[2]) {
		return resp.Error("ERR Library not found")
	}
	c.Dirty()
	c.Reply.OK()
	return nil
}

func (h *host) flushLibraries(c *engine.Call) error {
	switch {
	case len(c.Args) > 3:
		return c.SubcommandError()
	case !validFlush(c):
		return resp.Error("ERR FUNCTION FLUSH only supports SYNC|ASYNC option")
	}
	h.functions = registry{}
	c.Dirty()
	c.Reply.OK()
	return nil
}

func (h *host) dumpLibraries(c *engine.Call) error {
	c.Reply.BulkBytes(rdb.DumpFunctions(h.Sources(), c.Config))
	return nil
}

func (h *host) restoreLibraries(c *engine.Call) error {
	base := h.functions.catalog
	switch {
	case len(c.Args) > 4:
		return c.SubcommandError()
	case c.Is(3, "flush"):
		base = catalog{}
	case len(c.Args) == 4 && !c.Is(3, "append") && !c.Is(3, "replace"):
		return resp.Error("ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.")
	}
	sources, err := rdb.RestoreFunctions([]byte(c.Args[2]), c.Config)
	switch {
	case errors.Is(err, rdb.ErrFooter):
		return resp.Errorf("ERR DUMP %v", err)
	case err != nil:
		return err
	}
	if err := h.add(c, base, sources, c.Is(3, "replace")); err != nil {
		return err
	}
	c.Reply.OK()
	return nil
}

func (h *host) listLibraries(c *engine.Call) error {
	pattern, filtered, withCode := "*", false, false
	for i := 2; i < len(c.Args); i++ {
		switch {
		case c.Is(i, "withcode") && !withCode:
			withCode = true
		case !c.Is(i, "libraryname") || filtered:
			return resp.Errorf("ERR Unknown argument %s", c.Args[i])
		case i+1 == len(c.Args):
			return resp.Error("ERR library name argument was not given")
		default:
			i++
			pattern, filtered = strings.ToLower(c.Args[i]), true
		}
	}
	start, n := c.Reply.Len(), 0
	for _, l := range h.functions.sorted() {
		if glob.MatchUntil(c.Context(), pattern, strings.ToLower(l.name)) {
			l.describe(c.Reply, withCode)
			n++
		}
	}
	c.Reply.ArrayAt(start, n)
	return nil
}

func (l *library) describe(w *resp.Writer, withCode bool) {
	if withCode {
		w.Map(4)
	} else {
		w.Map(3)
	}
	w.Field("library_name", l.name)
	w.Field("engine", engineName)
	w.Bulk("functions")
	w.Array(len(l.functions))
	for _, f := range l.functions {
		f.describe(w)
	}
	if withCode {
		w.Field("library_code", l.source)
	}
}

func (f *function) describe(w *resp.Writer) {
	w.Map(3)
	w.Field("name", f.name)
	if w.Bulk("description"); f.description == nil {
		w.Null()
	} else {
		w.Bulk(*f.description)
	}
	names := f.flags.names()
	w.Bulk("flags")
	w.Set(len(names))
	for _, name := range names {
		w.Simple(name)
	}
}

func (h *host) functionStats(c *engine.Call) error {
	r, w := &h.run, c.Reply
	w.Map(2)
	switch w.Bulk("running_script"); {
	case r.caller == nil:
		w.Null()
	case r.world.kind == scriptKind:
		return busy(h.engine, scriptKind)
	default:
		w.Map(3)
		w.Field("name", r.name)
		w.Bulk("command")
		w.Strings(r.caller.Args...)
		w.IntField("duration_ms", r.elapsed().Milliseconds())
	}
	w.Bulk("engines")
	w.Map(1)
	w.Bulk(engineName)
	w.Map(2)
	w.IntField("libraries_count", int64(len(h.functions.libraries)))
	w.IntField("functions_count", int64(len(h.functions.byName)))
	return nil
}
