package datafile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/core/command"
)

// Command is one that changes what a server holds.
type Command struct {
	// Name is in lower case, such as "set" or "function|load".
	Name string
	// Args and Keys last until the next command is read.
	Args, Keys []string
	Place      Place
}

type reader struct {
	table *command.Table
	each  func(Command) error
	// queue has the commands since MULTI. It is nil outside a transaction.
	queue  []Command
	opened Place

	found []command.Key
	keys  []string
}

// Read calls each with the commands that change something. Those of a transaction
// come one by one, once it is whole. An error of the file begins with its place.
func Read(table *command.Table, source io.Reader, each func(Command) error) error {
	r, s := reader{table: table, each: each}, scanner{source: input.NewReader(source)}
	for {
		args, at, err := s.next()
		switch {
		case errors.Is(err, io.EOF) && r.queue != nil:
			return fmt.Errorf("%v: this MULTI has no EXEC", r.opened)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("%v: %w", at, err)
		}
		times, args := repeats(args)
		for range times {
			if err := r.take(args, at); err != nil {
				return err
			}
		}
	}
}

func (r *reader) take(args []string, at Place) error {
	spec, err := r.resolve(args)
	if err == nil && spec != nil {
		err = r.refusal(spec, args)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%v: %w", at, err)
	case spec == nil:
	case spec.Name == "multi":
		r.queue, r.opened = []Command{}, at
	case spec.Name == "discard":
		r.queue = nil
	case spec.Name == "exec":
		queue := r.queue
		r.queue = nil
		for _, c := range queue {
			if err := r.each(c); err != nil {
				return err
			}
		}
	case !changes(spec):
	case r.queue != nil:
		r.queue = append(r.queue, Command{spec.Name, slices.Clone(args), slices.Clone(r.keysOf(spec, args)), at})
	default:
		return r.each(Command{spec.Name, args, r.keysOf(spec, args), at})
	}
	return nil
}

// resolve returns no spec for a word that only valkey-cli knows.
func (r *reader) resolve(args []string) (*command.Spec, error) {
	spec, err := r.table.Resolve(args)
	switch {
	case err == nil:
		return spec, nil
	case spec != nil:
		name := strings.ToUpper(strings.Replace(spec.Name, "|", " ", 1))
		return nil, fmt.Errorf("wrong number of arguments: it is %s", strings.TrimSpace(name+" "+command.Usage(spec.Syntax)))
	case len(args) == 1 && slices.Contains([]string{"exit", "clear"}, strings.ToLower(args[0])):
		return nil, nil
	case r.table.Named(args[0]) != nil && len(args) > 1:
		return nil, fmt.Errorf("%.40q is not a command", args[0]+" "+args[1])
	}
	var names []string
	for _, known := range r.table.All() {
		names = append(names, known.Name)
	}
	if nearest := input.Nearest(args[0], names); nearest != "" {
		return nil, fmt.Errorf("%.40q is not a command; did you mean %s?", args[0], strings.ToUpper(nearest))
	}
	return nil, fmt.Errorf("%.40q is not a command", args[0])
}

// refusal returns why a command has no place in a file of data, or nil.
func (r *reader) refusal(spec *command.Spec, args []string) error {
	switch name := spec.Name; {
	case name == "set": // It is most of most files.
	case name == "select" && args[1] != "0", name == "move", name == "swapdb":
		return errors.New("a cluster has only database 0")
	case name == "multi" && r.queue != nil:
		return errors.New("there is a MULTI within a transaction")
	case (name == "exec" || name == "discard") && r.queue == nil:
		return fmt.Errorf("this %s has no MULTI", strings.ToUpper(name))
	case name == "xreadgroup" && !slices.ContainsFunc(args, func(arg string) bool { return strings.EqualFold(arg, "block") }):
	case spec.Flags.Any(command.Blocking) && spec.Flags.Any(command.Write):
		return fmt.Errorf("%s could wait for ever: use its form that does not block", strings.ToUpper(name))
	case slices.Contains([]string{"save", "bgsave", "bgrewriteaof", "lastsave", "config|get", "config|rewrite", "acl|list"}, name):
	case spec.Flags.Any(command.Admin) && !changes(spec), name == "migrate":
		return fmt.Errorf("%s manages a server, and loads no data: send it with call or cli", strings.ToUpper(strings.Replace(name, "|", " ", 1)))
	}
	return nil
}

// changes reports whether a command may change keys, scripts, users or settings.
func changes(spec *command.Spec) bool {
	return spec.Flags.Any(command.Write) || slices.Contains([]string{
		"eval", "evalsha", "fcall", "script|load", "script|flush", "config|set", "acl|setuser", "acl|deluser",
	}, spec.Name)
}

func (r *reader) keysOf(spec *command.Spec, args []string) []string {
	r.found, r.keys = spec.AppendKeys(r.found[:0], args), r.keys[:0]
	for _, key := range r.found {
		r.keys = append(r.keys, args[key.Index])
	}
	return r.keys
}
