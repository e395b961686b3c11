// Package findings shows what explore has found: to a person, as JSON and as JUnit XML.
// Keys and the test's output are users' text, which must not act on any of those.
package findings

import (
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// Findings are a report, and the command line that led to it.
type Findings struct {
	*explore.Report
	// Shape is the flags that made each cluster, and Command the test.
	Shape, Command []string
	Took           time.Duration
	// Stopped says why the search ended early, if it did.
	Stopped string
}

// Failures returns the results that a fault is to blame for.
func (f Findings) Failures() []*explore.Result { return f.With(explore.Fails, explore.Hangs) }

// Tried counts the results that have had their run.
func (f Findings) Tried() int {
	return len(f.With(explore.Passes, explore.Fails, explore.Hangs, explore.Flaky, explore.Missed))
}

// repeat returns the shell line that makes a result's run again.
func (f Findings) repeat(r *explore.Result) string {
	words := append([]string{"shardlab", "exec", "--inject", input.Join(r.Injection)}, f.Shape...)
	if r.Timed {
		words = append(words, "--speed", strconv.FormatFloat(f.Speed, 'f', -1, 64))
	}
	return shellLine(append(append(words, "--"), f.Command...))
}

// kindOf names a result's kind of command.
func kindOf(r *explore.Result) string { return strings.TrimSpace(r.Command + " " + keyOf(r)) }

func keyOf(r *explore.Result) string {
	if r.Key == "" {
		return ""
	}
	return console.Words([]string{r.Key})
}
