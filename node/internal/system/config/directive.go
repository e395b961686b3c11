package config

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Trait is a property that some directives have.
type Trait uint8

// The traits.
const (
	// Immutable directives cannot change once the node runs.
	Immutable Trait = 1 << iota
	// Protected ones change only where enable-protected-configs allows it.
	Protected
	// NotWhileLoading ones cannot change while the node loads its data.
	NotWhileLoading
	// Sensitive ones have their value hidden from MONITOR and the slow log.
	Sensitive
	// Hidden ones match no pattern in CONFIG GET, only their own name.
	Hidden
	// Inert ones are checked and remembered, and have no effect.
	Inert
)

// Directive is one row of the table.
type Directive struct {
	Name string
	// Alias is an older name, or empty.
	Alias string
	// Default is written as CONFIG SET takes it.
	Default string

	traits Trait
	// list is set if the value is several words.
	list  bool
	set   func(c *Config, words []string) error
	get   func(c *Config) string
	lines func(c *Config) []string
	// variant takes its place in the versions that hasVariant picks.
	variant    *Directive
	hasVariant func(flavor.Flavor) bool
}

// Directives returns the whole table. The caller must not change it.
func Directives() []*Directive { return directives }

var directives = slices.Concat(effective, withoutEffect)

// Lookup finds a directive by either of its names, in any case. It returns nil
// if there is none.
func Lookup(name string) *Directive { return byName()[strings.ToLower(name)] }

var byName = sync.OnceValue(func() map[string]*Directive {
	index := make(map[string]*Directive, len(directives))
	for _, d := range directives {
		for _, name := range d.Names() {
			index[name] = d
		}
	}
	return index
})

// Names returns its name, and then its alias if it has one.
func (d *Directive) Names() []string {
	if d.Alias == "" {
		return []string{d.Name}
	}
	return []string{d.Name, d.Alias}
}

// Is reports whether it has the trait.
func (d *Directive) Is(t Trait) bool { return d.traits&t != 0 }

// Get returns its value in c, as CONFIG GET shows it.
func (d *Directive) Get(c *Config) string { return d.As(c.Flavor).get(c) }

// Set gives it a value in c, or leaves c alone and returns the reason that
// CONFIG SET gives.
func (d *Directive) Set(c *Config, value string) error { return d.setWords(c, []string{value}) }

var errArguments = errors.New("wrong number of arguments")

// setWords takes a list either as its words or as one word that holds them.
func (d *Directive) setWords(c *Config, words []string) error {
	if len(words) == 0 && d.Name == "save" {
		words = []string{""} // a bare "save" is how Valkey's own tests turn it off
	}
	switch {
	case len(words) == 0, len(words) > 1 && !d.list:
		return errArguments
	case len(words) == 1 && d.list:
		words = strings.Fields(words[0])
	}
	return d.set(c, words)
}

// field declares a directive whose value is kept in a field of Config.
func field[T any](names, initial string, k kind[T], at func(*Config) *T, traits ...Trait) *Directive {
	d := declare(names, initial, k.list, traits)
	d.set = func(c *Config, words []string) error {
		value, err := k.parse(*at(c), words)
		if err == nil {
			*at(c) = value
		}
		return err
	}
	d.get = func(c *Config) string { return k.show(*at(c)) }
	if k.lines != nil {
		d.lines = func(c *Config) []string { return k.lines(*at(c)) }
	}
	return d
}

// inert declares a directive that has no effect. Its default must be written
// as it is shown.
func inert[T any](names, initial string, k kind[T], traits ...Trait) *Directive {
	d := declare(names, initial, k.list, append(traits, Inert))
	d.set = func(c *Config, words []string) error {
		var zero T
		value, err := k.parse(zero, words)
		if err != nil {
			return err
		}
		values := map[string]string{}
		maps.Copy(values, c.inert)
		values[d.Name] = k.show(value)
		c.inert = values
		return nil
	}
	d.get = func(c *Config) string {
		if value, ok := c.inert[d.Name]; ok {
			return value
		}
		return c.Flavor.DefaultOf(d.Name, initial)
	}
	return d
}

func declare(names, initial string, list bool, traits []Trait) *Directive {
	d := &Directive{Default: initial, list: list}
	d.Name, d.Alias, _ = strings.Cut(names, " ")
	for _, t := range traits {
		d.traits |= t
	}
	return d
}
