package script

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// flags are what a script declares about itself.
type flags uint8

// The flags, in the order of flagNames.
const (
	noWrites flags = 1 << iota
	allowOOM
	allowStale
	noCluster
	allowCrossSlot
	// undeclared marks a script with no shebang. Nothing is known of it
	// beforehand, so each of its commands is judged when it comes.
	undeclared
)

var flagNames = []string{"no-writes", "allow-oom", "allow-stale", "no-cluster", "allow-cross-slot-keys"}

func flagNamed(name string) (f flags, ok bool) {
	i := slices.Index(flagNames, name)
	if i < 0 {
		return 0, false
	}
	return 1 << i, true
}

func (f flags) any(of flags) bool { return f&of != 0 }

func (f flags) names() (names []string) {
	for i, name := range flagNames {
		if f.any(1 << i) {
			names = append(names, name)
		}
	}
	return names
}

// applyTo returns the flags of a command that runs such a script.
func (f flags) applyTo(base command.Flags) command.Flags {
	if f.any(undeclared) {
		return base
	}
	base &^= command.Stale | command.MayReplicate
	if !f.any(noWrites) {
		base |= command.Write
	}
	if !f.any(noWrites | allowOOM) {
		base |= command.DenyOOM
	}
	if f.any(allowStale) {
		base |= command.Stale
	}
	return base
}

// splitShebang splits source that starts with "#!". The code keeps the end of
// that line, so that its lines keep their numbers.
func splitShebang(source string) (engine string, options []string, code string, ok bool) {
	end := strings.IndexByte(source, '\n')
	if end < 0 {
		return "", nil, "", false
	}
	words, ok := resp.SplitArgs(source[:end])
	if !ok {
		return "", nil, "", false
	}
	return strings.TrimPrefix(words[0], "#!"), words[1:], source[end:], true
}

// parseScript reads the shebang of an EVAL script, if it has one.
func parseScript(version flavor.Flavor, source string) (code string, declared flags, err error) {
	if !strings.HasPrefix(source, "#!") {
		return source, undeclared, nil
	}
	engine, options, code, ok := splitShebang(source)
	switch {
	case !strings.Contains(source, "\n"):
		return "", 0, resp.Error("ERR Invalid script shebang")
	case !ok:
		return "", 0, resp.Error("ERR Invalid engine in script shebang")
	case version.Has(flavor.ScriptEngines):
		if !strings.EqualFold(engine, "lua") {
			return "", 0, resp.Errorf("ERR Could not find scripting engine '%s'", engine)
		}
	case engine != "lua":
		return "", 0, resp.Errorf("ERR Unexpected engine in script shebang: #!%s", engine)
	}
	for _, option := range options {
		list, ok := strings.CutPrefix(option, "flags=")
		if !ok {
			return "", 0, resp.Errorf("ERR Unknown lua shebang option: %s", option)
		}
		for name := range strings.SplitSeq(list, ",") {
			f, ok := flagNamed(name)
			if !ok && list != "" {
				return "", 0, resp.Errorf("ERR Unexpected flag in script shebang: %s", name)
			}
			declared |= f
		}
	}
	return code, declared, nil
}
