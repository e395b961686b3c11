package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/action"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

// Action is a verb that a running sandbox takes, from the command line, the
// control API, the TUI's prompt and presets alike. See [Control.Run].
type Action = action.Action

// Report is something that a running action has to say: a line of its output, or its progress.
type Report = report.Report

// Actions returns every action, in the order in which help lists them.
func Actions() []Action { return action.All() }

// CheckAction reports the [*UsageError] in an action's name, flags or
// number of arguments, without a sandbox.
func CheckAction(args []string) error { return action.Check(args) }

// CompleteAction returns the words that could finish an action. The last of
// args is the word being typed, which may be empty. The status, which supplies
// the nodes, may be the zero value.
func CompleteAction(status Status, args []string) []string { return action.Complete(status, args) }

// Run implements [Control].
func (s *Sandbox) Run(ctx context.Context, args []string, report func(Report)) error {
	return s.lab.Run(ctx, args, report)
}
