package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Messages returns those of the bus that the scene's switches let through.
func (s Scene) Messages() []*model.Message {
	if s.OnlySelected {
		return s.Bus.Messages(s.Heartbeats, s.Selected)
	}
	return s.Bus.Messages(s.Heartbeats, 0)
}

func (s Scene) busView(size screen.Size) screen.Block {
	if size.Width < wide {
		return s.messageList(size)
	}
	left := screen.Size{Width: size.Width * 2 / 3, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - divider.Width(), Height: size.Height}
	var legend screen.Block
	for _, t := range explain.FrameTypes() {
		name := screen.Join(frameStyle(t.Name).Textf("%-14s", strings.ToUpper(t.Name)), plain.Textf("%5s  ", count(s.Bus.Counts[t.Name])))
		legend = append(legend, muted.Text(t.Purpose).Hang(name, right.Width)...)
	}
	return screen.Beside(s.messageList(left).Fill(size.Height), left.Width, divider, section("Frames seen", legend, right))
}

func (s Scene) messageList(size screen.Size) screen.Block {
	messages := s.Messages()
	title := "Frames"
	if s.OnlySelected {
		title += fmt.Sprintf(" to and from %d", s.Selected)
	}
	if !s.Heartbeats {
		title += fmt.Sprintf(" (%s heartbeats hidden)", count(s.Bus.Counts["ping"]+s.Bus.Counts["pong"]))
	}
	if s.BusUntil != 0 {
		messages = slices.DeleteFunc(messages, func(m *model.Message) bool { return m.Seq > s.BusUntil })
		title += ": held, End follows again"
	}
	if len(messages) == 0 {
		const quiet = "A healthy cluster sends nothing but heartbeats: PING and PONG, which carry slots, epochs and gossip. " +
			"Press b to see them, or x to kill a primary and see the rest."
		return section(title, screen.Stack(blank, muted.Text(quiet).Hang(screen.Space(1), min(size.Width, proseWidth))), size)
	}
	detailed := size.Width >= 110
	head := fmt.Sprintf(" %-13s%-8s%-9s%-13s%5s  ", "TIME", "FROM", "TO", "TYPE", "EPOCH")
	if detailed {
		head += "CONFIG  BYTES  "
	}
	rows := screen.Block{muted.Text(head + "SAYS")}
	for _, m := range messages[max(len(messages)-max(size.Height-2, 0), 0):] {
		rows = append(rows, s.messageRow(m, detailed))
	}
	return section(title, rows, size)
}

func (s Scene) messageRow(m *model.Message, detailed bool) screen.Line {
	to, arrow := s.name(m.To), muted.Text(" → ")
	if len(m.Recipients) > 1 {
		to = plain.Text(plural(len(m.Recipients), "node"))
	} else if m.To == 0 {
		to = muted.Text("stranger")
	}
	says := s.prose(plain, meaning(m))
	if times := m.Copies / len(m.Recipients); times > 1 {
		says = screen.Join(says, muted.Textf(" ×%d", times))
	}
	if m.Dropped {
		arrow, says = alarm.Text(" ✗ "), screen.Join(alarm.Text("dropped: "), says)
	}
	row := screen.Join(muted.Text(" "+clockTime(m.Time, s.Zone, "15:04:05.000 ")), s.name(m.From).Fit(5), arrow, to.Fit(9),
		frameStyle(m.Type).Text(strings.ToUpper(m.Type)).Fit(13), plain.Textf("%5d  ", m.CurrentEpoch))
	if detailed {
		row = screen.Join(row, muted.Textf("%6d%7d  ", m.ConfigEpoch, m.Bytes))
	}
	return screen.Join(row, says)
}

func frameStyle(frameType string) screen.Style {
	switch frameType {
	case "ping", "pong":
		return muted
	case "fail":
		return alarm
	case "auth-request", "mfstart":
		return accent
	case "auth-ack":
		return good
	case "update":
		return warn
	}
	return plain
}

func meaning(m *model.Message) string {
	switch m.Type {
	case "fail":
		return fmt.Sprintf("%d has failed", m.About)
	case "auth-request":
		return fmt.Sprintf("vote for me in epoch %d", m.CurrentEpoch)
	case "auth-ack":
		return "you have my vote"
	case "update":
		return fmt.Sprintf("%d has the slots", m.About)
	case "mfstart":
		return "pause your writes for me"
	case "meet":
		return "let me join you"
	case "publish", "publish-shard":
		return "a Pub/Sub message"
	}
	if len(m.Suspects) > 0 {
		return "I cannot reach " + portList(m.Suspects)
	}
	return "gossip on " + plural(m.Gossip, "node")
}
