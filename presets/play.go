package presets

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

// briskSpeed is the least at which the clock runs through steps that nobody is shown.
const briskSpeed = 30

// Play takes the steps on a sandbox that was started with [Preset.Options], and
// tells each passage as it comes. The error of a step that fails has its line.
// It gives each question's answer, and does each task by its solution.
//
// Protocol time passes only in the steps that wait, so the story is the same on
// any machine, and tell may take as long as a reader likes. During a Narration
// it passes too, but only if the cluster is whole and at rest. The clock is
// left running, or after a failure paused.
func (p *Preset) Play(ctx context.Context, s *sandbox.Sandbox, tell func(Passage)) error {
	return p.play(ctx, s, Learner{Hear: tell})
}

func (p *Preset) play(ctx context.Context, s *sandbox.Sandbox, learner Learner) error {
	pl := &player{sandbox: s, backstage: s.Backstage(), learner: learner, taken: map[uint64]bool{}, clients: map[string]client{}}
	pl.scope.Views = pl.backstage.Views
	defer pl.closeClients()
	defer pl.backstage.Reveal()
	steps := p.playbook.Steps
	for _, step := range steps {
		if step.IsPage() {
			pl.pages++
		}
	}
	if err := pl.settle(ctx); err != nil {
		return err
	}
	pl.markAction()
	pl.vetted = pl.actedAfter
	for i, step := range steps {
		pl.isLastStep = i == len(steps)-1
		if err := pl.take(ctx, step); ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			_ = pl.settle(ctx) // The step's error is the one to report.
			return fmt.Errorf("%s:%d: %w", p.name, step.Line, err)
		}
	}
	return s.ResumeClock(ctx)
}

type player struct {
	sandbox   *sandbox.Sandbox
	backstage sandbox.Backstage
	// learner has only Hear if nobody attends.
	learner Learner
	scope   playbook.Scope
	clients map[string]client

	step       playbook.Step
	isLastStep bool

	page, pages int
	prediction  prediction
	// secrets are the deeds of the hidden steps since the last task.
	secrets []Passage

	// A wait takes the first event since the last action that no wait has taken.
	actedAt    time.Time
	actedAfter uint64
	taken      map[uint64]bool
	// Until there has been an action, times count from the last command.
	hasActed bool

	// experiment is what the learner has done to the cluster, in the events up to vetted, or empty.
	experiment string
	vetted     uint64
}

// settle holds the clock, and reads the cluster as it then stands.
func (pl *player) settle(ctx context.Context) error {
	if err := pl.refresh(); err != nil || pl.scope.Status.Clock.Paused {
		return err
	}
	if err := pl.sandbox.PauseClock(ctx); err != nil {
		return err
	}
	return pl.refresh()
}

func (pl *player) refresh() (err error) {
	pl.scope.Status, err = pl.backstage.Status()
	return err
}

func (pl *player) markAction() {
	pl.actedAt, pl.actedAfter = pl.scope.Status.Clock.Now, pl.scope.Status.LastEvent
	clear(pl.taken)
}

func (pl *player) tell(p Passage) {
	// What leads up to a page belongs to it.
	page := pl.page + 1
	if pl.step.IsPage() {
		page = pl.page
	}
	switch {
	case pl.step.Quiet, page < pl.learner.FromPage:
	case !pl.step.Hidden:
		pl.learner.Hear(p)
	case p.Kind == Action, p.Kind == Command, p.Kind == Event:
		pl.secrets = append(pl.secrets, p)
	}
}

// conceal lowers or raises the curtain, if a step needs it otherwise than the one before.
func (pl *player) conceal(step playbook.Step) {
	if _, names := step.Do.(playbook.Let); names {
		step.Hidden = pl.step.Hidden
	}
	if step.Hidden != pl.step.Hidden {
		pl.backstage.Conceal(step.Hidden)
	}
	pl.step = step
}

// pace sets the clock's speed for the step in hand, and returns what sets it back.
func (pl *player) pace(ctx context.Context) (restore func()) {
	usual := pl.scope.Status.Clock.Speed
	speed := usual * cmp.Or(pl.step.Speed, 1)
	if !pl.step.IsPage() && pl.learner.GoOn != nil && (pl.step.Hidden || pl.page < pl.learner.FromPage) {
		speed = max(speed, briskSpeed)
	}
	if speed == usual {
		return func() {}
	}
	// A speed that the clock cannot have leaves it as it is.
	_ = pl.sandbox.SetClockSpeed(ctx, speed)
	return func() { _ = pl.sandbox.SetClockSpeed(ctx, usual) }
}

func (pl *player) take(ctx context.Context, step playbook.Step) error {
	if err := pl.settle(ctx); err != nil {
		return err
	}
	pl.conceal(step)
	selected, err := pl.scope.Port(step.Select)
	if err != nil {
		return err
	}
	if step.View != "" || selected != 0 {
		pl.learner.Hear(Passage{Kind: Look, Text: step.View, Node: selected})
	}
	defer pl.pace(ctx)()
	switch deed := step.Do.(type) {
	case playbook.Say:
		return pl.say(ctx, deed)
	case playbook.Ask:
		return pl.ask(ctx, deed)
	case playbook.Judge:
		return pl.judge(deed)
	case playbook.Task:
		return pl.task(ctx, deed)
	case playbook.Receive:
		return pl.receive(ctx, deed)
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
	if err := pl.turnPage(ctx, Narration, say.Text); err != nil || !pl.attended() || pl.isLastStep {
		return err
	}
	return pl.yield(ctx, pl.learner.GoOn)
}

func (pl *player) turnPage(ctx context.Context, kind PassageKind, template playbook.Template) error {
	text, err := pl.scope.Fill(template)
	if err == nil && kind != Task && atRest(pl.scope.Status) {
		err = pl.sandbox.ResumeClock(ctx)
	}
	if err != nil {
		return err
	}
	pl.page++
	pl.tell(Passage{Kind: kind, Text: text, Page: pl.page, Pages: pl.pages})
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
