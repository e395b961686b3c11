package playbook

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/presets/viewname"
	"github.com/shardlab/shardlab/sandbox"
)

// verb is the key that says what a step does.
type verb struct {
	// keys may stand beside it, as may view and select.
	keys []string
	read func(p *parser, value *yaml.Node, step mapping) Deed
}

func verbs() map[string]verb {
	return map[string]verb{
		"say":     {nil, (*parser).say},
		"ask":     {[]string{"choices", "answer", "why"}, (*parser).ask},
		"task":    {[]string{"until", "hints", "solution", "forbid", "timeout"}, (*parser).task},
		"run":     {[]string{"expect", "quiet", "hidden", "speed", "timeout"}, (*parser).run},
		"send":    {[]string{"to", "client", "lines", "expect", "as", "quiet", "hidden", "timeout"}, (*parser).send},
		"receive": {[]string{"expect", "as", "quiet", "hidden", "timeout"}, (*parser).receive},
		"wait":    {[]string{"node", "peer", "rule", "as", "quiet", "hidden", "speed", "timeout"}, (*parser).wait},
		"sleep":   {[]string{"quiet", "hidden", "speed"}, (*parser).sleep},
		"check":   {[]string{"means", "quiet", "hidden"}, (*parser).check},
		"let":     {nil, (*parser).let},
	}
}

func (p *parser) steps(n *yaml.Node) (steps []Step) {
	if n.Kind != yaml.SequenceNode && n.Tag != nullTag {
		p.fail(n, "steps is a list: start each step with \"- \"")
	}
	for _, item := range n.Content {
		m := p.mapping(item, "a step")
		if startsPage(m) {
			steps = append(steps, p.judgement()...)
		}
		if steps = append(steps, p.step(item, m)); p.err != nil {
			return nil
		}
	}
	return append(steps, p.judgement()...)
}

func (p *parser) step(n *yaml.Node, m mapping) Step {
	name := p.verbOf(n, m)
	if p.err != nil {
		return Step{}
	}
	p.allow(m, "a "+name+" step", slices.Concat([]string{name}, verbs()[name].keys, []string{"view", "select"})...)
	step := Step{Line: n.Line, Select: p.optional(m, "select")}
	for _, e := range m {
		switch e.name {
		case "quiet":
			step.Quiet = p.flag(e.value, e.name)
		case "hidden":
			step.Hidden = p.flag(e.value, e.name)
		case "view":
			step.View = p.choice(e.value, e.name, viewname.All())
		case "timeout":
			step.Timeout = p.duration(e.value, e.name)
		case "speed":
			step.Speed, _ = strconv.ParseFloat(p.text(e.value, e.name), 64)
			if inRange := 0.01 <= step.Speed && step.Speed <= 100; !inRange {
				p.fail(e.value, "speed is a number from 0.01 to 100, not %q", e.value.Value)
			}
		}
	}
	step.Do = verbs()[name].read(p, m.value(name), m)
	return step
}

func (p *parser) verbOf(step *yaml.Node, m mapping) (name string) {
	for _, e := range m {
		if _, isVerb := verbs()[e.name]; isVerb && name != "" {
			p.fail(e.key, "this step has %s already: put \"- \" before %s to start another", name, e.name)
		} else if isVerb {
			name = e.name
		}
	}
	switch {
	case name != "":
	case len(m) == 0:
		p.fail(step, "this step is empty")
	case isAction(m[0].name):
		p.fail(step, "%s is an action: write \"run: %[1]s ...\"", m[0].name)
	default:
		p.fail(step, "there is no step %q%s", m[0].name, Hint(m[0].name, slices.Sorted(maps.Keys(verbs()))))
	}
	return name
}

func isAction(name string) bool {
	return slices.ContainsFunc(sandbox.Actions(), func(a sandbox.Action) bool { return a.Name == name })
}

func (p *parser) say(value *yaml.Node, _ mapping) Deed {
	return Say{p.template(value, p.text(value, "say"))}
}

func (p *parser) run(value *yaml.Node, m mapping) Deed {
	run := Run{Args: p.words(value, "run"), Expect: p.optional(m, "expect")}
	if p.err != nil {
		return run
	}
	// Zero stands in for each name, as it will do for a number and for a time.
	samples := make([]string, len(run.Args))
	for i, arg := range run.Args {
		samples[i], _ = arg.fill(func(reference) (string, error) { return "0", nil })
	}
	switch action := strings.Join(samples[:min(len(samples), 2)], " "); {
	case samples[0] == "wait":
		p.fail(value, "waiting is a step of its own: write \"wait: ready\" or \"wait: EVENT-KIND\"")
	case action == "clock pause", action == "clock resume":
		p.fail(value, "a preset has no need of %s: the clock is held between its steps, and runs in wait and sleep", action)
	default:
		if err := sandbox.CheckAction(samples); err != nil {
			p.fail(value, "%v", err)
		}
	}
	return run
}

func (p *parser) send(value *yaml.Node, m mapping) Deed {
	send := Send{Args: p.words(value, "send"), To: p.optional(m, "to"), Expect: p.optional(m, "expect")}
	if send.To == "" {
		p.fail(value, "send needs a node: add a line such as \"to: key:foo\"")
	}
	if client := m.value("client"); client != nil {
		send.Client = p.text(client, "client")
		p.clients = append(p.clients, send.Client)
	}
	send.Lines, send.As = p.optional(m, "lines"), p.as(m, replySort)
	return send
}

func (p *parser) receive(value *yaml.Node, m mapping) Deed {
	client := p.text(value, "receive")
	if !slices.Contains(p.clients, client) {
		p.fail(value, "no earlier send has \"client: %s\"", client)
	}
	return Receive{Client: client, Expect: p.optional(m, "expect"), As: p.as(m, replySort)}
}

func (p *parser) wait(value *yaml.Node, m mapping) Deed {
	const ready = "ready"
	if what := p.text(value, "wait"); what == ready || strings.ContainsAny(what, " $=<>") {
		p.allow(m, "a wait for anything but an event", "wait", "quiet", "hidden", "speed", "timeout", "view", "select")
		if what == ready {
			return WaitReady{}
		}
		return WaitUntil{p.condition(value, "wait")}
	}
	known := append([]string{ready}, asStrings(event.Kinds())...)
	wait := WaitEvent{Kind: event.Kind(p.choice(value, "event", known)), Node: p.optional(m, "node"), Peer: p.optional(m, "peer")}
	if rule := m.value("rule"); rule != nil {
		if wait.Kind.Rules() == nil {
			p.fail(rule, "%s events have no rule: leave it out", wait.Kind)
		}
		wait.Rule = event.Rule(p.choice(rule, string(wait.Kind)+" rule", asStrings(wait.Kind.Rules())))
	}
	wait.As = p.as(m, eventSort)
	return wait
}

func (p *parser) sleep(value *yaml.Node, _ mapping) Deed { return Sleep{p.duration(value, "sleep")} }

func (p *parser) check(value *yaml.Node, m mapping) Deed {
	return Check{Condition: p.condition(value, "check"), Means: p.optional(m, "means")}
}

func (p *parser) let(value *yaml.Node, _ mapping) Deed {
	var let Let
	for _, e := range p.mapping(value, "let") {
		node := p.template(e.value, p.text(e.value, e.name))
		let.Bindings = append(let.Bindings, Binding{p.declare(e.key, e.name, nodeSort), node})
	}
	return let
}

// optional returns the template under a key, or an empty one.
func (p *parser) optional(m mapping, key string) Template {
	if value := m.value(key); value != nil {
		return p.template(value, p.text(value, key))
	}
	return ""
}

// words splits before any name is filled in, so that a value with spaces stays one word.
func (p *parser) words(n *yaml.Node, what string) (templates []Template) {
	words, err := input.Split(p.text(n, what))
	if err != nil {
		p.fail(n, "%v", err)
	} else if len(words) == 0 {
		p.fail(n, "%s has no value", what)
	}
	for _, word := range words {
		templates = append(templates, p.template(n, word))
	}
	return templates
}

// as declares the name that a step gives its result, if it gives one.
func (p *parser) as(m mapping, s sort) string {
	if value := m.value("as"); value != nil {
		return p.declare(value, p.text(value, "as"), s)
	}
	return ""
}
