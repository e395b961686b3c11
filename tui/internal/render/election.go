package render

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

func (s Scene) electionView(size screen.Size) screen.Block {
	text := page(s.electionText(size), s.Scroll, size.Height)
	left := contestWidth(size.Width)
	const worthShowing = 12
	if rest := (screen.Size{Width: left, Height: size.Height - len(text) - 2}); rest.Height >= worthShowing {
		text = screen.Stack(text, blank, screen.Block{heading(plain.Text("Cluster"), left)}, s.clusterView(rest))
	}
	if size.Width < wide {
		return text
	}
	right := screen.Size{Width: size.Width - left - divider.Width(), Height: size.Height}
	side := screen.Stack(s.contestList(screen.Size{Width: right.Width, Height: size.Height / 4}), blank)
	for _, kind := range []event.Kind{event.ElectionScheduled, event.VoteGranted, event.Promoted} {
		why := explain.Event(kind, "")
		rule := screen.Block{heading(plain.Text(why.Title), right.Width)}
		for _, paragraph := range why.Paragraphs {
			rule = screen.Stack(rule, plain.Text(paragraph).Wrap(right.Width), blank)
		}
		if len(side)+len(rule)-1 <= size.Height {
			side = screen.Stack(side, rule)
		}
	}
	return screen.Beside(text.Fill(size.Height), left, divider, side)
}

// electionText does without its blank rows if it does not fit.
func (s Scene) electionText(size screen.Size) screen.Block {
	text := s.contestText(size.Width)
	if len(text) > size.Height {
		return slices.DeleteFunc(text, func(row screen.Line) bool { return row == nil })
	}
	return text
}

func contestWidth(viewWidth int) int {
	if viewWidth < wide {
		return viewWidth
	}
	return viewWidth * 11 / 20
}

func (s Scene) shownContest() (c *model.Contest, index int) {
	all := s.Elections.Contests
	if index = slices.Index(all, s.Contest); index < 0 || s.View != ElectionView {
		index = len(all) - 1
	}
	if index < 0 {
		return nil, 0
	}
	return all[index], index
}

// contestText tells one election from its cause to its end.
func (s Scene) contestText(viewWidth int) screen.Block {
	width := contestWidth(viewWidth)
	c, index := s.shownContest()
	var rows screen.Block
	if s.View == ElectionView && s.Contest == nil {
		for _, m := range s.Cluster.Members {
			if stage := s.failoverStage(m); stage != nil && s.Elections.Open(m.Port) == nil && len(rows) < 3 {
				rows = append(rows, screen.Join(warn.Text(" Now  ").Bold(), stage))
			}
		}
	}
	if c == nil {
		return screen.Stack(rows, s.primer(width))
	}
	title := fmt.Sprintf("Election to replace %d", c.Primary)
	if total := len(s.Elections.Contests); total > 1 {
		title += fmt.Sprintf(" (%d of %d)", index+1, total)
	}
	rows = append(rows, heading(s.prose(plain, title), width), stages(c))
	if c.Cause.Seq != 0 {
		rows = append(rows, s.eventRows(c.Cause, c.Cause.Text, width)...)
	}
	if len(c.Bids) > 0 {
		rows = append(rows, nil, muted.Textf(" %-10s%4s%9s  %-21s%5s  %s", "CANDIDATE", "RANK", "OFFSET", "DELAY", "EPOCH", "VOTES"))
	}
	for _, b := range c.Bids {
		rows = append(rows, s.bidRow(c, b))
	}
	rows = screen.Stack(rows, blank, s.verdict(c, width))
	for _, b := range slices.Backward(c.Bids) {
		if ballots := s.ballots(c, b, width); ballots != nil {
			rows = screen.Stack(rows, blank, ballots)
		}
	}
	return rows
}

func (s Scene) eventRows(e event.Event, text string, width int) screen.Block {
	mark, style := markOf(e)
	return s.prose(style, text).Hang(screen.Join(screen.Space(1), mark, screen.Space(1)), width)
}

func (s Scene) primer(width int) screen.Block {
	rows := screen.Block{heading(plain.Text("No election yet"), width)}
	for i, step := range []string{
		"A primary goes silent. After the node timeout the others suspect it (PFAIL).",
		"Once most primaries suspect it, it is marked FAIL.",
		"Its replicas wait their turn. The one with the most data waits least.",
		"A replica opens a new epoch and asks the primaries for their votes.",
		"With a majority it takes the slots, and its newer epoch beats the old claim.",
	} {
		rows = append(rows, plain.Text(step).Hang(muted.Textf("%d ", i+1), width)...)
	}
	return screen.Stack(rows, blank, muted.Text("Select a primary and press x to see one. Press - first to slow the clock.").Wrap(width))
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
			parts[i] = good.Text("✓ " + name)
		case i == reached && c.End == nil:
			parts[i] = accent.Text("◆ " + name)
		default:
			parts[i] = muted.Text("○ " + name)
		}
	}
	return screen.Join(screen.Space(1), screen.JoinWith(muted.Text(" ── "), parts...))
}

func (s Scene) bidRow(c *model.Contest, b *model.Bid) screen.Line {
	var rank, offset, epoch string
	if b.Seen != nil && !c.Manual {
		rank, offset = strconv.Itoa(b.Seen.Rank), strconv.FormatInt(b.Offset, 10)
	}
	if b.Started.Seq != 0 {
		epoch = count(b.Started.Epoch)
	}
	return screen.Join(s.label(b.Node, nil).Fit(11), plain.Textf("%4s%9s  ", rank, offset),
		s.bidDelay(c, b).Fit(21), plain.Textf("%5s  ", epoch), s.bidVotes(c, b)).On(screen.Target{Node: b.Node})
}

func (s Scene) bidDelay(c *model.Contest, b *model.Bid) screen.Line {
	const cells = 8
	delay, known := b.Delay()
	switch {
	case c.Manual:
		return muted.Text("none: it was chosen")
	case !known:
		return nil
	case b.Started.Seq != 0:
		return plain.Text("waited " + seconds(delay))
	case !s.standing(c, b):
		return muted.Text("was to wait " + seconds(delay))
	}
	left := b.Seen.StartsAt.Sub(s.Cluster.Clock.Now)
	return screen.Join(meter(int((delay-left)*cells/max(delay, 1)), cells, cells, accent), strong.Textf(" %s left", seconds(left)))
}

// standing reports whether a bid is still alive.
func (s Scene) standing(c *model.Contest, b *model.Bid) bool {
	m, _ := s.Cluster.Member(b.Node)
	return c.End == nil && b.Expired.Seq == 0 && m.Election != nil && m.Election.Epoch == b.Started.Epoch
}

func (s Scene) bidVotes(c *model.Contest, b *model.Bid) screen.Line {
	votes := plain.Text(plural(len(b.Counted()), "vote"))
	if c.Quorum > 0 {
		votes = screen.Join(meter(len(b.Counted()), c.Quorum, 5, good), plain.Textf(" %d, needs %d", len(b.Counted()), c.Quorum))
	}
	switch {
	case b.Won():
		return screen.Join(votes, good.Text(" ★ won").Bold())
	case b.Started.Seq != 0 && s.standing(c, b):
		return votes
	case b.Started.Seq != 0:
		return screen.Join(votes, bad.Text(" ✗ lost"))
	case b.Scheduled.Seq == 0:
		return bad.Text("may not stand")
	case s.standing(c, b):
		return muted.Text("has not asked yet")
	}
	return muted.Text("never asked")
}

func (s Scene) contestList(size screen.Size) screen.Block {
	all := s.Elections.Contests
	shown, index := s.shownContest()
	var rows screen.Block
	for _, c := range all[window(index, len(all), size.Height-1):] {
		pointer, outcome := screen.Space(1), "undecided"
		if c == shown {
			pointer = accent.Text("▸")
		}
		if c.End != nil && c.End.Kind == event.Promoted {
			outcome = fmt.Sprintf("replaced by %d in epoch %d", c.End.Node, c.End.Epoch)
		} else if c.End != nil {
			outcome = "came back"
		}
		rows = append(rows, screen.Join(pointer, s.prose(plain, fmt.Sprintf("%d: %s", c.Primary, outcome))))
	}
	if rows == nil {
		rows = screen.Block{muted.Text(" None yet.")}
	}
	return section("Elections", rows, size)
}
