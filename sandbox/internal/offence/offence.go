// Package offence is a gate for CI: it counts the errors and the commands that a run must not have.
package offence

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/tap"
)

// Gate says what clients must not meet or send, in a transaction or a script either.
type Gate struct {
	// FailOn are codes of errors and redirects, in any case, such as "CROSSSLOT".
	FailOn []string
	// Forbid are commands, named as for an Injection.
	Forbid []string
}

// Offence is one way in which one client has broken a gate.
type Offence struct {
	// Client is its name if it set one, or else its address.
	Client string
	// Command is empty for an error that answered no known command.
	Command  string
	InScript bool
	// Error is the code that it got. It is empty if the command itself is forbidden.
	Error string
	Count int
}

// String says it for people.
func (o Offence) String() string {
	command := cmp.Or(o.Command, "a request")
	if o.InScript {
		command += " in a script"
	}
	if o.Error == "" {
		return fmt.Sprintf("%s sent %s, %s", o.Client, command, input.Plural(o.Count, "time"))
	}
	return fmt.Sprintf("%s got %s for %s, %s", o.Client, o.Error, command, input.Plural(o.Count, "time"))
}

// serverCodes are those that a server sends. A script can make up others.
const serverCodes = `ask busy busygroup busykey clusterdown crossslot denied err execabort invalidobj ioerr loading masterdown misconf
	moved noauth nogroup noperm noproto noreplicas noscript notbusy oom readonly redirect tryagain unblocked unkillable wrongpass wrongtype`

// Check returns the usage error in a gate, or nil.
func (g Gate) Check() error {
	_, err := g.settled()
	return err
}

func (g Gate) settled() (settled Gate, err error) {
	for _, code := range g.FailOn {
		// A slip would make a gate that cannot fail.
		switch near := input.Nearest(code, strings.Fields(serverCodes)); {
		case code == "" || strings.ContainsAny(code, " \t"):
			return g, failure.Usagef("%q is not the code of an error, which is its first word, such as CROSSSLOT", code)
		case near != "" && isSlip(strings.ToLower(code), near):
			return g, failure.Usagef("there is no error %q; did you mean %s?", code, strings.ToUpper(near))
		}
		settled.FailOn = append(settled.FailOn, strings.ToUpper(code))
	}
	settled.Forbid, err = inject.CommandNames(g.Forbid)
	return settled, err
}

// isSlip is stricter than input.Nearest, which would take a script's LOCKED for MOVED.
func isSlip(word, known string) bool {
	edits := levenshtein.ComputeDistance(word, known)
	return edits == 1 || edits == 2 && len(known) > len("moved")
}

// Clients come and go without end, so past this many offences the new ones are counted together.
const mostListed, otherClients = 1000, "(others)"

// tally counts the offences against a gate, by all but their Count.
type tally struct {
	Gate
	mu     sync.Mutex
	counts map[Offence]int
}

// Watch counts offences from now until end is called, which returns them, the most frequent first.
func Watch(commands *tap.Tap, g Gate) (end func() []Offence, err error) {
	t := &tally{counts: map[Offence]int{}}
	if t.Gate, err = g.settled(); err != nil {
		return nil, err
	}
	stop := commands.Listen(tap.Listener{Arrived: t.arrived, Failed: t.failed})
	return func() []Offence {
		stop()
		return t.list()
	}, nil
}

func (t *tally) arrived(r node.Request) {
	if slices.ContainsFunc(t.Forbid, func(name string) bool { return inject.Covers(name, r.Name) }) {
		t.count(r, "")
	}
}

func (t *tally) failed(r node.Request, reply string) {
	code, _, _ := strings.Cut(reply, " ")
	if i := slices.Index(t.FailOn, strings.ToUpper(code)); i >= 0 {
		t.count(r, t.FailOn[i])
	}
}

func (t *tally) count(r node.Request, code string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	o := Offence{Client: r.Client, Command: r.Name, InScript: r.InScript, Error: code}
	if t.counts[o] == 0 && len(t.counts) >= mostListed {
		o.Client = otherClients
	}
	t.counts[o]++
}

func (t *tally) list() []Offence {
	all := slices.Collect(maps.Keys(t.counts))
	for i, o := range all {
		all[i].Count = t.counts[o]
	}
	slices.SortFunc(all, func(a, b Offence) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.String(), b.String())) })
	return all
}
