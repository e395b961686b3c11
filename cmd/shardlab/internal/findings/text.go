package findings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/explore"
)

var cells = map[explore.Verdict]string{
	explore.Passes: "ok", explore.Fails: "FAILS", explore.Hangs: "HANGS", explore.Flaky: "flaky",
	explore.Missed: "missed", explore.Untried: "not tried", explore.Inapplicable: "-",
}

// Plan returns the line that comes before the runs.
func (f Findings) Plan() string {
	const longest = 60
	test, each := []rune(console.Words(f.Command)), "each"
	if len(test) > longest {
		test = append(test[:longest], '…')
	}
	if len(f.Rows) == 1 {
		each = "it"
	}
	return fmt.Sprintf("%s sends %s of command. Trying %s on %s.", string(test), input.Plural(len(f.Rows), "kind"), input.Plural(len(f.Faults), "fault"), each)
}

// Progress returns a line on how far the search has got.
func (f Findings) Progress() (line string, done, total int) {
	done, left := f.Tried(), f.With(explore.Untried)
	line = fmt.Sprintf("%d of %d runs, %d failing", done, done+len(left), len(f.Failures()))
	if len(left) > 0 {
		line += fmt.Sprintf(": %s on %s", left[0].Fault, kindOf(left[0]))
	}
	return line, done, done + len(left)
}

// Text returns what follows the plan: the table, the sum, and each run that did not pass.
func (f Findings) Text() string {
	parts := []string{f.table(), strings.Join(f.summary(), "\n")}
	for _, r := range f.Failures() {
		parts = append(parts, f.account(r))
	}
	for _, r := range f.With(explore.Flaky) {
		parts = append(parts, "Flaky, so not blamed: "+f.account(r))
	}
	for _, r := range f.With(explore.Missed) {
		parts = append(parts, "Missed: "+console.Line(r.Story))
	}
	return "\n" + strings.Join(parts, "\n\n") + "\n"
}

func (f Findings) table() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(slices.Concat([]string{"COMMAND", "KEY"}, f.Faults), "\t"))
	for _, row := range f.Rows {
		line := []string{row[0].Command, cmp.Or(keyOf(row[0]), "-")}
		for _, r := range row {
			line = append(line, cells[r.Verdict])
		}
		fmt.Fprintln(table, strings.Join(line, "\t"))
	}
	_ = table.Flush() // A builder takes everything.
	return strings.TrimSuffix(text.String(), "\n")
}

func (f Findings) summary() []string {
	failures, verb, took := len(f.Failures()), "fail", f.Took.Round(100*time.Millisecond)
	if failures == 1 {
		verb = "fails"
	}
	if took >= 5*time.Second {
		took = took.Round(time.Second)
	}
	lines := []string{fmt.Sprintf("%d of %s %s, in %v s.", failures, input.Plural(f.Tried(), "run"), verb, took.Seconds())}
	if untried := len(f.With(explore.Untried)); untried > 0 {
		lines = append(lines, fmt.Sprintf("%s, with %s not tried.", f.Stopped, input.Plural(untried, "run")))
	}
	return append(lines, f.Notes...)
}

// account says what happened in a run, what the test said, and how to repeat it.
func (f Findings) account(r *explore.Result) string {
	text := console.Line(r.Story) + "\n"
	for line := range strings.Lines(r.Output) {
		text += "  " + strings.TrimSuffix(line, "\n") + "\n"
	}
	return text + "Repeat it:\n  " + f.repeat(r)
}
