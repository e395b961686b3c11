package explore

import (
	"hash/fnv"
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
)

// keptWhole is how many commands of a run are all kept. After those, only as many of new shapes are.
const keptWhole = 50_000

// scope says which commands are explored.
type scope struct {
	commands []string
	key      string
}

func newScope(commands []string, key string) (scope, error) {
	names, err := inject.CommandNames(commands)
	return scope{names, key}, err
}

// keyOf returns the key by which a command is known, and whether it is explored.
func (s scope) keyOf(r sandbox.Request) (key string, ok bool) {
	named := slices.ContainsFunc(s.commands, func(name string) bool { return inject.Covers(name, r.Name) })
	if !named && (len(s.commands) > 0 || isChore(r)) {
		return "", false
	}
	for _, key := range r.Keys {
		if s.key == "" || input.Match(s.key, key) {
			return key, true
		}
	}
	return "", s.key == ""
}

// isChore reports whether a client library sends the command of its own accord.
func isChore(r sandbox.Request) bool { return r.Setup || r.Name == "QUIT" }

// sighting is one command of a run.
type sighting struct {
	command string
	keys    []string
	// key is the one of them by which it is known.
	key      string
	writes   bool
	explored bool
	digest   uint64
}

// digestOf tells a command from any with other arguments.
func digestOf(r sandbox.Request) uint64 {
	h := fnv.New64a()
	for _, word := range slices.Concat(r.Args, r.Keys) {
		h.Write(append([]byte(word), 0))
	}
	return h.Sum64()
}

// traffic is what a run has sent, in the order of its arrival.
type traffic struct {
	scope scope

	mu sync.Mutex
	// seen has those too that are not explored, if an injection might count them.
	seen []sighting
	// late has the shapes that have come since keptWhole was reached.
	late       map[[2]string]bool
	outOfScope bool
}

func (t *traffic) add(r sandbox.Request) {
	key, explored := t.scope.keyOf(r)
	t.mu.Lock()
	defer t.mu.Unlock()
	if !explored {
		t.outOfScope = t.outOfScope || !isChore(r)
		if t.scope.key == "" || len(r.Keys) == 0 {
			return
		}
	}
	if len(t.seen) >= keptWhole && (!explored || !t.isNewShape(r.Name, key)) {
		return
	}
	s := sighting{command: r.Name, key: strings.Clone(key), writes: r.Write, explored: explored, digest: digestOf(r)}
	for _, key := range r.Keys {
		s.keys = append(s.keys, strings.Clone(key))
	}
	t.seen = append(t.seen, s)
}

func (t *traffic) isNewShape(command, key string) bool {
	shape := [2]string{command, patternOf(key, nil).String()}
	if t.late[shape] || len(t.late) >= keptWhole {
		return false
	}
	if t.late == nil {
		t.late = map[[2]string]bool{}
	}
	t.late[shape] = true
	return true
}

// isEmpty reports whether there is nothing to explore.
func (t *traffic) isEmpty() bool {
	return !slices.ContainsFunc(t.seen, func(s sighting) bool { return s.explored })
}
