package panel

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Contest tells one election from its cause to its end, or how elections go if
// there has been none. The index is one of Elections.Contests.
func (s Scene) Contest(index, width int) screen.Block {
	all := s.Elections.Contests
	if len(all) == 0 {
		return primer(width)
	}
	c := all[index]
	title := fmt.Sprintf("Election to replace %d", c.Primary)
	if len(all) > 1 {
		title += fmt.Sprintf(" (%d of %d)", index+1, len(all))
	}
	rows := screen.Block{ink.Heading(s.Prose(ink.Plain, title), width), stages(c)}
	if c.Cause.Seq != 0 {
		rows = append(rows, s.eventRows(c.Cause, c.Cause.Text, width)...)
	}
	if len(c.Bids) > 0 {
		rows = append(rows, nil, ink.Muted.Textf(" %-10s%4s%9s  %-21s%5s  %s", "CANDIDATE", "RANK", "OFFSET", "DELAY", "EPOCH", "VOTES"))
	}
	for _, b := range c.Bids {
		rows = append(rows, s.bidRow(c, b))
	}
	rows = screen.Stack(rows, ink.Blank, s.verdict(c, width))
	for _, b := range slices.Backward(c.Bids) {
		if ballots := s.ballots(c, b, width); ballots != nil {
			rows = screen.Stack(rows, ink.Blank, ballots)
		}
	}
	return rows
}

func (s Scene) eventRows(e event.Event, text string, width int) screen.Block {
	mark, style := MarkOf(e)
	return s.Prose(style, text).Hang(screen.Join(screen.Space(1), mark, screen.Space(1)), width)
}

func primer(width int) screen.Block {
	rows := screen.Block{ink.Heading(ink.Plain.Text("No election yet"), width)}
	for i, step := range []string{
		"A primary goes silent. After the node timeout the others suspect it (PFAIL).",
		"Once most primaries suspect it, it is marked FAIL.",
		"Its replicas wait their turn. The one with the most data waits least.",
		"A replica opens a new epoch and asks the primaries for their votes.",
		"With a majority it takes the slots, and its newer epoch beats the old claim.",
	} {
		rows = append(rows, ink.Plain.Text(step).Hang(ink.Muted.Textf("%d ", i+1), width)...)
	}
	return screen.Stack(rows, ink.Blank, ink.Muted.Text("Select a primary and press x to see one. Press - first to slow the clock.").Wrap(width))
}

// stages shows how far a contest has come.
func stages(c *model.Contest) screen.Line {
	names := []string{"PFAIL", "FAIL", "delay", "votes", "promoted"}
	reached := slices.Index(names, "delay")
	switch {
	case c.Manual && len(c.Bids) == 0:
		names = []string{"CLUSTER FAILOVER TAKEOVER", "promoted"}
	case c.Manual:
		names, reached = []string{"CLUSTER FAILOVER", "votes", "promoted"}, 0
	}
	if slices.ContainsFunc(c.Bids, func(b *model.Bid) bool { return b.Started.Seq != 0 && b.Expired.Seq == 0 }) {
		reached++
	}
	if c.End != nil && c.End.Kind == event.Promoted {
		reached = len(names)
	}
	parts := make([]screen.Line, len(names))
	for i, name := range names {
		switch {
		case i < reached:
			parts[i] = ink.Good.Text("✓ " + name)
		case i == reached && c.End == nil:
			parts[i] = ink.Accent.Text("◆ " + name)
		default:
			parts[i] = ink.Muted.Text("○ " + name)
		}
	}
	return screen.Join(screen.Space(1), screen.JoinWith(ink.Muted.Text(" ── "), parts...))
}

func (s Scene) bidRow(c *model.Contest, b *model.Bid) screen.Line {
	var rank, offset, epoch string
	if b.Seen != nil && !c.Manual {
		rank, offset = strconv.Itoa(b.Seen.Rank), strconv.FormatInt(b.Offset, 10)
	}
	if b.Started.Seq != 0 {
		epoch = ink.Count(b.Started.Epoch)
	}
	return screen.Join(s.Label(b.Node, nil).Fit(11), ink.Plain.Textf("%4s%9s  ", rank, offset),
		s.bidDelay(c, b).Fit(21), ink.Plain.Textf("%5s  ", epoch), s.bidVotes(c, b)).On(screen.Target{Node: b.Node})
}

func (s Scene) bidDelay(c *model.Contest, b *model.Bid) screen.Line {
	const cells = 8
	delay, known := b.Delay()
	switch {
	case c.Manual:
		return ink.Muted.Text("none: it was chosen")
	case !known:
		return nil
	case b.Started.Seq != 0:
		return ink.Plain.Text("waited " + ink.Seconds(delay))
	case !s.standing(c, b):
		return ink.Muted.Text("was to wait " + ink.Seconds(delay))
	}
	left := b.Seen.StartsAt.Sub(s.Cluster.Clock.Now)
	return screen.Join(ink.Meter(int((delay-left)*cells/max(delay, 1)), cells, cells, ink.Accent), ink.Strong.Textf(" %s left", ink.Seconds(left)))
}

// standing reports whether a bid is still alive.
func (s Scene) standing(c *model.Contest, b *model.Bid) bool {
	m, _ := s.Cluster.Member(b.Node)
	return c.End == nil && b.Expired.Seq == 0 && m.Election != nil && m.Election.Epoch == b.Started.Epoch
}

func (s Scene) bidVotes(c *model.Contest, b *model.Bid) screen.Line {
	votes := ink.Plain.Text(input.Plural(len(b.Counted()), "vote"))
	if c.Quorum > 0 {
		votes = screen.Join(ink.Meter(len(b.Counted()), c.Quorum, 5, ink.Good), ink.Plain.Textf(" %d, needs %d", len(b.Counted()), c.Quorum))
	}
	switch {
	case b.Won():
		return screen.Join(votes, ink.Good.Text(" ★ won").Bold())
	case b.Started.Seq != 0 && s.standing(c, b):
		return votes
	case b.Started.Seq != 0:
		return screen.Join(votes, ink.Bad.Text(" ✗ lost"))
	case b.Scheduled.Seq == 0:
		return ink.Bad.Text("may not stand")
	case s.standing(c, b):
		return ink.Muted.Text("has not asked yet")
	}
	return ink.Muted.Text("never asked")
}
