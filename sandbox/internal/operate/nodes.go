package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Kill crashes nodes.
func (o *Operator) Kill(_ context.Context, to report.Audience, names ...string) error {
	if len(names) == 0 {
		return failure.Usagef("name a node to kill, such as key:foo")
	}
	t := task{o, to}
	ports, err := o.Fleet.Resolve(names...)
	if err != nil {
		return err
	}
	ports = t.begin("kill", ports, status.Running, status.Paused)
	o.Fleet.Kill(ports)
	t.announce(ports, "is down")
	return nil
}

// Pause freezes nodes.
func (o *Operator) Pause(_ context.Context, to report.Audience, names ...string) error {
	if len(names) == 0 {
		return failure.Usagef("name a node to pause, such as key:foo")
	}
	return task{o, to}.setPaused("pause", names, status.Running, status.Paused)
}

// Resume thaws nodes: all that are paused, if none is named.
func (o *Operator) Resume(_ context.Context, to report.Audience, names ...string) error {
	return task{o, to}.setPaused("resume", names, status.Paused, status.Running)
}

func (t task) setPaused(verb string, names []string, from, into status.State) error {
	ports, err := t.resolveOr(names, from)
	if err != nil {
		return err
	}
	for _, port := range ports {
		if n := t.Fleet.Look(port); n.State == status.Down {
			return n.Unavailable()
		}
	}
	ports = t.begin(verb, ports, from)
	for _, port := range ports {
		t.Fleet.SetPaused(port, into == status.Paused)
	}
	t.announce(ports, "is "+string(into))
	return nil
}

// Restart shuts nodes down cleanly and starts them again: all of them, if none is named.
// They come back as another version, unless that is empty.
func (o *Operator) Restart(ctx context.Context, to report.Audience, version string, names ...string) error {
	t := task{o, to}
	ports, err := o.Fleet.Resolve(names...)
	if err != nil {
		return err
	}
	if len(names) == 0 {
		ports = survey.Ports(o.Fleet.Survey().Nodes)
	}
	var flags []string
	launch, outcome := o.Fleet.Launch, "has restarted"
	if version != "" {
		if err := together.Each(ports, func(port int) error { return o.Fleet.CheckVersion(port, version) }); err != nil {
			return err
		}
		launch = func(ports []int) error { return o.Fleet.LaunchAs(ports, version) }
		flags, outcome = []string{"--as", version}, outcome+" as "+version
	}
	finish := t.readyAgain()
	t.record("restart", ports, flags...)
	stopErr := o.wait.Throughout(ctx, to, errors.New("the nodes let their replicas catch up, and save, before they go"), func(ctx context.Context) error {
		return together.Each(ports, func(port int) error { return o.Fleet.ShutDown(ctx, to, port) })
	})
	// One that would not stop is no reason to leave the others down.
	if err := cmp.Or(o.WhileLoading(ctx, to, func() error { return launch(ports) }), stopErr); err != nil {
		return err
	}
	return finish(ctx, outcomes(ports, outcome)...)
}

func (t task) launch(ctx context.Context, ports []int) error {
	return t.WhileLoading(ctx, t.to, func() error { return t.Fleet.Launch(ports) })
}

// WhileLoading runs a start of nodes, and says so if it takes a while.
func (o *Operator) WhileLoading(ctx context.Context, to report.Audience, start func() error) error {
	return o.wait.Throughout(ctx, to, errors.New("the nodes are loading their files"), func(context.Context) error { return start() })
}

// resolveOr returns the nodes that are named, or else all that are in a state.
func (t task) resolveOr(names []string, state status.State) ([]int, error) {
	ports, err := t.Fleet.Resolve(names...)
	if err == nil && len(names) == 0 {
		if ports = survey.Ports(t.Fleet.Survey().In(state)); len(ports) == 0 {
			t.to.Say("no node is %s", state)
		}
	}
	return ports, err
}

// begin journals a verb on those of the nodes that are in a state that it
// applies to, and returns them. The others have its effect already.
func (t task) begin(verb string, ports []int, appliesTo ...status.State) (targets []int) {
	for _, port := range ports {
		if state := t.Fleet.Look(port).State; slices.Contains(appliesTo, state) {
			targets = append(targets, port)
		} else {
			t.to.Say("%d is already %s", port, state)
		}
	}
	t.record(verb, targets)
	return targets
}

func (t task) record(verb string, targets []int, flags ...string) {
	action := record.Action{Line: slices.Concat([]string{verb}, words.Each(targets), flags)}
	if len(targets) == 1 {
		action.Node = targets[0]
	}
	if len(targets) > 0 {
		t.History.Act(action)
	}
}

func (t task) announce(ports []int, outcome string) {
	for _, line := range outcomes(ports, outcome) {
		t.to.Say("%s", line)
	}
}

func outcomes(ports []int, outcome string) (lines []string) {
	for _, port := range ports {
		lines = append(lines, fmt.Sprint(port, " ", outcome))
	}
	return lines
}
