// Package action is the table of verbs that a running sandbox takes. It turns
// the words of a verb into one call of a part.
package action

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/fault"
	"github.com/shardlab/shardlab/sandbox/internal/fleet"
	"github.com/shardlab/shardlab/sandbox/internal/importer"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/inventory"
	"github.com/shardlab/shardlab/sandbox/internal/keeper"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/timing"
	"github.com/shardlab/shardlab/sandbox/internal/words"
	"github.com/shardlab/shardlab/sandbox/internal/workload"
)

// Action is a verb that a running sandbox takes, from the command line, the
// control API, the TUI's prompt and presets alike.
type Action struct {
	Name string
	// Args shows its arguments, such as "NODE...".
	Args string
	// Summary is one line. Help is the paragraphs that follow it, if any.
	Summary, Help string
	// Examples are whole lines that start with Name.
	Examples []string
	// ReadOnly marks an action that only looks.
	ReadOnly bool
	// hostFiles marks an action that reads or writes files that its caller
	// names, on the machine that runs the sandbox.
	hostFiles bool

	// outlastsReset marks an action that a reset neither cuts short nor waits for.
	outlastsReset bool
	// needsNoNodes marks an action that a stopped sandbox takes too.
	needsNoNodes bool
	// onFiles, if set, is what an action does to a stopped sandbox in place of its usual work.
	onFiles func(to report.Audience, dir string, args []string) error

	minArgs, maxArgs int
	// complete offers candidates for the argument that follows args. It may be nil.
	complete completer
	// inner returns the action that this one will run in its turn, if any. It may be nil.
	inner func(flags *pflag.FlagSet) []string
	// bind declares the action's flags, and returns the call that reads them.
	// A flag's value is completed as a node if its usage names it `NODE`.
	bind func(flags *pflag.FlagSet) call
	// check finds more usage errors in what has been parsed, without a sandbox. It may be nil.
	check func(flags *pflag.FlagSet) error
}

// Parts are what actions are run on.
type Parts struct {
	// Life ends when the sandbox stops.
	Life context.Context
	// Spawn runs f in the background, unless the sandbox has stopped.
	Spawn  func(f func()) (started bool)
	Status func() status.Status

	Fleet    *fleet.Fleet
	History  *record.History
	Operator *operate.Operator
	Faults   *fault.List
	Injector *inject.Injector
	Clocks   *timing.Clocks
	Load     *workload.Runner
	Exporter *export.Exporter
	Importer *importer.Importer
	Lister   *inventory.Lister
	Verbs    *inflight.Verbs
	Keeper   *keeper.Keeper
	// States is the Keeper, unless the sandbox is stopped. It is then the only part.
	States keeper.States
}

// call turns an action's arguments into a call of a part.
type call func(ctx context.Context, to report.Audience, p *Parts, args []string) error

// many is the maxArgs of an action that takes any number.
const many = math.MaxInt

// noFlags is the bind of an action with no flags of its own.
func noFlags(c call) func(*pflag.FlagSet) call {
	return func(*pflag.FlagSet) call { return c }
}

// All returns every action, in the order in which help lists them.
func All() []Action {
	return slices.Concat(
		nodeActions(),
		faultActions(),
		slotActions(),
		resizeActions(),
		[]Action{announceAction()},
		[]Action{clockAction(), chaosAction(), loadAction()},
		clusterActions(),
		dataActions(),
		stateActions(),
		[]Action{recordAction()},
	)
}

// Flags returns a new set of the action's flags, with --no-wait and --timeout.
func (a Action) Flags() *pflag.FlagSet {
	return a.newRequest().flags
}

// Check reports the usage error in an action's name, flags or
// number of arguments, without a sandbox.
func Check(args []string) error {
	_, err := parseRequest(args)
	return err
}

// request is an action with its arguments parsed.
type request struct {
	action  Action
	flags   *pflag.FlagSet
	call    call
	noWait  bool
	timeout time.Duration
}

func (a Action) newRequest() *request {
	r := &request{action: a, flags: pflag.NewFlagSet(a.Name, pflag.ContinueOnError)}
	r.flags.SetOutput(io.Discard)
	r.flags.SortFlags = false
	r.call = a.bind(r.flags)
	r.flags.BoolVar(&r.noWait, "no-wait", false, "return once it is under way")
	r.flags.DurationVar(&r.timeout, "timeout", 0, "give up after this long (default: no limit)")
	return r
}

func findAction(name string) (Action, error) {
	var names []string
	for _, a := range All() {
		if a.Name == name {
			return a, nil
		}
		names = append(names, a.Name)
	}
	return Action{}, failure.Usagef("unknown action %q%s", name, words.Suggestion(name, names))
}

func parseRequest(args []string) (*request, error) {
	if len(args) == 0 {
		return nil, failure.Usagef("name an action, such as kill")
	}
	a, err := findAction(args[0])
	if err != nil {
		return nil, err
	}
	r := a.newRequest()
	if err := r.flags.Parse(args[1:]); err != nil {
		return nil, a.flagError(r.flags, err)
	}
	switch n := r.flags.NArg(); {
	case n < a.minArgs:
		return nil, failure.Usagef("%s needs %s, as in: %s", a.Name, a.Args, a.Examples[0])
	case n > a.maxArgs:
		return nil, failure.Usagef("%s: unexpected argument %q; usage: %s", a.Name, r.flags.Arg(a.maxArgs), a.usage())
	case r.timeout < 0:
		return nil, failure.Usagef("%s: --timeout cannot be negative", a.Name)
	case a.check != nil:
		return r, a.check(r.flags)
	}
	return r, nil
}

func (a Action) usage() string { return strings.TrimSpace(a.Name + " " + a.Args) }

func (a Action) flagError(flags *pflag.FlagSet, err error) error {
	if err == pflag.ErrHelp { //nolint:errorlint // pflag returns it bare.
		return failure.Usagef("usage: %s, as in: %s", a.usage(), a.Examples[0])
	}
	if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: "); unknown {
		return failure.Usagef("%s: %v%s", a.Name, err, words.Suggestion(name, flagNames(flags)))
	}
	return failure.Usagef("%s: %v", a.Name, err)
}

func flagNames(flags *pflag.FlagSet) []string {
	var names []string
	flags.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			names = append(names, "--"+f.Name)
		}
	})
	return names
}
