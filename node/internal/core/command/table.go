package command

import (
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Table is a version's command table. It never changes, so its nodes share it.
type Table struct {
	// Categories are those that any of its commands is in.
	Categories Categories

	specs  []*Spec
	byName map[string]*Spec
}

// Of returns the table of a version's commands.
func Of(f flavor.Flavor) *Table { return tables[f]() }

var tables = func() (all [flavor.Count]func() *Table) {
	for f := range flavor.Count {
		all[f] = sync.OnceValue(func() *Table { return newTable(f) })
	}
	return all
}()

func newTable(f flavor.Flavor) *Table {
	t := &Table{byName: map[string]*Spec{}}
	add := func(group string, specs []Spec) { t.add(group, amended(f, specs)) }
	add("bitmap", bitmapSpecs())
	add("cluster", clusterSpecs())
	add("connection", connectionSpecs())
	add("generic", genericSpecs())
	add("geo", geoSpecs())
	add("hash", hashSpecs())
	add("hash", fieldExpirySpecs())
	add("hyperloglog", hyperloglogSpecs())
	add("list", listSpecs())
	add("pubsub", pubsubSpecs())
	add("scripting", scriptingSpecs())
	add("server", serverSpecs())
	add("server", commandLogSpecs())
	add("server", trimSlotsSpecs())
	add("set", setSpecs())
	add("sorted-set", sortedSetSpecs())
	add("stream", streamSpecs())
	add("stream", streamControlSpecs())
	add("string", stringSpecs())
	add("transactions", transactionsSpecs())
	if f.HasCommand("hotkeys") { // the other versions need not spend their start on these
		add("array", arraySpecs())
		add("module", vectorSetSpecs())
		add("server", hotKeysSpecs())
	}
	return t
}

func (t *Table) add(group string, specs []Spec) {
	for i := range specs {
		s := &specs[i]
		s.ID, s.Group = len(t.specs), group
		s.Categories |= s.impliedCategories()
		t.Categories |= s.Categories
		if slices.ContainsFunc(s.Keys, func(k KeySpec) bool { return k.Index == 0 || k.Keyword != "" || k.Counted }) {
			s.Flags |= MovableKeys
		}
		t.specs, t.byName[s.Name] = append(t.specs, s), s
		if len(s.Subcommands) == 0 {
			continue
		}
		t.add(group, s.Subcommands)
		s.children = map[string]*Spec{}
		for j := range s.Subcommands {
			child := &s.Subcommands[j]
			child.Parent = s
			s.children[strings.TrimPrefix(child.Name, s.Name+"|")] = child
		}
	}
}

// All returns every command and subcommand, by ID.
func (t *Table) All() []*Spec { return t.specs }

// Named returns the spec with a name such as "GET" or "cluster|meet", or nil.
func (t *Table) Named(name string) *Spec { return lookupFold(t.byName, name) }

// Category returns the category with a name such as "read", or 0.
func (t *Table) Category(name string) Categories {
	if i := slices.Index((^Categories(0)).Names(), strings.ToLower(name)); i >= 0 {
		return t.Categories & (1 << i)
	}
	return 0
}

// Resolve returns the spec that a request calls. With the wrong number of
// arguments it returns both the spec and the error.
func (t *Table) Resolve(args []string) (*Spec, error) {
	spec := t.Named(args[0])
	if spec == nil || spec.Parent != nil {
		return nil, UnknownError(args)
	}
	if spec.children != nil && len(args) > 1 {
		if spec = lookupFold(spec.children, args[1]); spec == nil {
			return nil, resp.Errorf("ERR unknown subcommand '%.128s'. Try %s HELP.", args[1], strings.ToUpper(args[0]))
		}
	}
	if !spec.Accepts(len(args)) {
		return spec, spec.ArityError()
	}
	return spec, nil
}

// CalledBy is a quick check that Resolve would return s and no error. It is false of every subcommand.
func (s *Spec) CalledBy(args []string) bool {
	name := args[0]
	if len(name) != len(s.Name) || s.Parent != nil || s.children != nil || !s.Accepts(len(args)) {
		return false
	}
	for i := range len(name) {
		if lower(name[i]) != s.Name[i] {
			return false
		}
	}
	return true
}

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// ArityError is the reply to the wrong number of arguments.
func (s *Spec) ArityError() error {
	return resp.Errorf("ERR wrong number of arguments for '%s' command", s.Name)
}

// UnknownError is the reply to a request that names no command.
func UnknownError(args []string) error {
	const room = 128
	shown := ""
	for _, arg := range args[1:] {
		if len(shown) >= room {
			break
		}
		arg, _, _ = strings.Cut(arg, "\x00") // as C reads it
		shown += "'" + arg[:min(len(arg), room-len(shown))] + "' "
	}
	return resp.Errorf("ERR unknown command '%.128s', with args beginning with: %s", args[0], shown)
}

// lookupFold ignores case without allocating, as it runs for every request.
func lookupFold(specs map[string]*Spec, name string) *Spec {
	var folded [40]byte
	if len(name) > len(folded) {
		return nil
	}
	for i := range len(name) {
		folded[i] = lower(name[i])
	}
	return specs[string(folded[:len(name)])]
}
