package playbook

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/shardlab/shardlab/sandbox"
)

// mostChoices is how many a question may have: a terminal gives each a letter.
const mostChoices = 6

// shortcuts stands, in a task's forbid, for the actions that a real cluster does not have.
const shortcuts = "shortcuts"

// Ask has the learner predict something. A [Judge] follows, before the next page.
type Ask struct {
	Text    Template
	Choices []Template
}

// Judge tells the answer to the last [Ask], once the steps in between have shown it.
type Judge struct {
	Answer Template
	// Why may be empty.
	Why Template
}

// Task hands the cluster to the learner.
type Task struct {
	Text Template
	// Until are waits, which must all be over at one moment.
	Until    []Deed
	Hints    []Template
	Solution []Step
	// Forbid names actions.
	Forbid []string
}

func (Ask) deed()   {}
func (Judge) deed() {}
func (Task) deed()  {}

// IsPage reports whether the step waits for the learner.
func (s Step) IsPage() bool {
	switch s.Do.(type) {
	case Say, Ask, Task:
		return true
	}
	return false
}

// list returns the items of a list. One value stands for a list of one, and a missing key for none.
func list(n *yaml.Node) (items []*yaml.Node) {
	if n == nil {
		return nil
	} else if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	for _, item := range n.Content {
		items = append(items, resolved(item))
	}
	return items
}

func (p *parser) templates(n *yaml.Node, what string) (templates []Template) {
	for _, item := range list(n) {
		templates = append(templates, p.template(item, p.text(item, what)))
	}
	return templates
}

func (p *parser) ask(value *yaml.Node, m mapping) Deed {
	ask := Ask{Text: p.template(value, p.text(value, "ask")), Choices: p.templates(m.value("choices"), "a choice")}
	answer := m.value("answer")
	switch distinct := slices.Compact(slices.Sorted(slices.Values(ask.Choices))); {
	case len(ask.Choices) < 2 || len(ask.Choices) > mostChoices:
		p.fail(value, "ask needs from 2 to %d choices, as in \"choices: [it does, it does not]\"", mostChoices)
	case len(distinct) < len(ask.Choices):
		p.fail(m.value("choices"), "two of these choices are the same")
	case answer == nil:
		p.fail(value, "ask needs an answer: add \"answer:\" with one of the choices")
	case !references.MatchString(p.text(answer, "answer")) && !slices.ContainsFunc(ask.Choices, Template.hasNames):
		p.choice(answer, "choice", asStrings(ask.Choices))
	}
	p.unjudged = m
	return ask
}

func (t Template) hasNames() bool { return references.MatchString(string(t)) }

// judgement returns the step that closes the open question, if there is one. It
// is read this late so that it can use the names that were given since the ask.
func (p *parser) judgement() []Step {
	m := p.unjudged
	if p.unjudged = nil; m == nil {
		return nil
	}
	return []Step{{Line: m.value("answer").Line, Do: Judge{Answer: p.optional(m, "answer"), Why: p.optional(m, "why")}}}
}

func (p *parser) task(value *yaml.Node, m mapping) Deed {
	task := Task{Text: p.template(value, p.text(value, "task")), Hints: p.templates(m.value("hints"), "a hint"), Forbid: p.forbidden(m.value("forbid"))}
	for _, goal := range list(m.value("until")) {
		task.Until = append(task.Until, p.wait(goal, nil))
	}
	for _, item := range list(m.value("solution")) {
		task.Solution = append(task.Solution, p.solutionStep(item, task.Forbid))
	}
	if task.Until == nil {
		p.fail(value, "a task needs its goal: add a line such as \"until: ready\"")
	} else if task.Solution == nil {
		p.fail(value, "a task needs a solution, which shows that it can be solved: add a line such as \"solution: [revive]\"")
	}
	return task
}

// solutionStep reads a step, or an action by itself.
func (p *parser) solutionStep(n *yaml.Node, forbidden []string) Step {
	step := Step{Line: n.Line}
	if n.Kind == yaml.ScalarNode {
		step.Do = p.run(n, nil)
	} else if m := p.mapping(n, "a step"); startsPage(m) || m.value("hidden") != nil {
		p.fail(n, "a solution only acts and waits: it has no say, ask, task or hidden")
	} else {
		step = p.step(n, m)
	}
	if run, ok := step.Do.(Run); ok && p.err == nil && slices.Contains(forbidden, string(run.Args[0])) {
		p.fail(n, "this solution uses %s, which its task forbids", run.Args[0])
	}
	return step
}

func startsPage(m mapping) bool {
	return m.value("say") != nil || m.value("ask") != nil || m.value("task") != nil
}

func (p *parser) forbidden(n *yaml.Node) (actions []string) {
	// A real machine can be started and stopped, and can have clients. The clock only sets the pace.
	ordinary := []string{"kill", "revive", "restart", "load", "clock"}
	known, unreal := []string{shortcuts}, []string(nil)
	for _, a := range sandbox.Actions() {
		if known = append(known, a.Name); !a.ReadOnly && !slices.Contains(ordinary, a.Name) {
			unreal = append(unreal, a.Name)
		}
	}
	for _, item := range list(n) {
		if name := p.choice(item, "action", known); name == shortcuts {
			actions = append(actions, unreal...)
		} else {
			actions = append(actions, name)
		}
	}
	return actions
}
