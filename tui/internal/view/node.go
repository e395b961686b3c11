package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/presets/viewname"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const maxExchanges = 100

// nodeView shows the selected node's details and log, and a console.
type nodeView struct {
	basic
	// back is how many lines the log has been scrolled up.
	back      int
	exchanges []*exchange
}

// exchange is a command typed in the console, and its reply.
type exchange struct {
	port             int
	command, reply   string
	answered, failed bool
}

// openNode is the key with which a list of nodes leads here.
func openNode(host Host) Binding {
	return Binding{Keys: Keys("enter"), Name: "enter", Short: "details", Long: "open the selected node",
		Do: Just(func() { host.Show(viewname.Node) })}
}

func (v *nodeView) Needs(s panel.Scene) model.Focus { return model.Focus{LogOf: s.Selected} }

func (v *nodeView) Keys() []Binding {
	return []Binding{
		Arrows("scroll", v.Move),
		{Keys: Keys("left", "right"), Name: "←→", Short: "node", Do: By(1, v.host.MoveSelection)},
		{Keys: Keys("enter"), Name: "enter", Short: "console", Long: "send it commands (also c, from any view)",
			Off: !v.host.CanAct(), Do: Just(v.openConsole)},
		{Keys: Keys("c"), Anywhere: true, Off: !v.host.CanAct(), Do: Just(v.openConsole)},
	}
}

func (v *nodeView) OnShow()   { v.back = 0 }
func (v *nodeView) OnSelect() { v.back = 0 }

func (v *nodeView) Move(by int) { v.back = Step(v.back, -by, max(len(v.host.Scene().Log.Lines), 1)) }

func (v *nodeView) openConsole() {
	v.host.Show(viewname.Node)
	v.host.Ask(Question{
		Topic: "console", Label: func() string { return fmt.Sprintf("%d> ", v.host.Scene().Selected) },
		Hint:    "The command goes to this node alone. A redirect is shown, not followed.",
		Keys:    []Key{{Name: "tab", Does: "next node"}, {Name: "↑↓", Does: "history"}, {Name: "enter", Does: "send"}, {Name: "esc", Does: "leave"}},
		Repeats: true, Tab: v.host.MoveSelection, Answered: v.send,
	})
}

func (v *nodeView) send(command string) {
	x := &exchange{port: v.host.Scene().Selected, command: command}
	v.exchanges = append(v.exchanges[max(len(v.exchanges)-maxExchanges, 0):], x)
	v.host.Send(x.port, command, func(reply string, failed bool) { x.reply, x.answered, x.failed = reply, true, failed })
}

func (v *nodeView) Draw(s panel.Scene, size screen.Size) screen.Block {
	m, _ := s.Cluster.Member(s.Selected)
	if size.Width < ink.Wide {
		details := v.details(s, m, size.Width).Head(size.Height / 2)
		rest := size.Less(len(details))
		console := v.console(s, rest.Less(min(rest.Height/4, 3)))
		return screen.Stack(details, v.log(s, rest.Less(len(console))), console)
	}
	left := screen.Size{Width: size.Width * 2 / 5, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - ink.Divider.Width(), Height: size.Height}
	details := screen.Stack(v.details(s, m, left.Width), ink.Blank)
	log := v.log(s, right.Less(size.Height/2))
	return screen.Beside(screen.Stack(details, v.ownStory(s, left.Less(len(details)))).Fill(size.Height), left.Width, ink.Divider,
		screen.Stack(log, v.console(s, right.Less(len(log)))))
}

func (v *nodeView) details(s panel.Scene, m model.Member, width int) screen.Block {
	mark, state := panel.Condition(m)
	title := screen.JoinWith(screen.Space(1), mark, s.Name(m.Port), ink.Plain.Text(string(m.Role)+","), state)
	rows := screen.Block{ink.Heading(title, width)}
	add := func(label, format string, args ...any) {
		rows = append(rows, s.Prose(ink.Plain, fmt.Sprintf(format, args...)).Hang(ink.Muted.Textf(" %-9s", label), width).Abridge(2, width)...)
	}
	add("ID", "%s at %s", m.ID, m.Addr)
	if m.Zone != "" {
		add("Zone", "%s", m.Zone)
	}
	if m.Cause != "" {
		add("Down", "%s", m.Cause)
	}
	if m.ReplicaOf != nil {
		add("Follows", "%d, %s, %d bytes behind", *m.ReplicaOf, map[bool]string{true: "link up", false: "link down"}[m.LinkUp], m.Lag)
	} else {
		add("Slots", "%s", v.describeSlots(s, m))
	}
	if m.Guest {
		return rows
	}
	add("Epochs", "configEpoch %d, currentEpoch %d, lastVoteEpoch %d", m.ConfigEpoch, m.CurrentEpoch, m.LastVoteEpoch)
	add("Data", "%s, offset %d, %s, %s ops/s", input.Plural(m.Keys, "key"), m.ReplicationOffset, input.Plural(m.Clients, "client"), ink.Count(s.Traffic.Rates[m.Port]))
	for _, list := range []struct {
		label string
		ports []int
	}{{"PFAIL by", m.PFailBy}, {"FAIL by", m.FailBy}, {"Cut from", m.CutFrom}} {
		if len(list.ports) > 0 {
			add(list.label, "%s", ink.PortList(list.ports))
		}
	}
	if refused := refusals(m.Refusals); refused != "" {
		add("Answered", "%s", refused)
	}
	return rows
}

func (v *nodeView) describeSlots(s panel.Scene, m model.Member) string {
	text := "none"
	if len(m.Slots) > 0 {
		text = ink.SlotsIn(m.Slots, 40)
	}
	for i, open := range [][]sandbox.OpenSlot{m.Migrating, m.Importing} {
		if len(open) > 0 {
			text += fmt.Sprintf([]string{"; %s migrating to %d", "; %s importing from %d"}[i], input.Plural(len(open), "slot"), open[0].Peer)
		}
	}
	var replicas []int
	for _, r := range s.Cluster.Members {
		if r.ReplicaOf != nil && *r.ReplicaOf == m.Port {
			replicas = append(replicas, r.Port)
		}
	}
	if replicas == nil {
		return text + "; no replica"
	}
	return text + "; followed by " + ink.PortList(replicas)
}

func refusals(byClient []node.Refusals) string {
	var sums [5]uint64
	for _, r := range byClient {
		for i, n := range [...]uint64{r.Moved, r.Ask, r.CrossSlot, r.TryAgain, r.ClusterDown} {
			sums[i] += n
		}
	}
	var parts []string
	for i, name := range [...]string{"MOVED", "ASK", "CROSSSLOT", "TRYAGAIN", "CLUSTERDOWN"} {
		if sums[i] > 0 {
			parts = append(parts, name+" ×"+ink.Count(sums[i]))
		}
	}
	return strings.Join(parts, ", ")
}

// ownStory is the end of the story, as far as the selected node has a part in it.
func (v *nodeView) ownStory(s panel.Scene, size screen.Size) screen.Block {
	world := *s.World
	world.Story = model.Story{Entries: slices.DeleteFunc(slices.Clone(s.Story.Entries), func(e *model.Entry) bool {
		return e.Peer != s.Selected && !slices.Contains(e.Nodes, s.Selected)
	})}
	s.World = &world
	return s.LatestStory(size)
}

func (v *nodeView) log(s panel.Scene, size screen.Size) screen.Block {
	title, lines := "Log", s.Log.Lines
	if s.Log.Port != s.Selected {
		lines = nil
	}
	if back := min(v.back, len(lines)); back > 0 {
		title, lines = fmt.Sprintf("Log, %s newer", input.Plural(back, "line")), lines[:len(lines)-back]
	}
	var rows screen.Block
	for _, line := range lines[max(len(lines)-size.Height, 0):] {
		when, text := splitLogLine(line)
		rows = append(rows, s.Prose(ink.Plain, text).Hang(ink.Muted.Text(" "+when), size.Width)...)
	}
	return ink.Section(title, rows.Tail(size.Height-1), size).Fill(size.Height)
}

// splitLogLine drops the process and the date from a line such as
// "42:M 21 Dec 2026 10:00:03.412 * text".
func splitLogLine(line string) (when, text string) {
	if fields := strings.SplitN(line, " ", 6); len(fields) == 6 && strings.Count(fields[4], ":") == 2 {
		return fields[4] + " ", fields[5]
	}
	return "", line
}

// console shows the last exchanges. Of a reply that does not fit, it shows the start.
func (v *nodeView) console(s panel.Scene, size screen.Size) screen.Block {
	var rows screen.Block
	for _, x := range slices.Backward(v.exchanges) {
		latest := v.exchangeRows(s, x, size)
		if rows == nil && len(latest) >= size.Height && size.Height > 2 {
			rows = append(latest.Head(size.Height-2), ink.Muted.Text(" … and more, which shardlab call prints"))
		} else {
			rows = screen.Stack(latest, rows)
		}
		if len(rows) >= size.Height-1 {
			break
		}
	}
	if rows == nil {
		rows = screen.Block{ink.Muted.Text(" Press Enter to send this node a command, such as GET foo or CLUSTER NODES.")}
	}
	return ink.Section("Console", rows.Tail(size.Height-1), size)
}

func (v *nodeView) exchangeRows(s panel.Scene, x *exchange, size screen.Size) screen.Block {
	rows := ink.Strong.Text(x.command).Hang(screen.Join(screen.Space(1), s.Name(x.port), ink.Muted.Text("> ")), size.Width)
	style := ink.Plain
	switch {
	case !x.answered:
		return append(rows, ink.Muted.Text(" waiting for the reply; ctrl+c gives up"))
	case x.failed:
		style = ink.Bad
	}
	for line := range strings.Lines(x.reply) {
		if len(rows) > size.Height {
			break
		}
		line = line[:min(len(line), size.Width*size.Height)]
		rows = append(rows, style.Text(strings.TrimRight(line, "\r\n")).Hang(screen.Space(1), size.Width)...)
	}
	return rows
}
