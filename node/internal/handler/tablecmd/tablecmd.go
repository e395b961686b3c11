// Package tablecmd has the commands that read the command table out: COMMAND,
// and the HELP of every command that has subcommands.
package tablecmd

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	handlers := map[string]engine.Handler{
		"command": info, "command|info": info, "command|count": count, "command|list": list,
		"command|docs": docs, "command|getkeys": getKeys, "command|getkeysandflags": getKeys,
	}
	for _, spec := range e.Table.All() {
		if strings.HasSuffix(spec.Name, "|help") {
			handlers[spec.Name] = help
		}
	}
	e.Handle(handlers)
}

// chosen returns the specs that the arguments name, nil where one names none, or
// all commands if there are no arguments.
func chosen(c *engine.Call) []*command.Spec {
	if len(c.Args) <= 2 {
		return slices.DeleteFunc(slices.Clone(c.Table().All()), func(spec *command.Spec) bool { return spec.Parent != nil })
	}
	specs := make([]*command.Spec, len(c.Args)-2)
	for i, name := range c.Args[2:] {
		specs[i] = c.Table().Named(name)
	}
	return specs
}

func count(c *engine.Call) error {
	c.Reply.Int(len(chosen(c)))
	return nil
}

func list(c *engine.Call) error {
	filtered := len(c.Args) == 5 && c.Is(2, "filterby")
	var matches func(*command.Spec) bool
	switch {
	case len(c.Args) == 2:
		matches = func(*command.Spec) bool { return true }
	case filtered && c.Is(3, "module"):
		matches = func(*command.Spec) bool { return false }
	case filtered && c.Is(3, "aclcat"):
		matches = func(spec *command.Spec) bool {
			return slices.Contains(spec.Categories.Names(), strings.ToLower(c.Args[4]))
		}
	case filtered && c.Is(3, "pattern"):
		matches = func(spec *command.Spec) bool { return glob.Match(strings.ToLower(c.Args[4]), spec.Name) }
	default:
		return resp.ErrSyntax
	}
	var names []string
	for _, spec := range c.Table().All() {
		if matches(spec) {
			names = append(names, spec.Name)
		}
	}
	c.Reply.Strings(names...)
	return nil
}

func getKeys(c *engine.Call) error {
	args := c.Args[2:]
	spec, err := c.Table().Resolve(args)
	switch {
	case spec == nil:
		return resp.Error("ERR Invalid command specified")
	case len(spec.Keys) == 0 || spec.Keys[0].Flags&command.NotKey != 0:
		return resp.Error("ERR The command has no key arguments")
	case err != nil:
		return resp.Error("ERR Invalid number of arguments specified for command")
	}
	keys := spec.AppendKeys(nil, args)
	if len(keys) == 0 && !spec.Flags.Any(command.NoMandatoryKeys) {
		return resp.Error("ERR Invalid arguments specified for command")
	}
	c.Reply.Array(len(keys))
	for _, key := range keys {
		if c.Spec.Name == "command|getkeys" {
			c.Reply.Bulk(args[key.Index])
			continue
		}
		c.Reply.Array(2)
		c.Reply.Bulk(args[key.Index])
		writeWords(c.Reply, "", key.Flags.Names())
	}
	return nil
}

func help(c *engine.Call) error {
	var topics []engine.HelpTopic
	for _, spec := range c.Spec.Parent.Subcommands {
		_, name, _ := strings.Cut(spec.Name, "|")
		topics = append(topics, engine.HelpTopic{Name: name, Usage: command.Usage(spec.Syntax), Summary: spec.Summary})
	}
	c.ReplyHelp(topics)
	return nil
}

func writeWords(w *resp.Writer, prefix string, words []string) {
	w.Set(len(words))
	for _, word := range words {
		w.Simple(prefix + word)
	}
}
