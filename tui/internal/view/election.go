package view

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// electionView tells one election, with the rules beside it.
type electionView struct {
	basic
	// contest is the Seq of the election that is shown, or 0 for the newest.
	contest uint64
	scroll  int
}

func (v *electionView) Keys() []Binding {
	return []Binding{
		Arrows("scroll", v.Move),
		{Keys: Keys("{", "}"), Name: "{ }", Short: "earlier, later", Long: "an earlier or a later one",
			Off: len(v.host.Scene().Elections.Contests) < 2, Do: By(1, v.turn)},
		v.search.Key(v.host, "Words to look for, such as 30002, votes or refuses."),
	}
}

func (v *electionView) OnShow() { v.scroll = 0 }

func (v *electionView) Move(by int) {
	room := v.host.Room()
	v.scroll = Step(v.scroll, by, max(len(v.text(v.host.Scene(), room))-room.Height, 0)+1)
}

// turn shows an earlier or later election. At the newest it follows.
func (v *electionView) turn(by int) {
	s := v.host.Scene()
	all, to := s.Elections.Contests, max(v.shown(s)+by, 0)
	if v.contest, v.scroll = 0, 0; to < len(all)-1 {
		v.contest = all[to].Seq
	}
}

// shown returns the index of the election to show, or -1 if there is none.
func (v *electionView) shown(s panel.Scene) int {
	all := s.Elections.Contests
	if at := slices.IndexFunc(all, func(c *model.Contest) bool { return c.Seq == v.contest }); at >= 0 {
		return at
	}
	return len(all) - 1
}

func (v *electionView) Draw(s panel.Scene, size screen.Size) screen.Block {
	text := ink.Page(v.text(s, size), v.scroll, size.Height)
	left := contestWidth(size.Width)
	const worthShowing = 12
	if rest := (screen.Size{Width: left, Height: size.Height - len(text) - 2}); rest.Height >= worthShowing {
		text = screen.Stack(text, ink.Blank, screen.Block{ink.Heading(ink.Plain.Text("Cluster"), left)}, new(clusterView).Draw(s, rest))
	}
	if size.Width < ink.Wide {
		return text
	}
	right := screen.Size{Width: size.Width - left - ink.Divider.Width(), Height: size.Height}
	side := screen.Stack(v.contestList(s, screen.Size{Width: right.Width, Height: size.Height / 4}), ink.Blank)
	for _, kind := range []event.Kind{event.ElectionScheduled, event.VoteGranted, event.Promoted} {
		why := explain.Event(kind, "")
		rule := screen.Block{ink.Heading(ink.Plain.Text(why.Title), right.Width)}
		for _, paragraph := range why.Paragraphs {
			rule = screen.Stack(rule, ink.Plain.Text(paragraph).Wrap(right.Width), ink.Blank)
		}
		if len(side)+len(rule)-1 <= size.Height {
			side = screen.Stack(side, rule)
		}
	}
	return screen.Beside(text.Fill(size.Height), left, ink.Divider, side)
}

// text has the failovers that have not come to an election yet, and then the
// one that is shown. It does without its blank rows if it does not fit.
func (v *electionView) text(s panel.Scene, size screen.Size) (rows screen.Block) {
	const mostPending = 3
	for _, m := range s.Cluster.Members {
		if stage := s.FailoverStage(m); v.contest == 0 && stage != nil && s.Elections.Open(m.Port) == nil && len(rows) < mostPending {
			rows = append(rows, screen.Join(ink.Warn.Text(" Now  ").Bold(), stage))
		}
	}
	if rows = screen.Stack(rows, s.Contest(v.shown(s), contestWidth(size.Width))); v.search.Words != "" {
		rows = screen.Stack(screen.Block{ink.Heading(ink.Plain.Text(v.search.Title("Lines")), contestWidth(size.Width))}, v.search.Rows(rows))
	}
	if len(rows) > size.Height {
		return slices.DeleteFunc(rows, func(row screen.Line) bool { return row == nil })
	}
	return rows
}

func contestWidth(viewWidth int) int {
	if viewWidth < ink.Wide {
		return viewWidth
	}
	return viewWidth * 11 / 20
}

func (v *electionView) contestList(s panel.Scene, size screen.Size) screen.Block {
	all, index := s.Elections.Contests, v.shown(s)
	var rows screen.Block
	for _, c := range all[ink.Window(index, len(all), size.Height-1):] {
		pointer, outcome := screen.Space(1), "undecided"
		if c == all[index] {
			pointer = ink.Accent.Text("▸")
		}
		if c.End != nil && c.End.Kind == event.Promoted {
			outcome = fmt.Sprintf("replaced by %d in epoch %d", c.End.Node, c.End.Epoch)
		} else if c.End != nil {
			outcome = "came back"
		}
		rows = append(rows, screen.Join(pointer, s.Prose(ink.Plain, fmt.Sprintf("%d: %s", c.Primary, outcome))))
	}
	if rows == nil {
		rows = screen.Block{ink.Muted.Text(" None yet.")}
	}
	return ink.Section("Elections", rows, size)
}
