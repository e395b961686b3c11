package record

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/event"
)

// The history is never told what is stored or published. But an error may quote
// what was sent, an injection tells of the command that it hit, and an action's
// words are the user's own. A file has less of all three.

// plainVerbs take only nodes, slots, numbers and words of their own. Any other
// verb is written without its arguments, so that a new one cannot leak by oversight.
var plainVerbs = []string{
	"create", "kill", "revive", "restart", "shutdown", "pause", "resume", "failover", "disconnect",
	"partition", "delay", "drop", "heal", "reshard", "rebalance", "add-node", "del-node", "clock", "chaos",
	"save", "reset", "resize", "announce",
}

var (
	// An error's quotations are not escaped, so all goes from the first quote to the last.
	quotation = regexp.MustCompile(`(?s)(^|[^\pL\pN])["'` + "`" + `].*`)
	login     = regexp.MustCompile(`://\S*@`)
)

func redact(text string) string {
	return login.ReplaceAllString(quotation.ReplaceAllString(text, "$1…"), "://…@")
}

func (e Entry) redacted() Entry {
	if e.Event != nil {
		e.Event = new(redactEvent(*e.Event))
	}
	if e.Change != nil {
		e.Change = new(redactChange(*e.Change))
	}
	return e
}

func redactEvent(e event.Event) event.Event {
	switch {
	case e.Injection != nil:
		hit := *e.Injection
		hit.Args = nil
		e.Injection, e.Text = &hit, fmt.Sprintf("%s from %s to %d is hit by %s", strings.TrimSpace(hit.Command+" "+hit.Key), hit.Client, e.Node, hit.Effect)
		return e
	case e.Kind != event.Action || slices.Contains(plainVerbs, e.Verb):
	case e.Rule == event.Failed:
		e.Args, e.Text = nil, e.Verb+" failed"
	case e.Verb == "inject" && len(e.Args) > 0:
		e.Args, e.Text = e.Args[:1], "inject "+e.Args[0]
	default:
		e.Args, e.Text = nil, e.Verb
	}
	e.Text, e.Grounds.Error, e.Args = redact(e.Text), redact(e.Grounds.Error), slices.Clone(e.Args)
	for i, arg := range e.Args {
		e.Args[i] = redact(arg)
	}
	return e
}

func redactChange(c Change) Change {
	s := &c.Status
	s.PID, s.Dir, s.NotReady = 0, "", redact(s.NotReady)
	s.Nodes, s.Faults, s.Problems = slices.Clone(s.Nodes), slices.Clone(s.Faults), slices.Clone(s.Problems)
	for i := range s.Nodes {
		s.Nodes[i].Cause = redact(s.Nodes[i].Cause)
	}
	for i := range s.Problems {
		s.Problems[i].Text = redact(s.Problems[i].Text)
	}
	s.Injections = slices.Clone(s.Injections)
	for i, in := range s.Injections {
		s.Injections[i].Text, s.Injections[i].LastFailure = "inject "+in.Effect, redact(in.LastFailure)
	}
	for i, f := range s.Faults {
		if s.Faults[i].Text = redact(f.Text); !slices.Contains(plainVerbs, f.Kind) {
			s.Faults[i].Text = f.Kind
		}
	}
	return c
}
