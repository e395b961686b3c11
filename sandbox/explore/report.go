package explore

import (
	"fmt"
	"slices"
	"time"
)

// Report is what a search has found.
type Report struct {
	// Faults head the columns. Rows has one for each kind of command, with a result for each fault.
	Faults []string
	Rows   [][]*Result
	// Speed is that of the protocol's clock in every run.
	Speed float64
	// Notes are sentences about the search as a whole.
	Notes []string
}

// Verdict is what came of one fault on one kind of command.
type Verdict string

// The verdicts. Later releases may add more.
const (
	Passes       Verdict = "passes"
	Fails        Verdict = "fails"        // in two runs out of two
	Hangs        Verdict = "hangs"        // which is to fail by not ending
	Flaky        Verdict = "flaky"        // it failed once, or before the fault had come
	Missed       Verdict = "missed"       // the fault did not come about, so nothing was proved
	Untried      Verdict = "untried"      // the search ended first
	Inapplicable Verdict = "inapplicable" // as moved is to a command with no key
)

// Result is one fault on one kind of command.
type Result struct {
	// Key is a pattern, as KEYS reads one. It is empty for a command with no key.
	Fault, Command, Key string
	Verdict             Verdict
	// Injection is the words for inject that arm the fault.
	Injection []string
	// Timed says that to repeat the run also takes the report's Speed.
	Timed bool
	// Story and Output are those of a run that did not pass.
	Story, Output string
	Took          time.Duration

	aim aim
}

// With returns the results that have one of some verdicts, row by row.
func (r *Report) With(verdicts ...Verdict) []*Result {
	return slices.DeleteFunc(slices.Concat(r.Rows...), func(result *Result) bool { return !slices.Contains(verdicts, result.Verdict) })
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Report) lay(kinds []*kind, faults []fault) {
	for _, f := range faults {
		r.Faults = append(r.Faults, f.String())
	}
	for _, k := range kinds {
		var row []*Result
		for _, f := range faults {
			a := aim{f, k}
			result := &Result{Fault: f.String(), Command: k.command, Key: k.pattern, Verdict: Inapplicable, Injection: a.args(), aim: a}
			if a.applies() {
				result.Verdict = Untried
			}
			row = append(row, result)
		}
		r.Rows = append(r.Rows, row)
	}
}

// judge takes a first run, and a second that may not have been made.
func (r *Result) judge(first, second *Trial) {
	told := first
	if !first.failed() && second.ran || !first.blamesFault() && second.blamesFault() {
		told = second
	}
	switch confirmed := first.blamesFault() && (second.blamesFault() || !second.ran); {
	case confirmed && told.hung:
		r.Verdict = Hangs
	case confirmed:
		r.Verdict = Fails
	case told.failed():
		r.Verdict = Flaky
	case told.missed != nil:
		r.Verdict = Missed
	default:
		r.Verdict = Passes
	}
	if r.Took, r.Timed = told.took, told.timed; r.Verdict != Passes {
		r.Story, r.Output = told.Story(), told.outcome.Output
	}
	if first.blamesFault() && !second.ran {
		r.Story += " It was not run again, so it may be flaky."
	}
}
