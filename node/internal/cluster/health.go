package cluster

import (
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
)

// A primary that has been away may have been replaced. It waits to hear of
// that before it takes writes: after it starts, and after it rejoins the majority.
const (
	startupDelay   = 2 * time.Second
	minRejoinDelay = 500 * time.Millisecond
	maxRejoinDelay = 5 * time.Second
)

// health is cluster_state.
type health struct {
	ok         bool
	inMinority bool
	// writableAt is the end of the start-up delay or of the rejoin delay.
	writableAt instant
	// startedUpAt is the end of the start-up delay alone.
	startedUpAt instant
	// reason is the rule that last decided ok.
	reason event.Rule
}

// OK reports whether cluster_state is ok.
func (s *State) OK() bool { return s.health.ok }

// startingUp reports whether this primary still waits to hear if it was replaced while it was down.
func (s *State) startingUp() bool { return !s.health.ok && s.now < s.health.startedUpAt }

// checkHealth decides whether this node serves clients.
func (s *State) checkHealth() {
	h, c := &s.health, s.Census()
	inMinority := c.Voters > 0 && c.Reachable < majority(c.Voters)
	if h.inMinority && !inMinority {
		delay := min(max(s.settings.NodeTimeout, minRejoinDelay), maxRejoinDelay)
		h.writableAt = max(h.writableAt, s.now.add(delay))
	}
	h.inMinority = inMinority

	switch unserved := slot.Count - c.Assigned + c.Failed; {
	case inMinority:
		s.setHealth(event.Minority, "it reaches only %d of %d primaries", c.Reachable, c.Voters)
	case c.Voters == 0 || unserved > 0 && s.settings.RequireFullCoverage:
		s.setHealth(event.Uncovered, "%s no working primary", slotsThat(unserved, "has", "have"))
	case h.ok || s.myself.IsPrimary() && !s.reached(s.paced(h.writableAt)):
	default:
		s.setHealth(event.Healthy, "it reaches %d of %d primaries, and %s served",
			c.Reachable, c.Voters, slotsThat(slot.Count-unserved, "is", "are"))
	}
}

// slotsThat counts slots, with the verb that agrees with them.
func slotsThat(n int, one, many string) string {
	if n == 1 {
		return "1 slot " + one
	}
	return fmt.Sprint(n, " slots ", many)
}

func (s *State) setHealth(rule event.Rule, reason string, counts ...any) {
	ok := rule == event.Healthy
	if rule != s.health.reason {
		s.logHealth(rule)
		s.health.reason = rule
	}
	if ok == s.health.ok {
		return
	}
	s.health.ok, s.batch.ViewChanged = ok, true
	s.emit(event.Event{Kind: event.StateChanged, Rule: rule},
		"says cluster_state:%s: %s", s.ClusterState(), fmt.Sprintf(reason, counts...))
}

// ClusterState returns "ok" or "fail".
func (s *State) ClusterState() string {
	if s.health.ok {
		return "ok"
	}
	return "fail"
}
