package inject

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// CommandNames returns the names as node.CommandInfo has them. A subcommand may
// be typed "cluster slots" or "cluster|slots".
func CommandNames(typed []string) (names []string, err error) {
	var known []string
	for _, c := range node.Commands() {
		known = append(known, strings.ToLower(c.Name))
	}
	for _, text := range typed {
		name := strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(text, "|", " "))), " ")
		switch {
		case slices.Contains(known, name):
			names = append(names, strings.ToUpper(name))
		case slices.Contains([]string{"replconf", "psync", "sync"}, name):
			return nil, failure.Usagef("%s is replication, which never matches", strings.ToUpper(name))
		default:
			return nil, failure.Usagef("there is no command %q%s", text, words.Suggestion(name, known))
		}
	}
	return names, nil
}

// Covers reports whether a name is that of a command, or of the one that it is a subcommand of.
func Covers(name, command string) bool {
	rest, begins := strings.CutPrefix(command, name)
	return begins && (rest == "" || rest[0] == ' ')
}

// matches reports whether a request is one that the injection is aimed at, and by which key.
func (a *armed) matches(r node.Request) (key string, ok bool) {
	named := slices.ContainsFunc(a.Commands, func(name string) bool { return Covers(name, r.Name) })
	if !named && r.Name == "EXEC" {
		r.Keys, r.Write = nil, false // Its commands have been judged already.
	}
	switch {
	case !named && (r.Setup || len(a.Commands) > 0),
		a.port != 0 && a.port != r.Node,
		a.Client != "" && a.Client != r.Client,
		!a.Effect.suits(r):
		return "", false
	}
	for _, key := range r.Keys {
		if a.Key == "" || input.Match(a.Key, key) {
			return key, true
		}
	}
	return "", a.Key == ""
}

// wants counts a match, and reports whether the injection would hit it.
func (a *armed) wants() bool {
	a.matched++
	return a.matched > a.Skip && (a.Rate == 0 || a.random.Float64() < a.Rate)
}
