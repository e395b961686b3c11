package tablecmd

import (
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func info(c *engine.Call) error {
	specs := chosen(c)
	c.Reply.Array(len(specs))
	for _, spec := range specs {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		if spec == nil {
			c.Reply.Null()
		} else {
			writeInfo(c.Reply, spec, c.Config.Flavor)
		}
	}
	return nil
}

func writeInfo(w *resp.Writer, spec *command.Spec, version flavor.Flavor) {
	w.Array(10)
	w.IntField(spec.Name, int64(spec.Arity))
	writeWords(w, "", spec.Flags.NamesIn(version))
	first, last, step := keyRange(spec.Keys)
	w.Int(first)
	w.Int(last)
	w.Int(step)
	writeWords(w, "@", spec.Categories.Names())
	w.Set(len(spec.Tips))
	for _, tip := range spec.Tips {
		w.Bulk(tip)
	}
	w.Set(len(spec.Keys))
	for _, keys := range spec.Keys {
		w.Map(3)
		w.Bulk("flags")
		writeWords(w, "", keys.Flags.Names())
		writeSearch(w, keys)
		writeFind(w, keys)
	}
	if len(spec.Subcommands) == 0 {
		w.Set(0)
		return
	}
	w.Array(len(spec.Subcommands))
	for i := range spec.Subcommands {
		writeInfo(w, &spec.Subcommands[i], version)
	}
}

// keyRange is the one range by which clients from before key specs find keys:
// the specs with fixed positions, joined.
func keyRange(specs []command.KeySpec) (first, last, step int) {
	for _, keys := range specs {
		if keys.Index == 0 || keys.Keyword != "" || keys.Counted {
			continue
		}
		if first == 0 {
			first, step = keys.Index, max(keys.Step, 1)
		}
		if last = keys.Last; last >= 0 {
			last += keys.Index
		}
	}
	return first, last, step
}

func writeSearch(w *resp.Writer, keys command.KeySpec) {
	switch {
	case keys.Keyword != "":
		beginRule(w, "begin_search", "keyword", 2)
		w.Field("keyword", keys.Keyword)
		w.IntField("startfrom", int64(keys.Index))
	case keys.Index != 0:
		beginRule(w, "begin_search", "index", 1)
		w.IntField("index", int64(keys.Index))
	default:
		beginRule(w, "begin_search", "unknown", 0)
	}
}

func writeFind(w *resp.Writer, keys command.KeySpec) {
	switch {
	case keys.Counted:
		beginRule(w, "find_keys", "keynum", 3)
		w.IntField("keynumidx", 0)
		w.IntField("firstkey", 1)
		w.IntField("keystep", int64(max(keys.Step, 1)))
	case keys.Index != 0:
		beginRule(w, "find_keys", "range", 3)
		w.IntField("lastkey", int64(keys.Last))
		w.IntField("keystep", int64(max(keys.Step, 1)))
		w.IntField("limit", int64(keys.Limit))
	default:
		beginRule(w, "find_keys", "unknown", 0)
	}
}

func beginRule(w *resp.Writer, name, kind string, fields int) {
	w.Bulk(name)
	w.Map(2)
	w.Field("type", kind)
	w.Bulk("spec")
	w.Map(fields)
}
