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

// nodeView shows the selected node's details and log, or else a console.
type nodeView struct {
	basic
	// back is how many lines the log has been scrolled up.
	back    int
	console consolePane
	// inConsole gives the console the room of the log, and the keys that move and search.
	inConsole bool
}

// openNode is the key with which a list of nodes leads here.
func openNode(host Host) Binding {
	return Binding{Keys: Keys("enter"), Name: "enter", Short: "details", Long: "open the selected node",
		Do: Just(func() { host.Show(viewname.Node) })}
}

func (v *nodeView) Needs(s panel.Scene) model.Focus { return model.Focus{LogOf: s.Selected} }

func (v *nodeView) Keys() []Binding {
	follow := v.console.followKey()
	follow.Short = ""
	return []Binding{
		Arrows("scroll", v.Move),
		{Keys: Keys("left", "right"), Name: "←→", Short: "node", Do: By(1, v.host.MoveSelection)},
		{Keys: Keys("enter"), Name: "enter", Short: "console", Long: "send it commands (also c, from any view)",
			Off: !v.host.CanAct(), Do: Just(v.openConsole)},
		v.search.Key(v.host, "Words to look for in the log, or in the console's replies."),
		follow,
		{Keys: Keys("c"), Anywhere: true, Off: !v.host.CanAct(), Do: Just(v.openConsole)},
	}
}

func (v *nodeView) OnShow()   { v.back, v.inConsole = 0, false }
func (v *nodeView) OnSelect() { v.back = 0 }

func (v *nodeView) Back() bool {
	if v.search.Clear() {
		return true
	}
	was := v.inConsole
	v.inConsole = false
	return was
}

func (v *nodeView) Move(by int) {
	if s := v.host.Scene(); v.inConsole && !s.Past {
		v.console.move(by, paneSize(v.host.Room()), &v.search)
	} else {
		v.back = Step(v.back, -by, max(len(v.logLines(s)), 1))
	}
}

func (v *nodeView) openConsole() {
	v.host.Show(viewname.Node)
	v.inConsole = true
	v.console.ask(v.Move)
}

// paneSize returns the part of the view that the console takes.
func paneSize(size screen.Size) screen.Size {
	if size.Width >= ink.Wide {
		size.Width -= size.Width*2/5 + ink.Divider.Width()
	}
	return size
}

func (v *nodeView) Draw(s panel.Scene, size screen.Size) screen.Block {
	m, _ := s.Cluster.Member(s.Selected)
	pane, inConsole := v.log, v.inConsole && !s.Past
	switch {
	case inConsole:
		pane = func(s panel.Scene, size screen.Size) screen.Block { return v.console.draw(s, size, &v.search) }
	case s.Past && size.Width < ink.Wide:
		pane = v.ownStory
	case s.Past:
		pane = func(_ panel.Scene, size screen.Size) screen.Block {
			return ink.Section("Log", screen.Block{ink.Muted.Text(" The history has no logs.")}, size)
		}
	}
	if size.Width < ink.Wide && inConsole {
		return pane(s, size)
	} else if size.Width < ink.Wide {
		details := v.details(s, m, size.Width).Head(size.Height / 2)
		return screen.Stack(details, pane(s, size.Less(len(details))))
	}
	left := screen.Size{Width: size.Width * 2 / 5, Height: size.Height}
	details := screen.Stack(v.details(s, m, left.Width), ink.Blank)
	return screen.Beside(screen.Stack(details, v.ownStory(s, left.Less(len(details)))).Fill(size.Height), left.Width, ink.Divider, pane(s, paneSize(size)))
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

// logLines returns those of the selected node that match the search.
func (v *nodeView) logLines(s panel.Scene) []string {
	if s.Log.Port != s.Selected {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(s.Log.Lines), func(line string) bool { return !v.search.Words.Match(line) })
}

func (v *nodeView) log(s panel.Scene, size screen.Size) screen.Block {
	title, lines := v.search.Title("Log"), v.logLines(s)
	if back := min(v.back, len(lines)); back > 0 {
		title, lines = fmt.Sprintf("%s, %s newer", title, input.Plural(back, "line")), lines[:len(lines)-back]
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
