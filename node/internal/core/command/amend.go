package command

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// amended returns the specs that a version has, as it describes them.
func amended(f flavor.Flavor, specs []Spec) []Spec {
	specs = slices.DeleteFunc(specs, func(s Spec) bool { return !f.HasCommand(s.Name) })
	for i := range specs {
		s := &specs[i]
		s.Subcommands = amended(f, s.Subcommands)
		for _, option := range f.LackedOptions(s.Name) {
			s.Syntax = withoutOption(s.Syntax, option)
		}
		if f.Has(flavor.StreamKeysBySpec) && (s.Name == "xread" || s.Name == "xreadgroup") {
			s.findKeys = nil
		}
		for _, a := range f.Amendments() {
			if slices.Contains(strings.Fields(a.Commands), s.Name) {
				s.amend(a)
			}
		}
	}
	return specs
}

func (s *Spec) amend(a flavor.Amendment) {
	if a.Arity != 0 {
		s.Arity = a.Arity
	}
	s.Syntax, s.Since = cmp.Or(a.Syntax, s.Syntax), cmp.Or(a.Since, s.Since)
	s.Tips = edited(s.Tips, a.Tips)
	s.Flags = editedBits(s.Flags, Flags.Names, a.Flags)
	if a.FirstKey != "" {
		s.Keys = slices.Clone(s.Keys)
		s.Keys[0].Flags = editedBits(s.Keys[0].Flags, KeyFlags.Names, a.FirstKey)
	}
}

// NamesIn is Names in a version's words.
func (f Flags) NamesIn(version flavor.Flavor) []string {
	names := f.Names()
	if i := slices.Index(names, "skip_slowlog"); i >= 0 && version.HasCommand("commandlog") {
		names[i] = "skip_commandlog"
	}
	return names
}

// edited applies changes such as "+this -that" to a list.
func edited(words []string, changes string) []string {
	for change := range strings.FieldsSeq(changes) {
		words = slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == change[1:] })
		if change[0] == '+' {
			words = append(words, change[1:])
		}
	}
	return words
}

// editedBits is edited for a set of bits. Those that have no name stay as they are.
func editedBits[T ~uint16 | ~uint32](set T, names func(T) []string, changes string) T {
	if changes == "" {
		return set
	}
	wanted := edited(names(set), changes)
	for bit := T(1); bit != 0; bit <<= 1 {
		if name := names(bit); name != nil {
			if set &^= bit; slices.Contains(wanted, name[0]) {
				set |= bit
			}
		}
	}
	return set
}

// withoutOption takes an option out of a syntax, where it stands in brackets or is one of several choices.
func withoutOption(syntax, option string) string {
	if !strings.Contains(syntax, strings.ToUpper(option)) {
		return syntax
	}
	token := regexp.QuoteMeta(strings.ToUpper(option)) + `( [a-z][a-z:-]*)*`
	return regexp.MustCompile(` ?\[`+token+`\]| \| `+token+`\b`).ReplaceAllString(syntax, "")
}
