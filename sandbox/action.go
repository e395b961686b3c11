package sandbox

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// Action is a verb that a running sandbox takes, from the command line, the
// control API, the TUI's prompt and presets alike. See [Control.Run].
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

	minArgs, maxArgs int
	// complete offers candidates for the argument that follows args. It may be nil.
	complete completer
	// bind declares the action's flags, and returns the call that reads them.
	// A flag's value is completed as a node if its usage names it `NODE`.
	bind func(flags *pflag.FlagSet) call
}

// call turns an action's arguments into a call of its typed method.
type call func(ctx context.Context, s *Sandbox, args []string) error

// many is the maxArgs of an action that takes any number.
const many = math.MaxInt

// noFlags is the bind of an action with no flags of its own.
func noFlags(c call) func(*pflag.FlagSet) call {
	return func(*pflag.FlagSet) call { return c }
}

// Actions returns every action, in the order in which help lists them.
func Actions() []Action {
	return slices.Concat(
		nodeActions(),
		faultActions(),
		slotActions(),
		resizeActions(),
		[]Action{clockAction(), chaosAction(), loadAction()},
		clusterActions(),
	)
}

// Flags returns a new set of the action's flags, with --no-wait and --timeout.
func (a Action) Flags() *pflag.FlagSet {
	return a.newRequest().flags
}

// CheckAction reports the [*UsageError] in an action's name, flags or
// number of arguments, without a sandbox.
func CheckAction(args []string) error {
	_, err := parseRequest(args)
	return err
}

// request is an action with its arguments parsed.
type request struct {
	name    string
	flags   *pflag.FlagSet
	call    call
	noWait  bool
	timeout time.Duration
}

func (a Action) newRequest() *request {
	r := &request{name: a.Name, flags: pflag.NewFlagSet(a.Name, pflag.ContinueOnError)}
	r.flags.SetOutput(io.Discard)
	r.flags.SortFlags = false
	r.call = a.bind(r.flags)
	r.flags.BoolVar(&r.noWait, "no-wait", false, "return once it is under way")
	r.flags.DurationVar(&r.timeout, "timeout", 0, "give up after this long (default: no limit)")
	return r
}

func findAction(name string) (Action, error) {
	var names []string
	for _, a := range Actions() {
		if a.Name == name {
			return a, nil
		}
		names = append(names, a.Name)
	}
	return Action{}, usageErrorf("unknown action %q%s", name, suggestion(name, names))
}

func parseRequest(args []string) (*request, error) {
	if len(args) == 0 {
		return nil, usageErrorf("name an action, such as kill")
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
		return nil, usageErrorf("%s needs %s, as in: %s", a.Name, a.Args, a.Examples[0])
	case n > a.maxArgs:
		return nil, usageErrorf("%s: unexpected argument %q; usage: %s", a.Name, r.flags.Arg(a.maxArgs), a.usage())
	case r.timeout < 0:
		return nil, usageErrorf("%s: --timeout cannot be negative", a.Name)
	}
	return r, nil
}

func (a Action) usage() string { return strings.TrimSpace(a.Name + " " + a.Args) }

func (a Action) flagError(flags *pflag.FlagSet, err error) error {
	if err == pflag.ErrHelp { //nolint:errorlint // pflag returns it bare.
		return usageErrorf("usage: %s, as in: %s", a.usage(), a.Examples[0])
	}
	if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: "); unknown {
		return usageErrorf("%s: %v%s", a.Name, err, suggestion(name, flagNames(flags)))
	}
	return usageErrorf("%s: %v", a.Name, err)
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
