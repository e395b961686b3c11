package panel

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Situation says what is going on now, a line for each thing, the most urgent first.
func (s Scene) Situation(width int) (lines screen.Block) {
	add := func(style screen.Style, topic string, text screen.Line) {
		lines = append(lines, screen.Join(style.Textf(" %-9s ", topic).Bold(), text).Cut(width))
	}
	c := s.Cluster
	if !c.Formed {
		add(ink.Warn, "Unformed", ink.Plain.Text("The nodes do not know each other yet. :create forms a cluster."))
	}
	var failovers screen.Block
	for _, m := range c.Members {
		if line := s.FailoverStage(m); line != nil {
			failovers = append(failovers, line)
		}
	}
	const mostFailovers = 3
	for i, line := range failovers.Head(mostFailovers) {
		if i == mostFailovers-1 && len(failovers) > mostFailovers {
			line = ink.Plain.Textf("and %s", input.Plural(len(failovers)-i, "more shard"))
		}
		add(ink.Warn, "Failover", line)
	}
	for _, m := range c.Members {
		if m.Role == node.Replica && m.Lag > 0 && slices.Contains(m.CutFrom, m.Primary()) && !m.Isolated {
			add(ink.Bad, "At risk", s.Prose(ink.Plain, fmt.Sprintf("%d took %s bytes of writes that %d cannot get", m.Primary(), ink.Count(m.Lag), m.Port)))
		}
		if m.Tied {
			add(ink.Bad, "Tie", s.Prose(ink.Plain, fmt.Sprintf("%d and %d claim the same slots in the same epoch", m.Port, m.ReplacedBy)))
		} else if m.ReplacedBy != 0 && len(m.Slots) > 0 && m.State == sandbox.Running {
			add(ink.Bad, "Stale", s.Prose(ink.Plain, fmt.Sprintf("%d has not heard that %d has its slots in a newer epoch", m.Port, m.ReplacedBy)))
		}
	}
	if r := c.Reshard; r != nil {
		add(ink.Warn, "Reshard", s.reshardProgress(r))
	}
	for _, line := range s.migrations() {
		add(ink.Warn, "Migration", line)
	}
	for _, f := range c.Faults {
		add(ink.Bad, "Fault", s.Prose(ink.Plain, f.Text))
	}
	if lines == nil && !c.Ready {
		add(ink.Warn, "Not ready", s.Prose(ink.Plain, c.NotReady))
	}
	if l := c.Load; l != nil {
		add(ink.Good, "Traffic", loadCounts(l))
	}
	if skipped := time.Duration(c.Clock.SkippedMillis) * time.Millisecond; skipped > 0 {
		add(ink.Warn, "Key time", ink.Plain.Textf("is %v ahead", skipped))
	}
	return lines
}

// FailoverStage says how far the replacement of a primary has come, or returns nil if none is due.
func (s Scene) FailoverStage(m model.Member) screen.Line {
	c := s.Cluster
	if !slices.Contains(c.Voters, m.Port) {
		return nil
	}
	var candidate *model.Member
	replicas, informed := 0, false
	for i, r := range c.Members {
		if r.Port == m.Port || r.Primary() != m.Port || r.State != sandbox.Running {
			continue
		}
		replicas++
		informed = informed || slices.Contains(m.FailBy, r.Port)
		if r.Election != nil && (candidate == nil || r.Election.StartsAt.Before(candidate.Election.StartsAt)) {
			candidate = &c.Members[i]
		}
	}
	say := func(format string, args ...any) screen.Line { return s.Prose(ink.Plain, fmt.Sprintf(format, args...)) }
	switch accusers := len(c.Accusers(m)); {
	case candidate != nil && candidate.Election.Epoch == 0:
		return say("%d (rank %d) will ask for votes to replace %d in %s",
			candidate.Port, candidate.Election.Rank, m.Port, ink.Seconds(candidate.Election.StartsAt.Sub(c.Clock.Now)))
	case candidate != nil:
		e := candidate.Election
		return screen.Join(say("%d stands for %d's slots in epoch %d. Votes: ", candidate.Port, m.Port, e.Epoch), tally(len(e.Voters), e.Quorum))
	case m.Failed && !m.Silent():
		return say("%d answers again, but stays FAIL for a while", m.Port)
	case m.Failed && replicas == 0:
		return say("%d is FAIL, and has no running replica to replace it", m.Port)
	case m.Failed && !informed:
		return say("%d is FAIL, but no replica of it has heard that yet", m.Port)
	case m.Failed:
		return say("%d is FAIL, and no replica is standing now: see 2 Election", m.Port)
	case m.Suspected && accusers > 0:
		return screen.Join(say("%d is suspected. Primaries for FAIL: ", m.Port), tally(accusers, c.Majority()))
	case m.Silent():
		return say("%d is silent. The others give it the node timeout, %v", m.Port, time.Duration(c.NodeTimeoutMillis)*time.Millisecond)
	}
	return nil
}

func tally(got, needed int) screen.Line {
	return screen.Join(ink.Meter(got, needed, 8, ink.Good), ink.Plain.Textf(" %d, needs %d", got, needed))
}

func (s Scene) reshardProgress(r *sandbox.ReshardStatus) screen.Line {
	total := ink.SlotCount(r.Slots)
	if r.Held {
		state := "held half-way"
		if r.Atomic && len(s.Cluster.Migrations) == 0 {
			state = "yet to move"
		} else if r.Atomic {
			state = "held on the way"
		}
		return s.Prose(ink.Plain, fmt.Sprintf("%s %s to %s. :reshard --finish or --abort", input.Plural(total-r.SlotsMoved, "slot"), state, ink.PortList(r.To)))
	}
	return screen.Join(ink.Meter(r.SlotsMoved*12/max(total, 1), 12, 12, ink.Warn),
		s.Prose(ink.Plain, fmt.Sprintf(" %d of %s, %s to %s from %s", r.SlotsMoved, input.Plural(total, "slot"), input.Plural(r.KeysMoved, "key"), ink.PortList(r.To), ink.PortList(r.From))))
}

// migrations says how far the first few atomic migrations have got.
func (s Scene) migrations() (lines screen.Block) {
	const most = 3
	for i, m := range s.Cluster.Migrations {
		if left := len(s.Cluster.Migrations) - i; i == most-1 && left > 1 {
			return append(lines, ink.Plain.Textf("and %d more", left))
		}
		stage := string(m.Stage)
		if m.Held {
			stage += ", held"
		}
		lines = append(lines, s.Prose(ink.Plain, fmt.Sprintf("%s from %d to %d: %s; %s copied",
			ink.SlotsIn(m.Slots, 12), m.From, m.To, stage, input.Plural(m.KeysCopied, "key"))))
	}
	return lines
}

func loadCounts(l *sandbox.LoadStats) screen.Line {
	figure := func(n int64, what string, ifAny screen.Style) screen.Line {
		if n == 0 {
			ifAny = ink.Muted
		}
		return ifAny.Textf("%s %s", ink.Count(n), what)
	}
	return screen.JoinWith(ink.Muted.Text(", "), figure(l.Writes, "writes", ink.Plain), figure(l.ReadErrors+l.WriteErrors, "errors", ink.Warn),
		figure(l.Lost, "lost", ink.Alarm), figure(l.Unacknowledged, "unacknowledged", ink.Warn))
}
