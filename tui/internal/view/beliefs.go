package view

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// beliefsView shows what each node thinks of the others, and of the slots.
type beliefsView struct{ basic }

// mostAsked is the largest cluster whose beliefs are fetched. Those of a thousand nodes take a gigabyte to send.
const mostAsked = 500

func (v *beliefsView) Needs(s panel.Scene) model.Focus {
	return model.Focus{Views: !s.KeepsBeliefs() && len(s.Cluster.Nodes) <= mostAsked}
}

func (v *beliefsView) Nodes(s panel.Scene) []int {
	return slices.Sorted(slices.Values(portsOf(s.MembersWith(v.search.Words))))
}

func (v *beliefsView) Keys() []Binding { return nodeListKeys(&v.basic) }

func (v *beliefsView) Draw(s panel.Scene, size screen.Size) screen.Block {
	switch {
	case len(s.Cluster.Nodes) > mostAsked:
		return screen.Block{nil, ink.Muted.Text("So large a cluster has too many beliefs to fetch. CLUSTER NODES gives one node's.")}
	case s.Beliefs.Of == nil && s.Past:
		return screen.Block{nil, ink.Muted.Text("The history of so large a cluster has no beliefs.")}
	case s.Beliefs.Of == nil:
		return screen.Block{nil, ink.Muted.Text("Asking the nodes…")}
	}
	top := v.believedMap(s, size)
	// The whole grid matters more than word that all agree.
	if len(s.Beliefs.Camps) == 1 && size.Height < len(top)+len(s.Cluster.Members)+3 {
		top = top.Head(max(len(top)-1, 2))
	}
	grid := v.beliefGrid(s, size.Less(len(top)))
	const worthShowing = 4
	if rest := size.Less(len(top) + len(grid) + 1); rest.Height >= worthShowing {
		return screen.Stack(top, grid, ink.Blank, s.LatestStory(rest))
	}
	return screen.Stack(top, grid)
}

// believedMap draws the slots as the selected node has them, and the other
// camps' maps too if there is room.
func (v *beliefsView) believedMap(s panel.Scene, size screen.Size) screen.Block {
	barSize := screen.Size{Width: size.Width, Height: size.Height / 10}
	mind, alive := s.Beliefs.Of[s.Selected]
	title := screen.Block{ink.Heading(s.Prose(ink.Plain, fmt.Sprintf("The slots as %d believes them", s.Selected)), size.Width)}
	if !alive {
		return screen.Stack(title, screen.Block{ink.Muted.Text(" It is down, or not the sandbox's own. Select another node."), nil, nil})
	}
	rows := screen.Stack(title, s.SlotBar(mind.Map, barSize))
	camps := s.Beliefs.Camps
	if len(camps) == 1 {
		return append(rows, screen.Join(ink.Good.Text(" ✓ "), ink.Muted.Text("Every node that is up has this same map.")))
	}
	other := 0
	if s.Beliefs.Camp(s.Selected) == 0 {
		other = 1
	}
	theirs := s.Beliefs.Of[camps[other][0]]
	d := mind.Map.Disputes(theirs.Map)[0]
	text := fmt.Sprintf("map %s gives %v to %s, not to %s", campName(other), d.Range, claimOf(theirs, d.Theirs), claimOf(mind, d.Ours))
	rows = screen.Stack(rows, s.Prose(ink.Plain, text).Hang(ink.Alarm.Text(" ! Split: "), size.Width))
	if size.Height > 3*len(rows)+len(s.Cluster.Members) {
		title := fmt.Sprintf("Map %s, as %s believe", campName(other), ink.PortList(camps[other]))
		rows = screen.Stack(rows, ink.Blank, screen.Block{ink.Heading(s.Prose(ink.Plain, title), size.Width)}, s.SlotBar(theirs.Map, barSize))
	}
	return rows
}

func claimOf(mind model.Mind, owner int) string {
	if owner == 0 {
		return "nobody"
	}
	return fmt.Sprintf("%d (epoch %d)", owner, mind.About[owner].ConfigEpoch)
}

func campName(camp int) string {
	if camp >= 26 {
		return "…"
	}
	return string(rune('A' + camp))
}

// opinion is what one node thinks of another, in a word and in one character.
type opinion struct {
	style      screen.Style
	word, mark string
}

var (
	thinksOK    = opinion{ink.Good, "ok", "·"}
	thinksSelf  = opinion{ink.Muted, "self", "\\"}
	thinksCut   = opinion{ink.Warn, "cut", "/"}
	thinksPFail = opinion{screen.Style{Color: screen.Warn, Bold: true}, "PFAIL", "?"}
	thinksFail  = opinion{ink.Alarm, "FAIL", "F"}
	// A link is down, rather than cut, when it has been closed or refused.
	thinksUnlinked = opinion{ink.Warn, "no link", "○"}
	thinksMeeting  = opinion{ink.Muted, "meeting", "m"}
	thinksNothing  = opinion{ink.Muted, "-", " "}
)

func (v *beliefsView) opinionOf(s panel.Scene, observer model.Member, subject int) opinion {
	b, known := s.Beliefs.Of[observer.Port].About[subject]
	cut := slices.Contains(observer.CutFrom, subject)
	o := thinksOK
	switch {
	case !known:
		return thinksNothing
	case b.Myself:
		return thinksSelf
	case b.Handshake:
		return thinksMeeting
	case b.Fail:
		o = thinksFail
	case b.PFail:
		o = thinksPFail
	case cut:
		return thinksCut
	case !b.Connected:
		return thinksUnlinked
	}
	if cut {
		o.word += "/"
	}
	return o
}

const (
	beliefLabel   = 8
	beliefSummary = 17
	wordCell      = 8
)

func (v *beliefsView) beliefGrid(s panel.Scene, size screen.Size) screen.Block {
	members := slices.SortedFunc(slices.Values(s.Cluster.Members), func(a, b model.Member) int { return a.Port - b.Port })
	room := max(size.Width-beliefLabel-beliefSummary, 1)
	cell := 1
	if len(members)*wordCell <= room {
		cell = wordCell
	} else if len(members)*3 <= room {
		cell = 3
	}
	subjects := v.subjects(s, members, room)
	head := v.gridHead(s, subjects, cell)
	title := "What each row" + v.search.Title("") + " thinks of each column"
	if len(subjects) < len(members) {
		title += fmt.Sprintf(": the %d most doubted", len(subjects))
	}
	listed := v.Nodes(s)
	members = slices.DeleteFunc(members, func(m model.Member) bool { return !slices.Contains(listed, m.Port) })
	rows := max(size.Height-len(head)-1, 1)
	if cell != wordCell {
		rows = max(rows-1, 1) // Marks need their legend, where words can do without.
	}
	if rows < len(members) {
		title += fmt.Sprintf(" (%d of %d rows)", rows, len(members))
	}
	first := ink.Window(slices.IndexFunc(members, func(m model.Member) bool { return m.Port == s.Selected }), len(members), rows)
	for _, observer := range members[first:min(first+rows, len(members))] {
		head = append(head, v.gridRow(s, observer, subjects, cell))
	}
	return ink.Section(title, append(head, gridLegend(cell)), size)
}

// subjects returns the columns that fit: all, or else first those that many doubt.
func (v *beliefsView) subjects(s panel.Scene, members []model.Member, room int) []int {
	ports, doubts := make([]int, len(members)), map[int]int{}
	for i, m := range members {
		ports[i] = m.Port
	}
	if len(ports) <= room {
		return ports
	}
	for _, observer := range members {
		for _, port := range ports {
			if o := v.opinionOf(s, observer, port); o != thinksOK && o != thinksSelf {
				doubts[port]++
			}
		}
	}
	slices.SortStableFunc(ports, func(a, b int) int { return doubts[b] - doubts[a] })
	return ports[:room]
}

// gridHead names the columns. Narrow ones get the ports' last digits, written downwards if need be.
func (v *beliefsView) gridHead(s panel.Scene, subjects []int, cell int) screen.Block {
	digits := []func(port int) string{strconv.Itoa}
	switch cell {
	case 1:
		digits = []func(int) string{
			func(port int) string { return strconv.Itoa(port / 10 % 10) },
			func(port int) string { return strconv.Itoa(port % 10) },
		}
	case 3:
		digits[0] = func(port int) string { return fmt.Sprintf("%02d", port%100) }
	}
	rows := make(screen.Block, len(digits))
	for i, text := range digits {
		rows[i] = screen.Space(beliefLabel)
		for _, port := range subjects {
			rows[i] = append(rows[i], s.Hue(port).Text(text(port)).Fit(cell).On(screen.Target{Node: port})...)
		}
	}
	rows[len(rows)-1] = screen.Join(rows[len(rows)-1], ink.Muted.Text(" STATE EPOCH  MAP"))
	return rows
}

func (v *beliefsView) gridRow(s panel.Scene, observer model.Member, subjects []int, cell int) screen.Line {
	row := s.Label(observer.Port, nil).Fit(beliefLabel)
	camp := s.Beliefs.Camp(observer.Port)
	if camp < 0 {
		_, state := panel.Condition(observer)
		return screen.Join(row, state).On(screen.Target{Node: observer.Port})
	}
	for _, port := range subjects {
		o := v.opinionOf(s, observer, port)
		text := o.mark
		if cell == wordCell {
			text = o.word
		}
		row = append(row, o.style.Text(text).Fit(cell)...)
	}
	state, campStyle := ink.Good.Text(" ok   "), ink.Muted
	if !observer.ClusterOK {
		state = ink.Bad.Text(" fail ")
	}
	if camp > 0 {
		campStyle = ink.Alarm
	}
	return screen.Join(row, state, ink.Plain.Textf("%6d  ", observer.CurrentEpoch), campStyle.Text(campName(camp))).On(screen.Target{Node: observer.Port})
}

func gridLegend(cell int) screen.Line {
	if cell == wordCell {
		return ink.Muted.Text(" PFAIL: it suspects.  FAIL: a majority agrees.  cut or /: partitioned.")
	}
	var parts []screen.Line
	for _, o := range []opinion{thinksOK, thinksPFail, thinksFail, thinksCut, thinksUnlinked, thinksMeeting, thinksSelf} {
		parts = append(parts, screen.Join(o.style.Text(o.mark), ink.Muted.Text(" "+o.word)))
	}
	return screen.Join(screen.Space(1), screen.JoinWith(ink.Gap, parts...))
}
