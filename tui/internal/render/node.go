package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Exchange is a command typed in a node's console, and its reply.
type Exchange struct {
	Port    int
	Command string
	Outcome Outcome
	Reply   string
}

func (s Scene) nodeView(size screen.Size) screen.Block {
	m, _ := s.Cluster.Member(s.Selected)
	if size.Width < wide {
		details := s.details(m, size.Width).Head(size.Height / 2)
		rest := size.Less(len(details))
		console := s.console(rest.Less(min(rest.Height/4, 3)))
		return screen.Stack(details, s.log(rest.Less(len(console))), console)
	}
	left := screen.Size{Width: size.Width * 2 / 5, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - divider.Width(), Height: size.Height}
	details := screen.Stack(s.details(m, left.Width), blank)
	log := s.log(right.Less(size.Height / 2))
	return screen.Beside(screen.Stack(details, s.ownStory(left.Less(len(details)))).Fill(size.Height), left.Width, divider,
		screen.Stack(log, s.console(right.Less(len(log)))))
}

func (s Scene) details(m model.Member, width int) screen.Block {
	mark, state := condition(m)
	title := screen.JoinWith(screen.Space(1), mark, s.name(m.Port), plain.Text(string(m.Role)+","), state)
	rows := screen.Block{heading(title, width)}
	add := func(label, format string, args ...any) {
		rows = append(rows, s.prose(plain, fmt.Sprintf(format, args...)).Hang(muted.Textf(" %-9s", label), width).Abridge(2, width)...)
	}
	add("ID", "%s at %s", m.ID, m.Addr)
	if m.Cause != "" {
		add("Down", "%s", m.Cause)
	}
	if m.ReplicaOf != nil {
		add("Follows", "%d, %s, %d bytes behind", *m.ReplicaOf, map[bool]string{true: "link up", false: "link down"}[m.LinkUp], m.Lag)
	} else {
		add("Slots", "%s", s.describeSlots(m))
	}
	if m.Guest {
		return rows
	}
	add("Epochs", "configEpoch %d, currentEpoch %d, lastVoteEpoch %d", m.ConfigEpoch, m.CurrentEpoch, m.LastVoteEpoch)
	add("Data", "%s, offset %d, %s, %s ops/s", plural(m.Keys, "key"), m.ReplicationOffset, plural(m.Clients, "client"), count(s.Traffic.Rates[m.Port]))
	for _, list := range []struct {
		label string
		ports []int
	}{{"PFAIL by", m.PFailBy}, {"FAIL by", m.FailBy}, {"Cut from", m.CutFrom}} {
		if len(list.ports) > 0 {
			add(list.label, "%s", portList(list.ports))
		}
	}
	if refused := refusals(m.Refusals); refused != "" {
		add("Answered", "%s", refused)
	}
	return rows
}

func (s Scene) describeSlots(m model.Member) string {
	text := "none"
	if len(m.Slots) > 0 {
		text = slotsIn(m.Slots, 40)
	}
	for i, open := range [][]sandbox.OpenSlot{m.Migrating, m.Importing} {
		if len(open) > 0 {
			text += fmt.Sprintf([]string{"; %s migrating to %d", "; %s importing from %d"}[i], plural(len(open), "slot"), open[0].Peer)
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
	return text + "; followed by " + portList(replicas)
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
			parts = append(parts, name+" ×"+count(sums[i]))
		}
	}
	return strings.Join(parts, ", ")
}

// ownStory is the end of the story, as far as the selected node has a part in it.
func (s Scene) ownStory(size screen.Size) screen.Block {
	world := *s.World
	world.Story = model.Story{Entries: slices.DeleteFunc(slices.Clone(s.Story.Entries), func(e *model.Entry) bool {
		return e.Peer != s.Selected && !slices.Contains(e.Nodes, s.Selected)
	})}
	s.World = &world
	return s.latestStory(size)
}

func (s Scene) log(size screen.Size) screen.Block {
	title, lines := "Log", s.Log.Lines
	if s.Log.Port != s.Selected {
		lines = nil
	}
	if back := min(s.Scroll, len(lines)); back > 0 {
		title, lines = fmt.Sprintf("Log, %s newer", plural(back, "line")), lines[:len(lines)-back]
	}
	var rows screen.Block
	for _, line := range lines[max(len(lines)-size.Height, 0):] {
		when, text := splitLogLine(line)
		rows = append(rows, s.prose(plain, text).Hang(muted.Text(" "+when), size.Width)...)
	}
	return section(title, rows.Tail(size.Height-1), size).Fill(size.Height)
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
func (s Scene) console(size screen.Size) screen.Block {
	var rows screen.Block
	for _, x := range slices.Backward(s.Console) {
		exchange := s.exchange(x, size)
		if rows == nil && len(exchange) >= size.Height && size.Height > 2 {
			rows = append(exchange.Head(size.Height-2), muted.Text(" … and more, which shardlab call prints"))
		} else {
			rows = screen.Stack(exchange, rows)
		}
		if len(rows) >= size.Height-1 {
			break
		}
	}
	if rows == nil {
		rows = screen.Block{muted.Text(" Press Enter to send this node a command, such as GET foo or CLUSTER NODES.")}
	}
	return section("Console", rows.Tail(size.Height-1), size)
}

func (s Scene) exchange(x *Exchange, size screen.Size) screen.Block {
	rows := strong.Text(x.Command).Hang(screen.Join(screen.Space(1), s.name(x.Port), muted.Text("> ")), size.Width)
	style := plain
	switch x.Outcome {
	case Running:
		return append(rows, muted.Text(" waiting for the reply; ctrl+c gives up"))
	case Failed:
		style = bad
	}
	for line := range strings.Lines(x.Reply) {
		if len(rows) > size.Height {
			break
		}
		line = line[:min(len(line), size.Width*size.Height)]
		rows = append(rows, style.Text(strings.TrimRight(line, "\r\n")).Hang(screen.Space(1), size.Width)...)
	}
	return rows
}
