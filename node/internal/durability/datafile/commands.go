package datafile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Command is one that changes what a server holds.
type Command struct {
	// Name is in lower case, such as "set" or "function|load".
	Name string
	// Args and Keys last until the next command is read.
	Args, Keys []string
	Place      Place
	// Database is the one that the file has selected.
	Database int
}

type reader struct {
	config *config.Config
	table  *command.Table
	each   func(Command) error
	// queue has the commands since MULTI. It is nil outside a transaction.
	queue  []Command
	opened Place
	// database follows the SELECTs, and databaseAtMulti is what DISCARD goes back to.
	database, databaseAtMulti int

	found []command.Key
	keys  []string
}

// Read calls each with the commands that change something. Those of a transaction
// come one by one, once it is whole. An error of the file begins with its place.
func Read(cfg *config.Config, source io.Reader, each func(Command) error) error {
	r, s := reader{config: cfg, table: command.Of(cfg.Flavor), each: each}, scanner{source: input.NewReader(source)}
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
		r.queue, r.opened, r.databaseAtMulti = []Command{}, at, r.database
	case spec.Name == "discard":
		r.queue, r.database = nil, r.databaseAtMulti
	case spec.Name == "select":
		r.database, _ = strconv.Atoi(args[1]) // refusal has checked it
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
		r.queue = append(r.queue, Command{spec.Name, slices.Clone(args), slices.Clone(r.keysOf(spec, args)), at, r.database})
	default:
		return r.each(Command{spec.Name, args, r.keysOf(spec, args), at, r.database})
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
	case name == "select":
		return r.checkDatabase(args[1])
	case name == "move":
		return r.checkDatabase(args[2])
	case name == "copy":
		for i := 4; i < len(args); i++ {
			if strings.EqualFold(args[i-1], "db") {
				return r.checkDatabase(args[i])
			}
		}
	case name == "swapdb":
		return errors.New("a cluster cannot swap databases")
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

func (r *reader) checkDatabase(digits string) error {
	switch n, ok := number.ParseInt(digits); {
	case !ok:
		return fmt.Errorf("%.20q is not the number of a database", digits)
	case n < 0 || n >= int64(r.config.DatabaseCount()):
		return fmt.Errorf("it uses %w", r.config.LackingDatabase(n))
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
