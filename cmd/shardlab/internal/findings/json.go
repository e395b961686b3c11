package findings

import (
	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox/explore"
)

type jsonReport struct {
	Runs     int       `json:"runs"`
	Failures []jsonRun `json:"failures"`
	Flaky    []jsonRun `json:"flaky,omitempty"`
	Missed   []jsonRun `json:"missed,omitempty"`
	Untried  []jsonRun `json:"untried,omitempty"`
	Notes    []string  `json:"notes,omitempty"`
}

type jsonRun struct {
	Fault   string `json:"fault"`
	Command string `json:"command"`
	Key     string `json:"key"`
	Repeat  string `json:"repeat"`
	Hung    bool   `json:"hung,omitempty"`
	Story   string `json:"story,omitempty"`
	Output  string `json:"output,omitempty"`
}

// JSON returns the findings as one line.
func (f Findings) JSON() string {
	runs := func(results []*explore.Result) []jsonRun {
		all := []jsonRun{}
		for _, r := range results {
			all = append(all, jsonRun{r.Fault, r.Command, r.Key, f.repeat(r), r.Verdict == explore.Hangs, r.Story, r.Output})
		}
		return all
	}
	return console.JSON(jsonReport{
		Runs: f.Tried(), Failures: runs(f.Failures()), Notes: f.Notes,
		Flaky: runs(f.With(explore.Flaky)), Missed: runs(f.With(explore.Missed)), Untried: runs(f.With(explore.Untried)),
	})
}
