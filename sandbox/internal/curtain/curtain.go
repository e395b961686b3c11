// Package curtain keeps a puzzle's secret. While the curtain is down, watchers
// see the cluster as it last was. Once it is up they see the symptoms, but not
// the sandbox's own account of their cause.
package curtain

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Scene is what watchers can see of one moment.
type Scene struct {
	Status status.Status
	Views  map[int][]node.Belief
}

// Curtain is safe for concurrent use. The zero value hides and forbids nothing.
type Curtain struct {
	mu sync.Mutex
	// still is nil unless the curtain is down.
	still *Scene
	// secret lasts from the first Lower until Reveal.
	secret bool
	// hiddenFaults are the texts of those that were made behind the curtain.
	hiddenFaults []string
	forbidden    []string
}

// Lower keeps a scene before the watchers, unless it has one already.
func (c *Curtain) Lower(last Scene) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.secret = true; c.still == nil {
		c.still = &last
	}
}

// Raise shows the present again, less those of its faults that are new.
func (c *Curtain) Raise(inForce []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.still == nil {
		return
	}
	for _, text := range inForce {
		if !slices.ContainsFunc(c.still.Status.Faults, func(f status.Fault) bool { return f.Text == text }) {
			c.hiddenFaults = append(c.hiddenFaults, text)
		}
	}
	c.still = nil
}

// Reveal gives up the secret.
func (c *Curtain) Reveal() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.still, c.secret, c.hiddenFaults = nil, false, nil
}

// Status returns what watchers may see of a status that is the caller's to change.
func (c *Curtain) Status(s status.Status) status.Status {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.still != nil {
		return c.still.Status
	} else if !c.secret {
		return s
	}
	inForce := len(s.Faults)
	s.Faults = slices.DeleteFunc(s.Faults, func(f status.Fault) bool { return slices.Contains(c.hiddenFaults, f.Text) })
	s.Problems, s.Reshard, s.Migrations, s.Injections = nil, nil, nil, nil
	if !s.Ready {
		s.NotReady = "finding out why is your task"
	}
	for i := range s.Nodes {
		if s.Nodes[i].Cause = ""; len(s.Faults) < inForce {
			s.Nodes[i].CutFrom = nil
		}
	}
	return s
}

// Views returns what watchers may see of the nodes' beliefs.
func (c *Curtain) Views(present map[int][]node.Belief) map[int][]node.Belief {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.still != nil {
		return c.still.Views
	}
	return present
}

// Faults returns those of the faults' texts that are no secret.
func (c *Curtain) Faults(inForce []string) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(inForce, func(text string) bool { return slices.Contains(c.hiddenFaults, text) })
}

// Forbid replaces the list of actions that Admit refuses.
func (c *Curtain) Forbid(actions []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.forbidden = slices.Clone(actions)
}

// Admit returns why an action may not be run, or nil.
func (c *Curtain) Admit(action string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case slices.Contains(c.forbidden, action):
		return fmt.Errorf("this task forbids %s: send the nodes the commands that you would use on a real cluster", action)
	case c.secret && action == "wait":
		return errors.New("wait says what is wrong, and finding that out is your task")
	}
	return nil
}
