package panel

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const (
	// fixedColumns is the width of a row of the table without its slots.
	fixedColumns   = 54
	minSlotsColumn = len("10923-16383")
	minTableWidth  = fixedColumns + minSlotsColumn
	maxSlotsColumn = 26
	// DetailedColumns is the width from which the table has all its columns.
	DetailedColumns = 112
)

// MembersWith returns the members whose row of the table has some words.
func (s Scene) MembersWith(words model.Words) []model.Member {
	if words == "" {
		return s.Cluster.Members
	}
	return slices.DeleteFunc(slices.Clone(s.Cluster.Members), func(m model.Member) bool {
		return !words.Match(s.memberRow(m, 2*DetailedColumns).String(), m.ID, m.Zone)
	})
}

// MemberTable lists some members in as many columns as they need and the width
// allows. If some must be left out, a strip under it has a mark for each.
func (s Scene) MemberTable(members []model.Member, size screen.Size) screen.Block {
	columns, zoneWidth := 1, s.zoneWidth(size.Width)
	for columns*(size.Height-1) < len(members) && (columns+1)*(minTableWidth+zoneWidth+1) <= size.Width {
		columns++
	}
	var strip screen.Block
	rows := (len(members) + columns - 1) / columns
	if rows >= size.Height {
		strip = s.memberStrip(size.Width).Head(size.Height / 3)
		rows = max(size.Height-1-len(strip), 1)
	}
	first := ink.Window(slices.IndexFunc(members, func(m model.Member) bool { return m.Port == s.Selected }), len(members), rows*columns)
	width := size.Width / columns
	var table screen.Block
	for i := range columns {
		rest := width - min(columns-1, 1) - zoneWidth
		column := screen.Block{screen.Join(zoneCell("ZONE", zoneWidth), tableHead(rest))}
		for _, m := range members[min(first+i*rows, len(members)):min(first+(i+1)*rows, len(members))] {
			column = append(column, screen.Join(zoneCell(m.Zone, zoneWidth), s.memberRow(m, rest)))
		}
		table = screen.Beside(table, i*width, nil, column)
	}
	return screen.Stack(table, strip)
}

// zoneWidth is the width of the column of zones, which is 0 if there are none or there is no room.
func (s Scene) zoneWidth(width int) int {
	longest := 0
	for _, m := range s.Cluster.Members {
		longest = max(longest, len(m.Zone))
	}
	if room := width - minTableWidth; longest > 0 && room > len("ZONE") {
		return min(max(longest, len("ZONE"))+1, room)
	}
	return 0
}

// zoneCell keeps the end of a name that is too long, as that tells eu-west-1a from eu-west-1b.
func zoneCell(zone string, width int) screen.Line {
	if width == 0 {
		return nil
	}
	if len(zone) >= width {
		zone = "…" + zone[len(zone)-width+2:]
	}
	return ink.Muted.Text(" " + zone).Fit(width)
}

func slotsColumn(width int) int {
	return min(max(width-fixedColumns-2*padding(width), minSlotsColumn), maxSlotsColumn)
}

// padding is the extra space between the columns that would touch, if the width has it.
func padding(width int) int { return min(max(width-minTableWidth, 0)/4, 1) }

func tableHead(width int) screen.Line {
	head := fmt.Sprintf("   %-8s%-*s%-11s%-*s%-*s%6s%6s%6s",
		"NODE", 8+padding(width), "ROLE", "STATE", 6+padding(width), "EPOCH", slotsColumn(width), "SLOTS", "KEYS", "LAG", "OPS/S")
	if width >= DetailedColumns {
		head += fmt.Sprintf("%9s%10s  %s", "CLIENTS", "OFFSET", "ID")
	}
	return ink.Muted.Text(head)
}

func (s Scene) memberRow(m model.Member, width int) screen.Line {
	figures := ink.Plain
	if m.State == sandbox.Down {
		figures = ink.Muted
	}
	mark, state := Condition(m)
	tree, role := screen.Join(mark, screen.Space(1)), ink.Plain.Text(string(m.Role))
	if m.Follows {
		tree, role = screen.Join(ink.Muted.Text("└"), mark, screen.Space(1)), ink.Muted.Text(string(m.Role))
	}
	var epoch, keys, lag, rate string
	if m.Role == node.Primary {
		epoch = ink.Count(m.ConfigEpoch)
	}
	if !m.Guest {
		keys = ink.Count(m.Keys)
	}
	if !m.Guest && m.State != sandbox.Down {
		rate = ink.Count(s.Traffic.Rates[m.Port])
		if m.Role == node.Replica {
			lag = ink.Count(m.Lag)
		}
	}
	row := screen.Join(s.Label(m.Port, tree).Fit(11), role.Fit(8+padding(width)), state.Fit(11),
		figures.Text(epoch).Right(5), screen.Space(1+padding(width)),
		s.holding(m, figures, slotsColumn(width)).Fit(slotsColumn(width)), figures.Textf("%6s%6s%6s", keys, lag, rate))
	if width >= DetailedColumns && !m.Guest {
		row = screen.Join(row, figures.Textf("%9d%10d", m.Clients, m.ReplicationOffset), ink.Muted.Textf("  %.8s", m.ID))
	}
	return row.On(screen.Target{Node: m.Port})
}

// holding says which slots a member has, or why it has none.
func (s Scene) holding(m model.Member, style screen.Style, width int) screen.Line {
	switch open := len(m.Migrating) + len(m.Importing) + s.Cluster.SlotsInFlight(m.Port); {
	case m.Tied:
		return ink.Warn.Text(ink.SlotsIn(m.Slots, width-len(" too")) + " too")
	case m.ReplacedBy != 0 && len(m.Slots) > 0:
		return ink.Warn.Text(ink.SlotsIn(m.Slots, width-len(" stale")) + " stale")
	case m.ReplacedBy != 0:
		return ink.Muted.Text("replaced")
	case m.ReplicaOf != nil && !m.Follows:
		return ink.Muted.Textf("of %d", *m.ReplicaOf)
	case m.Role == node.Replica:
		return nil
	case open > 0:
		moving := ink.Warn.Text(" ⇄" + strconv.Itoa(open))
		return screen.Join(style.Text(ink.SlotsIn(m.Slots, width-moving.Width())), moving)
	case len(m.Slots) == 0:
		return ink.Muted.Text("none")
	}
	return style.Text(ink.SlotsIn(m.Slots, width))
}

// Condition returns a member's state as a mark and in words: what has happened
// to it, and then what the others have made of that.
func Condition(m model.Member) (mark, words screen.Line) {
	var flag screen.Line
	if m.Failed {
		flag = ink.Alarm.Text("FAIL")
	} else if m.Suspected {
		flag = ink.Warn.Text("PFAIL").Bold()
	}
	say := func(style screen.Style, mark, words string) (screen.Line, screen.Line) {
		return style.Text(mark), screen.JoinWith(screen.Space(1), style.Text(words), flag)
	}
	switch {
	case m.State == sandbox.Down:
		return say(ink.Bad, "✗", "down")
	case m.State == sandbox.Paused && flag != nil:
		return say(ink.Warn, "‖", "pause")
	case m.State == sandbox.Paused:
		return say(ink.Warn, "‖", "paused")
	case m.Isolated && flag != nil:
		return say(ink.Warn, "/", "cut")
	case m.Isolated:
		return say(ink.Warn, "/", "cut off")
	case flag != nil:
		return say(ink.Warn, "?", "")
	case m.Election != nil:
		return say(ink.Accent, "◆", "candidate")
	case m.Guest:
		return say(ink.Plain, "◇", "guest")
	case m.Role == node.Replica && !m.LinkUp:
		return say(ink.Warn, "○", "no link")
	case !m.ClusterOK:
		return say(ink.Warn, "!", "refusing")
	}
	return say(ink.Good, "●", "ok")
}

func (s Scene) memberStrip(width int) screen.Block {
	label := ink.Muted.Textf(" all %d ", len(s.Cluster.Members))
	var marks screen.Line
	for _, m := range s.Cluster.Members {
		mark, _ := Condition(m)
		if m.Port == s.Selected {
			mark = screen.Style{Bold: true, Reverse: true}.Text(mark.String())
		}
		marks = append(marks, mark.On(screen.Target{Node: m.Port})...)
	}
	return marks.Hang(label, width)
}
