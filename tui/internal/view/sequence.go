package view

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// sequenceView has a lane for each node, with decisions on them and frames between
// them. Its cursor is the moment itself, so moving it takes every view along.
type sequenceView struct{ basic }

const (
	// gutter is the width of the pointer and the time.
	gutter                 = 9
	narrowLane, wideLane   = 6, 12
	leastText, usualText   = 26, 33
	sentenceText, headRows = 64, 2
	captionRows            = 3
)

func (v *sequenceView) Keys() []Binding {
	return append(slices.Insert(opening("open", opensFrame, v.open), 0, Arrows("step", v.Move)),
		v.search.Key(v.host, "Words to look for, such as 30001, vote, auth-ack or lost."))
}

func (v *sequenceView) Move(by int) { v.host.Travel(by, v.matches) }

func (v *sequenceView) matches(step *model.Step) bool {
	if v.search.Words == "" {
		return true
	}
	texts := []string{explain.Step(step), fmt.Sprint(step.Nodes, step.Recipients(false))}
	if e := step.Event; e != nil {
		texts = append(texts, e.Text, string(e.Kind), string(e.Rule))
	}
	if step.Frames != nil {
		texts = append(texts, step.Frames[0].Type, explain.Says(step.Frames[0]))
	}
	if step.Recipients(true) != nil {
		texts = append(texts, "lost")
	}
	return v.search.Words.Match(texts...)
}

// listed returns the last steps that match the search, and the one under the cursor, or nil.
func (v *sequenceView) listed(s panel.Scene, most int) (steps []*model.Step, cursor *model.Step) {
	for _, step := range slices.Backward(s.Sequence.Steps) {
		if len(steps) < most && v.matches(step) {
			steps = append(steps, step)
		}
	}
	slices.Reverse(steps)
	if slices.Contains(steps, s.Sequence.Latest) {
		return steps, s.Sequence.Latest
	} else if steps != nil {
		return steps, steps[len(steps)-1]
	}
	return nil, nil
}

func (v *sequenceView) open() {
	switch _, step := v.listed(v.host.Scene(), v.host.Room().Height); {
	case step == nil:
	case step.Frames != nil:
		v.host.Open(&framePage{copies: slices.Clone(step.Frames)})
	default:
		v.host.Open(rulePage{*step.Event})
	}
}

// rulePage explains a decision that sent no frame.
type rulePage struct{ event event.Event }

func (p rulePage) Keys() []Binding { return nil }

func (p rulePage) Text(s panel.Scene, width int) screen.Block {
	return rule(s, p.event, min(width, ink.ProseWidth))
}

func (v *sequenceView) Draw(s panel.Scene, size screen.Size) screen.Block {
	caption := captionRows
	if size.Height < 4*captionRows {
		caption = 0
	}
	steps, cursor := v.listed(s, max(size.Height-headRows-caption, 1))
	chapter := s.Sequence.SinceAction(1)
	c := chart{Scene: s, width: size.Width, lanes: model.Lanes(s.Cluster, slices.Concat(chapter, steps), max((size.Width-gutter-leastText)/narrowLane, 2))}
	c.lane = min(max((size.Width-gutter-usualText)/len(c.lanes), narrowLane), wideLane)
	if spare := size.Width - gutter - sentenceText; spare >= len(c.lanes)*narrowLane {
		c.lane = min(spare/len(c.lanes), wideLane)
	}
	rows := c.head(v.search.Title(""))
	for _, step := range steps {
		rows = append(rows, c.row(step, step == cursor))
	}
	if cursor == nil {
		return append(rows, ink.Muted.Text(" Nothing but heartbeats with no news."))
	} else if caption == 0 {
		return rows
	}
	return screen.Stack(rows.Fill(size.Height-caption), screen.Block{nil}, c.caption(cursor).Abridge(caption-1, size.Width))
}

// chart draws steps on lanes.
type chart struct {
	panel.Scene
	lanes []int
	// lane is the width of one, and width that of a whole row.
	lane, width int
}

// centre is how far into its width a lane's line is: under the middle of a port.
const centre = 2

func (c chart) head(note string) screen.Block {
	names, roles := screen.Space(gutter), screen.Space(gutter)
	for _, port := range c.lanes {
		name, role := c.Name(port), ink.Muted.Text("gone")
		if m, present := c.Cluster.Member(port); port == model.Others {
			name, role = ink.Muted.Text("rest"), nil
		} else if mark, _ := panel.Condition(m); present {
			if role = screen.Join(mark, ink.Muted.Text(string(m.Role))); c.lane <= role.Width() {
				role = screen.Join(mark, ink.Muted.Textf("%.4s", m.Role))
			}
		}
		if port == c.Selected {
			name = c.Label(port, nil)[1:]
		}
		names, roles = screen.Join(names, name.Fit(c.lane)), screen.Join(roles, role.Fit(c.lane))
	}
	return screen.Block{screen.Join(names, ink.Strong.Text(strings.TrimSpace(note))), roles}
}

func (c chart) row(step *model.Step, atCursor bool) screen.Line {
	pointer, when := screen.Space(1), ink.Muted.Text(panel.Elapsed(step.Elapsed))
	if atCursor {
		pointer = ink.Accent.Text("▸")
	}
	if step.IsAction() {
		title := screen.Join(pointer, ink.Accent.Text("» "), c.Prose(ink.Strong, step.Event.Text), screen.Space(1))
		return screen.Join(title, ink.Muted.Repeat("╌", c.width-title.Width()))
	}
	var text screen.Line
	if step.Frames != nil {
		text = screen.Join(frameName(step.Frames[0].Type), screen.Space(1))
	}
	if lost := step.Recipients(true); lost != nil && len(lost) == len(step.Frames) {
		text = screen.Join(ink.Alarm.Text("lost "), text)
	}
	words, style := explain.Step(step), ink.Plain
	if step.Event != nil {
		if _, style = panel.MarkOf(*step.Event); c.width-gutter-c.lane*len(c.lanes) >= sentenceText {
			words = explain.Predicate(step.Event)
		}
	}
	if text = screen.Join(text, c.Prose(style, words)); atCursor {
		text = text.Bold()
	}
	return screen.Join(pointer, when.Right(gutter-2), screen.Space(1), screen.Join(c.cells(step)...), text)
}

// cells returns a step's part of the lanes, a cell at a time.
func (c chart) cells(step *model.Step) []screen.Line {
	cells := slices.Repeat([]screen.Line{screen.Space(1)}, c.lane*len(c.lanes))
	x := func(port int) int { return model.LaneOf(c.lanes, port)*c.lane + centre }
	for _, port := range c.lanes {
		if cells[x(port)] = ink.Muted.Text("│"); step.Away[port] {
			cells[x(port)] = ink.Muted.Text("┊")
		}
	}
	mark := ink.Plain.Text("●")
	if step.Frames != nil {
		style, from := panel.FrameStyle(step.Frames[0].Type), x(step.Nodes[0])
		mark = style.Text("●")
		for _, f := range step.Frames {
			for at := min(from, x(f.To)) + 1; at < max(from, x(f.To)); at++ {
				cells[at] = style.Text("─")
			}
		}
		for _, f := range step.Frames {
			head, before := style.Text("►"), -1
			if x(f.To) < from {
				head, before = style.Text("◄"), 1
			}
			if f.Lost() {
				head = ink.Alarm.Text("✗")
			}
			cells[x(f.To)+before], cells[x(f.To)] = head, ink.Muted.Text("│")
		}
	}
	if step.Event != nil {
		mark, _ = panel.MarkOf(*step.Event)
	}
	for _, port := range step.Nodes {
		cells[x(port)] = mark
	}
	return cells
}

// caption says the whole of a step.
func (c chart) caption(step *model.Step) screen.Block {
	var parts []screen.Line
	if e := step.Event; e != nil && len(step.Nodes) > 1 {
		parts = append(parts, c.Prose(ink.Plain, fmt.Sprintf("%s. So too %s.", e.Text, ink.PortList(step.Nodes[1:]))))
	} else if e != nil {
		parts = append(parts, c.Prose(ink.Plain, e.Text+"."))
	}
	if step.Frames != nil {
		f := step.Frames[0]
		to := "a stranger"
		if f.To != 0 {
			to = ink.PortList(step.Recipients(false))
		}
		sent := fmt.Sprintf(" to %s: “%s”.", to, explain.Says(f))
		if step.Event == nil {
			sent = " from " + strconv.Itoa(f.From) + sent
		}
		parts = append(parts, screen.Join(frameName(f.Type), c.Prose(ink.Muted, sent)))
	}
	if lost := step.Recipients(true); lost != nil {
		parts = slices.Insert(parts, len(parts)-1, ink.Alarm.Textf("Lost on the way to %s:", ink.PortList(lost)))
	}
	return screen.JoinWith(screen.Space(1), parts...).Hang(screen.Space(1), c.width)
}
