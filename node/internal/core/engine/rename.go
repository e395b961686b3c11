package engine

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
)

func (e *Engine) applyRenames() {
	for _, rename := range e.Config.RenamedCommands {
		if e.renamed == nil {
			e.renamed = map[string]string{}
		}
		e.renamed[strings.ToLower(rename.From)] = ""
		if rename.To != "" {
			e.renamed[strings.ToLower(rename.To)] = rename.From
		}
	}
}

func (s *Session) resolve(c *Call) (*command.Spec, error) {
	e := s.engine
	if e.renamed == nil || s.Kind.Obeyed() {
		if last := s.LastCommand; last != nil && last.CalledBy(c.Args) {
			return last, nil
		}
		return e.Table.Resolve(c.Args)
	}
	c.raw = ""
	return e.resolveRenamed(c.Args, s.trusted() || e.logsInAsAdmin(c.Args))
}

// Resolve is Table.Resolve with rename-command applied, for a script. It puts
// a renamed command's real name in args.
func (e *Engine) Resolve(args []string) (*command.Spec, error) {
	if e.renamed == nil {
		return e.Table.Resolve(args)
	}
	return e.resolveRenamed(args, e.running != nil && e.running.Origin().Session.trusted())
}

// resolveRenamed lets the trusted use both names of a command. Where one name
// could mean two commands, they get the one that it means everywhere else.
func (e *Engine) resolveRenamed(args []string, trusted bool) (*command.Spec, error) {
	name := strings.ToLower(args[0])
	switch original, renamed := e.renamed[name]; {
	case !renamed, trusted && e.Table.Named(name) != nil:
	case original == "":
		return nil, command.UnknownError(args)
	default:
		args[0] = original
	}
	return e.Table.Resolve(args)
}
