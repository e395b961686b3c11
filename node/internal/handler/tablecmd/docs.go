package tablecmd

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func docs(c *engine.Call) error {
	specs := slices.DeleteFunc(chosen(c), func(spec *command.Spec) bool { return spec == nil })
	c.Reply.Map(len(specs))
	for _, spec := range specs {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		writeDocs(c.Reply, spec)
	}
	return nil
}

func writeDocs(w *resp.Writer, spec *command.Spec) {
	w.Bulk(spec.Name)
	start, fields := w.Len(), 3
	w.Field("summary", spec.Summary)
	w.Field("since", spec.Since)
	w.Field("group", spec.Group)
	if arguments := command.ParseSyntax(spec.Syntax); len(arguments) > 0 {
		writeArguments(w, arguments)
		fields++
	}
	if len(spec.Subcommands) > 0 {
		w.Bulk("subcommands")
		w.Map(len(spec.Subcommands))
		for i := range spec.Subcommands {
			writeDocs(w, &spec.Subcommands[i])
		}
		fields++
	}
	w.MapAt(start, fields)
}

func writeArguments(w *resp.Writer, arguments []command.Argument) {
	w.Bulk("arguments")
	w.Array(len(arguments))
	for _, arg := range arguments {
		start, fields := w.Len(), 2
		w.Field("name", arg.Name)
		w.Field("type", arg.Type)
		if arg.Token != "" {
			w.Field("token", arg.Token)
			fields++
		}
		if flags := arg.Flags(); len(flags) > 0 {
			w.Bulk("flags")
			writeWords(w, "", flags)
			fields++
		}
		if len(arg.Parts) > 0 {
			writeArguments(w, arg.Parts)
			fields++
		}
		w.MapAt(start, fields)
	}
}
