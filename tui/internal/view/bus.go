package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// busView lists the frames as they pass.
type busView struct {
	basic
	heartbeats, onlySelected bool
	// until is the Seq of the last message to show, which Enter opens, or 0 to follow.
	until uint64
}

func (v *busView) Needs(panel.Scene) model.Focus { return model.Focus{Frames: true} }

func (v *busView) Keys() []Binding {
	return slices.Concat([]Binding{
		Arrows("scroll", v.Move),
		{Keys: Keys("b"), Name: "b", Short: "heartbeats", Long: "show or hide PING and PONG",
			Do: Just(func() { v.heartbeats = !v.heartbeats })},
		{Keys: Keys("o"), Name: "o", Short: "one node", Long: "only the selected node's frames, or all",
			Do: Just(func() { v.onlySelected = !v.onlySelected })},
	}, opening("open", opensFrame, v.open), []Binding{v.search.Key(v.host, "Words to look for, such as 30001, auth-ack or lost.")})
}

func (v *busView) open() {
	if messages := v.shown(v.host.Scene()); len(messages) > 0 {
		v.host.Open(&framePage{copies: []model.Frame{messages[len(messages)-1].Frame}})
	}
}

// shown returns the messages as far as the cursor.
func (v *busView) shown(s panel.Scene) []*model.Message {
	return slices.DeleteFunc(v.messages(s), func(m *model.Message) bool { return v.until != 0 && m.Seq > v.until })
}

// Move follows the bus again once it goes past the end.
func (v *busView) Move(by int) {
	messages := v.messages(v.host.Scene())
	at := len(messages) - 1
	if v.until != 0 {
		at, _ = slices.BinarySearchFunc(messages, v.until, func(m *model.Message, seq uint64) int { return cmp.Compare(m.Seq, seq) })
	}
	if v.until = 0; len(messages) > 0 && at+by < len(messages) {
		v.until = messages[max(at+by, 0)].Seq
	}
}

func (v *busView) Back() bool {
	held := v.until != 0
	v.until = 0
	return v.search.Clear() || held
}

// messages returns those that the switches and the search let through.
func (v *busView) messages(s panel.Scene) []*model.Message {
	port := 0
	if v.onlySelected {
		port = s.Selected
	}
	return slices.DeleteFunc(s.Bus.Messages(v.heartbeats, port), func(m *model.Message) bool {
		return v.search.Words != "" && !v.search.Words.Match(v.messageRow(s, m, true).String(), fmt.Sprint(m.Recipients))
	})
}

func (v *busView) Draw(s panel.Scene, size screen.Size) screen.Block {
	if size.Width < ink.Wide {
		return v.messageList(s, size)
	}
	left := screen.Size{Width: size.Width * 2 / 3, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - ink.Divider.Width(), Height: size.Height}
	var legend screen.Block
	for _, t := range explain.FrameTypes() {
		name := screen.Join(frameName(t.Name).Fit(14), ink.Plain.Textf("%5s  ", ink.Count(s.Bus.Counts[t.Name])))
		legend = append(legend, ink.Muted.Text(t.Purpose).Hang(name, right.Width)...)
	}
	return screen.Beside(v.messageList(s, left).Fill(size.Height), left.Width, ink.Divider, ink.Section("Frames seen", legend, right))
}

func (v *busView) messageList(s panel.Scene, size screen.Size) screen.Block {
	messages := v.shown(s)
	title := v.search.Title("Frames")
	if v.onlySelected {
		title += fmt.Sprintf(" to and from %d", s.Selected)
	}
	if !v.heartbeats {
		title += fmt.Sprintf(" (%s heartbeats hidden)", ink.Count(s.Bus.Counts[frametype.Ping]+s.Bus.Counts[frametype.Pong]))
	} else if s.Bus.Skipped > 0 {
		title += fmt.Sprintf(" (a sample: %s more were sent)", ink.Count(s.Bus.Skipped))
	}
	if v.until != 0 {
		title += ": held, End follows again"
	}
	if len(messages) == 0 && v.search.Words == "" {
		const quiet = "A healthy cluster sends nothing but heartbeats: PING and PONG, which carry slots, epochs and gossip. " +
			"Press b to see them, or x to kill a primary and see the rest."
		return ink.Section(title, screen.Stack(ink.Blank, ink.Muted.Text(quiet).Hang(screen.Space(1), min(size.Width, ink.ProseWidth))), size)
	}
	detailed := size.Width >= 110
	head := fmt.Sprintf(" %-13s%-8s%-9s%-13s%5s  ", "TIME", "FROM", "TO", "TYPE", "EPOCH")
	if detailed {
		head += "CONFIG  BYTES  "
	}
	rows := screen.Block{ink.Muted.Text(head + "SAYS")}
	for _, m := range messages[max(len(messages)-max(size.Height-2, 0), 0):] {
		pointer := screen.Space(1)
		if m == messages[len(messages)-1] {
			pointer = ink.Accent.Text("▸")
		}
		rows = append(rows, screen.Join(pointer, v.messageRow(s, m, detailed)))
	}
	return ink.Section(title, rows, size)
}

func (v *busView) messageRow(s panel.Scene, m *model.Message, detailed bool) screen.Line {
	to, arrow := recipient(s, m.To), ink.Muted.Text(" → ")
	if len(m.Recipients) > 1 {
		to = ink.Plain.Text(input.Plural(len(m.Recipients), "node"))
	}
	says := s.Prose(ink.Plain, explain.Says(m.Frame))
	if times := m.Copies / len(m.Recipients); times > 1 {
		says = screen.Join(says, ink.Muted.Textf(" ×%d", times))
	}
	if m.Lost() {
		arrow, says = ink.Alarm.Text(" ✗ "), screen.Join(ink.Alarm.Text("lost: "), says)
	}
	row := screen.Join(ink.Muted.Text(ink.ClockTime(m.Time, s.Zone, "15:04:05.000 ")), s.Name(m.From).Fit(5), arrow, to.Fit(9),
		frameName(m.Type).Fit(13), ink.Plain.Textf("%5d  ", m.CurrentEpoch))
	if detailed {
		row = screen.Join(row, ink.Muted.Textf("%6d%7d  ", m.ConfigEpoch, m.Bytes))
	}
	return screen.Join(row, says)
}
