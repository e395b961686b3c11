package config

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Default returns the defaults of the default version.
func Default() Config { return DefaultAs(flavor.Default) }

// DefaultAs returns the defaults of a version.
func DefaultAs(f flavor.Flavor) Config { return defaults()[f] }

var defaults = sync.OnceValue(func() (all [flavor.Count]Config) {
	for f := range flavor.Count {
		all[f].Flavor = f
		for _, d := range Directives() {
			if d.Is(Inert) {
				continue
			}
			if err := d.Set(&all[f], f.DefaultOf(d.Name, d.Default)); err != nil {
				panic(fmt.Sprintf("the default of %s: %v", d.Name, err))
			}
		}
	}
	return all
})

// Lookup is the function of that name, for the names that c's version knows.
func (c *Config) Lookup(name string) *Directive {
	if !c.Flavor.HasDirective(strings.ToLower(name)) {
		return nil
	}
	return Lookup(name).As(c.Flavor)
}

// As returns the directive as a version has it.
func (d *Directive) As(f flavor.Flavor) *Directive {
	if d != nil && d.variant != nil && d.hasVariant(f) {
		return d.variant
	}
	return d
}

// unless gives a directive other checks or traits in some versions.
func (d *Directive) unless(has func(flavor.Flavor) bool, variant *Directive) *Directive {
	d.hasVariant, d.variant = has, variant
	return d
}

// NamesOf returns the names by which c's version knows a directive, if it does. The first is the one to write.
func (c *Config) NamesOf(d *Directive) []string {
	return slices.DeleteFunc(d.Names(), func(name string) bool { return !c.Flavor.HasDirective(name) })
}

// foreignDirective returns the error for a directive that only other versions have.
func (c *Config) foreignDirective(name string) error {
	if d := Lookup(name); d != nil && len(c.NamesOf(d)) > 0 {
		return fmt.Errorf("%v knows %s only as %s", c.Flavor, name, c.NamesOf(d)[0])
	}
	return fmt.Errorf("%v has no directive %s: %s", c.Flavor, name, flavor.WithDirective(name).Advice())
}

// cutFlavor takes every --as out of a command line. The last counts.
func cutFlavor(args []string) (f flavor.Flavor, rest []string, err error) {
	name := f.String()
	for i := 0; i < len(args); i++ {
		switch value, joined := strings.CutPrefix(args[i], "--as="); {
		case joined:
			name = value
		case args[i] != "--as":
			rest = append(rest, args[i])
		case i+1 == len(args):
			return f, nil, fmt.Errorf("--as needs a version: %v", flavor.All())
		default:
			i++
			name = args[i]
		}
	}
	f, err = flavor.Parse(name)
	return f, rest, err
}
