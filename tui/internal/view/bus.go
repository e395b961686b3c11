package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	// until is the Seq of the last message to show, or 0 to follow.
	until uint64
}

func (v *busView) Needs(panel.Scene) model.Focus { return model.Focus{Frames: true} }

func (v *busView) Keys() []Binding {
	return []Binding{
		Arrows("scroll", v.Move),
		{Keys: Keys("b"), Name: "b", Short: "heartbeats", Long: "show or hide PING and PONG",
			Do: Just(func() { v.heartbeats = !v.heartbeats })},
		{Keys: Keys("o"), Name: "o", Short: "one node", Long: "only the selected node's frames, or all",
			Do: Just(func() { v.onlySelected = !v.onlySelected })},
	}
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
	return held
}

// messages returns those that the switches let through.
func (v *busView) messages(s panel.Scene) []*model.Message {
	if v.onlySelected {
		return s.Bus.Messages(v.heartbeats, s.Selected)
	}
	return s.Bus.Messages(v.heartbeats, 0)
}

func (v *busView) Draw(s panel.Scene, size screen.Size) screen.Block {
	if size.Width < ink.Wide {
		return v.messageList(s, size)
	}
	left := screen.Size{Width: size.Width * 2 / 3, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - ink.Divider.Width(), Height: size.Height}
	var legend screen.Block
	for _, t := range explain.FrameTypes() {
		name := screen.Join(frameStyle(t.Name).Textf("%-14s", strings.ToUpper(t.Name)), ink.Plain.Textf("%5s  ", ink.Count(s.Bus.Counts[t.Name])))
		legend = append(legend, ink.Muted.Text(t.Purpose).Hang(name, right.Width)...)
	}
	return screen.Beside(v.messageList(s, left).Fill(size.Height), left.Width, ink.Divider, ink.Section("Frames seen", legend, right))
}

func (v *busView) messageList(s panel.Scene, size screen.Size) screen.Block {
	messages := v.messages(s)
	title := "Frames"
	if v.onlySelected {
		title += fmt.Sprintf(" to and from %d", s.Selected)
	}
	if !v.heartbeats {
		title += fmt.Sprintf(" (%s heartbeats hidden)", ink.Count(s.Bus.Counts[frametype.Ping]+s.Bus.Counts[frametype.Pong]))
	}
	if v.until != 0 {
		messages = slices.DeleteFunc(messages, func(m *model.Message) bool { return m.Seq > v.until })
		title += ": held, End follows again"
	}
	if len(messages) == 0 {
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
		rows = append(rows, v.messageRow(s, m, detailed))
	}
	return ink.Section(title, rows, size)
}

func (v *busView) messageRow(s panel.Scene, m *model.Message, detailed bool) screen.Line {
	to, arrow := s.Name(m.To), ink.Muted.Text(" → ")
	if len(m.Recipients) > 1 {
		to = ink.Plain.Text(input.Plural(len(m.Recipients), "node"))
	} else if m.To == 0 {
		to = ink.Muted.Text("stranger")
	}
	says := s.Prose(ink.Plain, meaning(m))
	if times := m.Copies / len(m.Recipients); times > 1 {
		says = screen.Join(says, ink.Muted.Textf(" ×%d", times))
	}
	if m.Dropped {
		arrow, says = ink.Alarm.Text(" ✗ "), screen.Join(ink.Alarm.Text("dropped: "), says)
	}
	row := screen.Join(ink.Muted.Text(" "+ink.ClockTime(m.Time, s.Zone, "15:04:05.000 ")), s.Name(m.From).Fit(5), arrow, to.Fit(9),
		frameStyle(m.Type).Text(strings.ToUpper(m.Type)).Fit(13), ink.Plain.Textf("%5d  ", m.CurrentEpoch))
	if detailed {
		row = screen.Join(row, ink.Muted.Textf("%6d%7d  ", m.ConfigEpoch, m.Bytes))
	}
	return screen.Join(row, says)
}

func frameStyle(frameType string) screen.Style {
	switch frameType {
	case frametype.Ping, frametype.Pong:
		return ink.Muted
	case frametype.Fail:
		return ink.Alarm
	case frametype.AuthRequest, frametype.MFStart:
		return ink.Accent
	case frametype.AuthAck:
		return ink.Good
	case frametype.Update:
		return ink.Warn
	}
	return ink.Plain
}

func meaning(m *model.Message) string {
	switch m.Type {
	case frametype.Fail:
		return fmt.Sprintf("%d has failed", m.About)
	case frametype.AuthRequest:
		return fmt.Sprintf("vote for me in epoch %d", m.CurrentEpoch)
	case frametype.AuthAck:
		return "you have my vote"
	case frametype.Update:
		return fmt.Sprintf("%d has the slots", m.About)
	case frametype.MFStart:
		return "pause your writes for me"
	case frametype.Meet:
		return "let me join you"
	case frametype.Publish, frametype.PublishShard:
		return "a Pub/Sub message"
	}
	if len(m.Suspects) > 0 {
		return "I cannot reach " + ink.PortList(m.Suspects)
	}
	return "gossip on " + input.Plural(m.Gossip, "node")
}
