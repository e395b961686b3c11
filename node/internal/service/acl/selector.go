package acl

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// selector is one set of rights. A user may run what any one of its selectors allows whole.
type selector struct {
	flavor      flavor.Flavor
	allCommands bool // before the rules are applied
	commands    []commandRule
	keys        []keyRule
	channels    []string
	allKeys     bool
	allChannels bool
	databases   databaseRights
}

// commandRule allows or forbids a category, a command, or a command with a given first argument.
type commandRule struct {
	allow    bool
	name     string
	category command.Categories
	spec     *command.Spec
	firstArg string
}

type keyRule struct {
	pattern string
	access  keyAccess
}

type keyAccess uint8

const (
	read keyAccess = 1 << iota
	write
)

// The reasons for which a rule is refused, as clients match them.
const (
	errSyntax         resp.Error = "Syntax error"
	errUnknownCommand resp.Error = "Unknown command or category name in ACL"
)

func errAfterAll(flag, reset, list string) error {
	return errors.New("Adding a pattern after the * pattern (or the '" + flag + "' flag) is not valid and does not have any effect. " +
		"Try '" + reset + "' to start with an empty list of " + list)
}

func (s selector) clone() selector {
	s.commands, s.keys, s.channels = slices.Clone(s.commands), slices.Clone(s.keys), slices.Clone(s.channels)
	return s
}

func (s *selector) apply(rule string) error {
	switch word := strings.ToLower(rule); word {
	case "allkeys", "~*", "resetkeys":
		s.allKeys, s.keys = word != "resetkeys", nil
	case "allchannels", "&*", "resetchannels":
		s.allChannels, s.channels = word != "resetchannels", nil
	case "allcommands", "+@all", "nocommands", "-@all":
		s.allCommands, s.commands = word == "allcommands" || word == "+@all", nil
	case "":
		return errSyntax
	default:
		if isDatabaseRule(word) && s.flavor.Has(flavor.DatabaseRights) {
			return s.databases.apply(word)
		}
		switch rule[0] {
		case '~', '%':
			return s.addKeys(rule)
		case '&':
			return s.addChannel(rule[1:])
		case '+', '-':
			return s.addCommand(rule[0] == '+', word[1:])
		}
		return errSyntax
	}
	return nil
}

func hasSpace(s string) bool { return strings.ContainsAny(s, " \t\r\n\v\f\x00") }

func (s *selector) addKeys(rule string) error {
	if s.allKeys {
		return errAfterAll("allkeys", "resetkeys", "patterns")
	}
	prefix, pattern, _ := strings.Cut(rule, "~") // every real version reads %RW as %RW~
	access := map[string]keyAccess{"": read | write, "%R": read, "%W": write, "%RW": read | write, "%WR": read | write}[strings.ToUpper(prefix)]
	if access == 0 || hasSpace(pattern) {
		return errSyntax
	}
	if i := slices.IndexFunc(s.keys, func(r keyRule) bool { return r.pattern == pattern }); i >= 0 {
		s.keys[i].access |= access
	} else {
		s.keys = append(s.keys, keyRule{pattern, access})
	}
	return nil
}

func (s *selector) addChannel(pattern string) error {
	switch {
	case s.allChannels:
		return errAfterAll("allchannels", "resetchannels", "channels")
	case hasSpace(pattern):
		return errSyntax
	case !slices.Contains(s.channels, pattern):
		s.channels = append(s.channels, pattern)
	}
	return nil
}

func (s *selector) addCommand(allow bool, name string) error {
	rule, err := parseCommandRule(command.Of(s.flavor), allow, name)
	if err != nil {
		return err
	}
	overruled := func(old commandRule) bool { return old.name == name || strings.HasPrefix(old.name, name+"|") }
	s.commands = append(slices.DeleteFunc(s.commands, overruled), rule)
	return nil
}

func parseCommandRule(table *command.Table, allow bool, name string) (commandRule, error) {
	rule := commandRule{allow: allow, name: name, spec: table.Named(name)}
	if category, ok := strings.CutPrefix(name, "@"); ok {
		rule.category = table.Category(category)
	}
	if rule.spec != nil || rule.category != 0 {
		return rule, nil
	}
	bar := strings.LastIndexByte(name, '|')
	if allow && bar >= 0 {
		rule.spec, rule.firstArg = table.Named(name[:bar]), name[bar+1:]
	}
	switch {
	case rule.spec == nil:
		return rule, errUnknownCommand
	case rule.spec.Parent != nil:
		return rule, resp.Error("Allowing first-arg of a subcommand is not supported")
	case rule.firstArg == "" || hasSpace(rule.firstArg):
		return rule, errSyntax
	case len(rule.spec.Subcommands) > 0:
		return rule, errUnknownCommand
	}
	return rule, nil
}

func (s *selector) describeCommands() string {
	sign := map[bool]string{true: "+", false: "-"}
	words := []string{sign[s.allCommands] + "@all"}
	for _, rule := range s.commands {
		words = append(words, sign[rule.allow]+rule.name)
	}
	return strings.Join(words, " ")
}

func (s *selector) describeKeys() (words []string) {
	if s.allKeys {
		return []string{"~*"}
	}
	for _, rule := range s.keys {
		words = append(words, map[keyAccess]string{read: "%R", write: "%W"}[rule.access]+"~"+rule.pattern)
	}
	return words
}

func (s *selector) describeChannels() (words []string) {
	if s.allChannels {
		return []string{"&*"}
	}
	for _, pattern := range s.channels {
		words = append(words, "&"+pattern)
	}
	return words
}

// String returns rules that build the selector again.
func (s *selector) String() string {
	words := s.describeKeys()
	if !s.allChannels {
		words = append(words, "resetchannels")
	}
	if words = append(words, s.describeChannels()...); s.flavor.Has(flavor.DatabaseRights) {
		words = append(words, cmp.Or(s.databases.String(), "resetdbs"))
	}
	return strings.Join(append(words, s.describeCommands()), " ")
}
