package render

import (
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const (
	// fixedColumns is the width of a row of the table without its slots.
	fixedColumns    = 54
	minSlotsColumn  = len("10923-16383")
	minTableWidth   = fixedColumns + minSlotsColumn
	maxSlotsColumn  = 26
	detailedColumns = 112
)

// memberTable lists the members in as many columns as they need and the width
// allows. If some must be left out, a strip under it has a mark for each.
func (s Scene) memberTable(size screen.Size) screen.Block {
	members := s.Cluster.Members
	columns := 1
	for columns*(size.Height-1) < len(members) && (columns+1)*(minTableWidth+1) <= size.Width {
		columns++
	}
	var strip screen.Block
	rows := (len(members) + columns - 1) / columns
	if rows >= size.Height {
		strip = s.memberStrip(size.Width).Head(size.Height / 3)
		rows = max(size.Height-1-len(strip), 1)
	}
	first := window(s.Cluster.Position(s.Selected), len(members), rows*columns)
	width := size.Width / columns
	var table screen.Block
	for i := range columns {
		column := screen.Block{tableHead(width - min(columns-1, 1))}
		for _, m := range members[min(first+i*rows, len(members)):min(first+(i+1)*rows, len(members))] {
			column = append(column, s.memberRow(m, width-min(columns-1, 1)))
		}
		table = screen.Beside(table, i*width, nil, column)
	}
	return screen.Stack(table, strip)
}

func slotsColumn(width int) int {
	return min(max(width-fixedColumns-2*padding(width), minSlotsColumn), maxSlotsColumn)
}

// padding is the extra space between the columns that would touch, if the width has it.
func padding(width int) int { return min(max(width-minTableWidth, 0)/4, 1) }

func tableHead(width int) screen.Line {
	head := fmt.Sprintf("   %-8s%-*s%-11s%-*s%-*s%6s%6s%6s",
		"NODE", 8+padding(width), "ROLE", "STATE", 6+padding(width), "EPOCH", slotsColumn(width), "SLOTS", "KEYS", "LAG", "OPS/S")
	if width >= detailedColumns {
		head += fmt.Sprintf("%9s%10s  %s", "CLIENTS", "OFFSET", "ID")
	}
	return muted.Text(head)
}

func (s Scene) memberRow(m model.Member, width int) screen.Line {
	figures := plain
	if m.State == sandbox.Down {
		figures = muted
	}
	mark, state := condition(m)
	tree, role := screen.Join(mark, screen.Space(1)), plain.Text(string(m.Role))
	if m.Follows {
		tree, role = screen.Join(muted.Text("└"), mark, screen.Space(1)), muted.Text(string(m.Role))
	}
	var epoch, keys, lag, rate string
	if m.Role == node.Primary {
		epoch = count(m.ConfigEpoch)
	}
	if !m.Guest {
		keys = count(m.Keys)
	}
	if !m.Guest && m.State != sandbox.Down {
		rate = count(s.Traffic.Rates[m.Port])
		if m.Role == node.Replica {
			lag = count(m.Lag)
		}
	}
	row := screen.Join(s.label(m.Port, tree).Fit(11), role.Fit(8+padding(width)), state.Fit(11),
		figures.Text(epoch).Right(5), screen.Space(1+padding(width)),
		s.holding(m, figures, slotsColumn(width)).Fit(slotsColumn(width)), figures.Textf("%6s%6s%6s", keys, lag, rate))
	if width >= detailedColumns && !m.Guest {
		row = screen.Join(row, figures.Textf("%9d%10d", m.Clients, m.ReplicationOffset), muted.Textf("  %.8s", m.ID))
	}
	return row.On(screen.Target{Node: m.Port})
}

// holding says which slots a member has, or why it has none.
func (s Scene) holding(m model.Member, style screen.Style, width int) screen.Line {
	switch open := len(m.Migrating) + len(m.Importing); {
	case m.Tied:
		return warn.Text(slotsIn(m.Slots, width-len(" too")) + " too")
	case m.ReplacedBy != 0 && len(m.Slots) > 0:
		return warn.Text(slotsIn(m.Slots, width-len(" stale")) + " stale")
	case m.ReplacedBy != 0:
		return muted.Text("replaced")
	case m.ReplicaOf != nil && !m.Follows:
		return muted.Textf("of %d", *m.ReplicaOf)
	case m.Role == node.Replica:
		return nil
	case open > 0:
		moving := warn.Text(" ⇄" + strconv.Itoa(open))
		return screen.Join(style.Text(slotsIn(m.Slots, width-moving.Width())), moving)
	case len(m.Slots) == 0:
		return muted.Text("none")
	}
	return style.Text(slotsIn(m.Slots, width))
}

// condition returns a member's state as a mark and in words: what has happened
// to it, and then what the others have made of that.
func condition(m model.Member) (mark, words screen.Line) {
	var flag screen.Line
	if m.Failed {
		flag = alarm.Text("FAIL")
	} else if m.Suspected {
		flag = warn.Text("PFAIL").Bold()
	}
	say := func(style screen.Style, mark, words string) (screen.Line, screen.Line) {
		return style.Text(mark), screen.JoinWith(screen.Space(1), style.Text(words), flag)
	}
	switch {
	case m.State == sandbox.Down:
		return say(bad, "✗", "down")
	case m.State == sandbox.Paused && flag != nil:
		return say(warn, "‖", "pause")
	case m.State == sandbox.Paused:
		return say(warn, "‖", "paused")
	case m.Isolated && flag != nil:
		return say(warn, "/", "cut")
	case m.Isolated:
		return say(warn, "/", "cut off")
	case flag != nil:
		return say(warn, "?", "")
	case m.Election != nil:
		return say(accent, "◆", "candidate")
	case m.Guest:
		return say(plain, "◇", "guest")
	case m.Role == node.Replica && !m.LinkUp:
		return say(warn, "○", "no link")
	case !m.ClusterOK:
		return say(warn, "!", "refusing")
	}
	return say(good, "●", "ok")
}

func (s Scene) memberStrip(width int) screen.Block {
	label := muted.Textf(" all %d ", len(s.Cluster.Members))
	var marks screen.Line
	for _, m := range s.Cluster.Members {
		mark, _ := condition(m)
		if m.Port == s.Selected {
			mark = screen.Style{Bold: true, Reverse: true}.Text(mark.String())
		}
		marks = append(marks, mark.On(screen.Target{Node: m.Port})...)
	}
	return marks.Hang(label, width)
}
