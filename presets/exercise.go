package presets

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/presets/internal/playbook"
)

// watchEvery is the real time between two looks at a learner's work.
const watchEvery = 200 * time.Millisecond

// prediction is a question that has yet to be judged.
type prediction struct {
	choices []string
	// chosen is empty if nobody was there to choose.
	chosen string
}

func (pl *player) ask(ctx context.Context, ask playbook.Ask) error {
	choices, err := pl.scope.FillAll(ask.Choices)
	if err == nil {
		err = pl.turnPage(ctx, Question, ask.Text)
	}
	if err != nil {
		return err
	}
	for _, choice := range choices {
		pl.tell(Passage{Kind: Choice, Text: choice})
	}
	if pl.prediction = (prediction{choices: choices}); !pl.attended() {
		return nil
	}
	return pl.yield(ctx, func() {
		if i := pl.learner.Choose(); 0 <= i && i < len(choices) {
			pl.prediction.chosen = choices[i]
		}
	})
}

func (pl *player) judge(judge playbook.Judge) error {
	filled, err := pl.scope.FillAll([]playbook.Template{judge.Answer, judge.Why})
	if err != nil {
		return err
	}
	answer, guess := filled[0], pl.prediction
	if !slices.Contains(guess.choices, answer) {
		return fmt.Errorf("the answer came out as %q, which is none of the choices: %s", answer, playbook.Quote(guess.choices))
	}
	verdict := Passage{Kind: Answer, Text: "The answer: "}
	if guess.chosen == answer {
		verdict.Text = "As you said: "
	} else if guess.chosen != "" {
		verdict = Passage{Kind: Mistake, Text: "Not so. The answer: "}
	}
	verdict.Text += strings.TrimSpace(strings.TrimSuffix(answer, ".") + ". " + filled[1])
	pl.tell(verdict)
	return nil
}

func (pl *player) task(ctx context.Context, task playbook.Task) error {
	step, began := pl.step, pl.scope.Status.LastEvent
	solved := func() (bool, string, error) { return pl.allOver(ctx, task.Until, began) }
	pl.backstage.Forbid(task.Forbid...)
	defer pl.backstage.Forbid()
	err := pl.turnPage(ctx, Task, task.Text)
	if err == nil && pl.attended() {
		err = pl.watchWork(ctx, task, solved)
	} else if err == nil {
		err = pl.solve(ctx, task, solved)
	}
	if err != nil {
		return err
	}
	pl.step, pl.vetted, pl.experiment = step, pl.scope.Status.LastEvent, ""
	pl.tell(Passage{Kind: Passed, Text: "Solved."})
	pl.reveal()
	return nil
}

// allOver reports whether none of the waits would have to wait, or else why one would.
func (pl *player) allOver(ctx context.Context, waits []playbook.Deed, since uint64) (over bool, whyNot string, err error) {
	for _, wait := range waits {
		switch wait := wait.(type) {
		case playbook.WaitReady:
			over, whyNot = pl.scope.Status.Ready, pl.scope.Status.NotReady
		case playbook.WaitUntil:
			over, whyNot, err = pl.scope.Holds(wait.Condition)
			whyNot = fmt.Sprintf("%v came out as %s", wait.Condition, whyNot)
		case playbook.WaitEvent:
			var events []event.Event
			events, err = pl.sandbox.Events(ctx, since)
			over = slices.ContainsFunc(events, func(e event.Event) bool { return e.Kind == wait.Kind })
			whyNot = fmt.Sprintf("no %s event came", wait.Kind)
		}
		if !over || err != nil {
			return false, whyNot, err
		}
	}
	return true, "", nil
}

// solve shows that the task can be solved.
func (pl *player) solve(ctx context.Context, task playbook.Task, solved look) error {
	step := pl.step
	if already, _, err := solved(); err != nil {
		return err
	} else if already {
		pl.tell(Passage{Kind: Aside, Text: "This task's goal holds already, so it proves nothing of the solution."})
	}
	for _, s := range task.Solution {
		if err := pl.take(ctx, s); err != nil {
			return fmt.Errorf("line %d, in its solution: %w", s.Line, err)
		}
	}
	pl.step = step
	if err := pl.settle(ctx); err != nil {
		return err
	}
	return pl.poll(ctx, "the task is solved", solved)
}

// watchWork lets time run until the learner has solved the task. If its goal
// holds from the start, that takes some action or command.
func (pl *player) watchWork(ctx context.Context, task playbook.Task, solved look) error {
	watching, stop := context.WithCancel(ctx)
	defer stop()
	sent := pl.backstage.FollowSent(watching)
	already, _, err := solved()
	if err == nil {
		err = pl.sandbox.ResumeClock(ctx)
	}
	if err != nil {
		return err
	}
	for tick, helped := time.Tick(watchEvery), 0; ; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-pl.learner.Help:
			pl.help(task, helped)
			helped++
		case <-tick:
		}
		if err := pl.refresh(); err != nil {
			return err
		}
		if pl.noticeActions(ctx); already && pl.experiment == "" && len(sent) == 0 {
			continue
		}
		if done, _, err := solved(); done || err != nil {
			return err
		}
	}
}

// help gives a hint, or else the solution's deeds. A name that the learner's own work has made void is left empty.
func (pl *player) help(task playbook.Task, given int) {
	if given < len(task.Hints) {
		hint, _ := pl.scope.Fill(task.Hints[given])
		pl.tell(Passage{Kind: Aside, Text: fmt.Sprintf("Hint %d of %d: %s", given+1, len(task.Hints), hint)})
		return
	}
	pl.tell(Passage{Kind: Aside, Text: "One solution, for you to type:"})
	for _, step := range task.Solution {
		switch deed := step.Do.(type) {
		case playbook.Run:
			args, _ := pl.scope.FillAll(deed.Args)
			pl.tell(Passage{Kind: Action, Text: playbook.Quote(args)})
		case playbook.Send:
			args, _ := pl.scope.FillAll(deed.Args)
			port, _ := pl.scope.Port(deed.To)
			pl.tell(Passage{Kind: Command, Text: playbook.Quote(args), Node: port})
		}
	}
}

// reveal tells what the hidden steps did.
func (pl *player) reveal() {
	pl.backstage.Reveal()
	if pl.secrets != nil {
		pl.tell(Passage{Kind: Aside, Text: "This is what had been done:"})
	}
	for _, p := range pl.secrets {
		pl.tell(p)
	}
	pl.secrets = nil
}
