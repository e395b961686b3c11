package acl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// reason is what a denial is about. A later one means that the call came closer to being allowed.
type reason uint8

const (
	allowed reason = iota
	deniedDatabase
	deniedCommand
	deniedKey
	deniedAuth
	deniedChannel
	deniedCertificate
	reasons
)

func (r reason) String() string {
	return [...]string{"", "database", "command", "key", "auth", "channel", "tls-cert"}[r]
}

type denial struct {
	reason reason
	arg    int // the key, channel or database, or 0
}

// check returns the denial of the selector that came closest, unless one allows a command in the place of a call.
func (u *user) check(c *engine.Call, spec *command.Spec, args []string) denial {
	var closest denial
	for i := range u.selectors {
		d := u.selectors[i].check(c, spec, args)
		if d.reason == allowed {
			return d
		}
		if d.reason > closest.reason || d.reason == closest.reason && d.arg > closest.arg {
			closest = d
		}
	}
	return closest
}

// explain words a denial. It names the key or channel only if told to.
func (d denial) explain(u *user, spec *command.Spec, args []string, verbose bool) string {
	who := "User " + u.name
	if !u.blank.flavor.Has(flavor.NamedDenials) {
		who = map[bool]string{true: "This user", false: "this user"}[verbose]
	}
	switch {
	case d.reason == deniedCommand:
		return fmt.Sprintf("%s has no permissions to run the '%s' command", who, spec.Name)
	case d.reason == deniedDatabase && verbose:
		return fmt.Sprintf("%s has no permissions to access database %s", who, args[d.arg])
	case d.reason == deniedDatabase:
		return "No permissions to access database"
	case verbose:
		return fmt.Sprintf("%s has no permissions to access the '%s' %s", who, args[d.arg], d.reason)
	}
	return "No permissions to access a " + d.reason.String()
}

func (s *selector) check(c *engine.Call, spec *command.Spec, args []string) denial {
	if s.databases.limited {
		if d := s.databases.check(c, spec, args); d.reason != allowed {
			return d
		}
	}
	if !s.allowsCommand(spec, args) && !spec.Flags.Any(command.NoAuth) {
		return denial{reason: deniedCommand}
	}
	if !s.allKeys {
		for _, key := range spec.AppendKeys(nil, args) {
			if key.Flags&command.NotKey == 0 && !s.allowsKey(args[key.Index], accessNeeded(key.Flags)) {
				return denial{deniedKey, key.Index}
			}
		}
	}
	if !s.allChannels {
		for i := range channelCount(spec, args) {
			if !s.allowsChannel(args[1+i], spec.Name == "psubscribe") {
				return denial{deniedChannel, 1 + i}
			}
		}
	}
	return denial{}
}

func (s *selector) allowsCommand(spec *command.Spec, args []string) bool {
	for _, rule := range slices.Backward(s.commands) {
		names := rule.spec != nil && (rule.spec == spec || rule.spec == spec.Parent)
		if rule.firstArg != "" {
			names = names && len(args) > 1 && strings.EqualFold(args[1], rule.firstArg)
		}
		if names || spec.Categories&rule.category != 0 {
			return rule.allow
		}
	}
	return s.allCommands
}

func accessNeeded(flags command.KeyFlags) (needed keyAccess) {
	if flags&command.Access != 0 {
		needed |= read
	}
	if flags&(command.Insert|command.Update|command.Delete) != 0 {
		needed |= write
	}
	return needed
}

func (s *selector) allowsKey(key string, needed keyAccess) bool {
	return slices.ContainsFunc(s.keys, func(r keyRule) bool { return r.access&needed == needed && glob.Match(r.pattern, key) })
}

// allowsChannel wants a pattern to be one of the selector's own, as it cannot
// tell whether one pattern covers another.
func (s *selector) allowsChannel(name string, isPattern bool) bool {
	if s.allChannels || isPattern {
		return s.allChannels || slices.Contains(s.channels, name)
	}
	return slices.ContainsFunc(s.channels, func(pattern string) bool { return glob.Match(pattern, name) })
}

// channelCount returns how many arguments, from the first, are channels that need a right.
func channelCount(spec *command.Spec, args []string) int {
	switch spec.Name {
	case "publish", "spublish":
		return 1
	case "subscribe", "psubscribe", "ssubscribe":
		return len(args) - 1
	}
	return 0
}

func (u *user) allowsChannels(names []string, arePatterns bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		return !slices.ContainsFunc(u.selectors, func(s selector) bool { return s.allowsChannel(name, arePatterns) })
	})
}
