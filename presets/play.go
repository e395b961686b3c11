package presets

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

// Passage is one thing that a preset says or does.
type Passage struct {
	Kind PassageKind
	// Text may have several lines, and bytes from a node's replies.
	Text string
	// Node is the port that a Command goes to, or that a Look selects, or 0.
	Node int
	// Page counts a Narration, from 1 up to Pages.
	Page, Pages int
}

// PassageKind says what a passage is. Later releases may add more.
type PassageKind int

// The kinds of passage.
const (
	Narration PassageKind = iota // what a say step says
	Action                       // an action, as it would be typed
	Command                      // a command to a node
	Output                       // what the last action or command answered
	Event                        // an event that was waited for, after the time since the last action
	Passed                       // a check that holds
	Look                         // where to look: Text is a name from package viewname, or empty
)

// Play takes the steps on a sandbox that was started with [Preset.Options], and
// tells each passage as it comes. The error of a step that fails has its line.
//
// Protocol time passes only in the steps that wait, so the story is the same on
// any machine, and tell may take as long as a reader likes. During a Narration
// it passes too, but only if the cluster is whole and at rest. The clock is
// left running, or after a failure paused.
func (p *Preset) Play(ctx context.Context, s *sandbox.Sandbox, tell func(Passage)) error {
	pl := &player{sandbox: s, audience: tell, taken: map[uint64]bool{}}
	for _, step := range p.playbook.Steps {
		if _, says := step.Do.(playbook.Say); says {
			pl.pages++
		}
	}
	for i, step := range p.playbook.Steps {
		err := pl.settle(ctx)
		if i == 0 {
			pl.markAction()
		}
		if err == nil {
			err = pl.take(ctx, step)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			_ = pl.settle(ctx) // The step's error is the one to report.
			return fmt.Errorf("%s:%d: %w", p.name, step.Line, err)
		}
	}
	return s.ResumeClock(ctx)
}

type player struct {
	sandbox  *sandbox.Sandbox
	audience func(Passage)
	scope    playbook.Scope
	step     playbook.Step

	page, pages int
	// A wait takes the first event since the last action that no wait has taken.
	actedAt    time.Time
	actedAfter uint64
	taken      map[uint64]bool
	// Until there has been an action, times count from the last command.
	hasActed bool
}

// settle holds the clock, and reads the cluster as it then stands.
func (pl *player) settle(ctx context.Context) error {
	if err := pl.refresh(ctx); err != nil || pl.scope.Status.Clock.Paused {
		return err
	}
	if err := pl.sandbox.PauseClock(ctx); err != nil {
		return err
	}
	return pl.refresh(ctx)
}

func (pl *player) refresh(ctx context.Context) (err error) {
	pl.scope.Status, err = pl.sandbox.Status(ctx)
	return err
}

func (pl *player) markAction() {
	pl.actedAt, pl.actedAfter = pl.scope.Status.Clock.Now, pl.scope.Status.LastEvent
	clear(pl.taken)
}

func (pl *player) tell(p Passage) {
	if !pl.step.Quiet {
		pl.audience(p)
	}
}

func (pl *player) take(ctx context.Context, step playbook.Step) error {
	pl.step = step
	selected, err := pl.scope.Port(step.Select)
	if err != nil {
		return err
	}
	if step.View != "" || selected != 0 {
		pl.audience(Passage{Kind: Look, Text: step.View, Node: selected})
	}
	if speed := pl.scope.Status.Clock.Speed; step.Speed != 0 {
		// A speed that the clock cannot have leaves it as it is.
		_ = pl.sandbox.SetClockSpeed(ctx, speed*step.Speed)
		defer func() { _ = pl.sandbox.SetClockSpeed(ctx, speed) }()
	}
	switch deed := step.Do.(type) {
	case playbook.Say:
		return pl.say(ctx, deed)
	case playbook.Let:
		return pl.let(deed)
	case playbook.Check:
		return pl.check(deed)
	case playbook.Run:
		return pl.run(ctx, deed)
	case playbook.Send:
		return pl.send(ctx, deed)
	case playbook.Sleep:
		return pl.sleep(ctx, deed)
	case playbook.WaitEvent:
		return pl.waitEvent(ctx, deed)
	case playbook.WaitUntil:
		return pl.waitUntil(ctx, deed)
	case playbook.WaitReady:
		return pl.waitReady(ctx)
	}
	return fmt.Errorf("a step of type %T cannot be played", step.Do)
}

func (pl *player) say(ctx context.Context, say playbook.Say) error {
	text, err := pl.scope.Fill(say.Text)
	if err == nil && atRest(pl.scope.Status) {
		err = pl.sandbox.ResumeClock(ctx)
	}
	if err != nil {
		return err
	}
	pl.page++
	pl.tell(Passage{Kind: Narration, Text: text, Page: pl.page, Pages: pl.pages})
	return nil
}

// atRest reports whether the passing of time would change nothing.
func atRest(s sandbox.Status) bool {
	return s.Ready && len(s.Faults) == 0 && !slices.ContainsFunc(s.Nodes, func(n sandbox.NodeStatus) bool {
		return n.State != sandbox.Running || n.Election != nil
	})
}

func (pl *player) let(let playbook.Let) error {
	for _, b := range let.Bindings {
		port, err := pl.scope.Port(b.Node)
		if err != nil {
			return err
		}
		pl.scope.NameNode(b.Name, port)
	}
	return nil
}

func (pl *player) check(check playbook.Check) error {
	holds, filled, err := pl.scope.Holds(check.Condition)
	if err != nil {
		return err
	}
	means, err := pl.scope.Fill(check.Means)
	switch {
	case err != nil:
		return err
	case !holds && means != "":
		return fmt.Errorf("check failed: %s (%v came out as %s)", means, check.Condition, filled)
	case !holds:
		return fmt.Errorf("check failed: %v came out as %s", check.Condition, filled)
	case means == "":
		means = check.Condition.String()
	}
	pl.tell(Passage{Kind: Passed, Text: means})
	return nil
}
