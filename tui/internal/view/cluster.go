package view

import (
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// clusterView shows the slot map, the shards, and what is going on.
type clusterView struct{ basic }

// Nodes keeps each shard together, as the table does.
func (v *clusterView) Nodes(s panel.Scene) []int { return portsOf(s.MembersWith(v.search.Words)) }

func (v *clusterView) Keys() []Binding { return nodeListKeys(&v.basic) }

func nodeListKeys(v *basic) []Binding {
	return []Binding{Arrows("select", v.Move), openNode(v.host), v.search.Key(v.host, "Words to look for, such as 30001, replica or FAIL.")}
}

// table is that of the members, or of those that match the search.
func (v *clusterView) table(s panel.Scene, size screen.Size) screen.Block {
	members := s.MembersWith(v.search.Words)
	if v.search.Words == "" {
		return s.MemberTable(members, size)
	}
	return ink.Section(v.search.Title(input.Plural(len(members), "node")), s.MemberTable(members, size.Less(1)), size)
}

func (v *clusterView) Draw(s panel.Scene, size screen.Size) screen.Block {
	bar := s.SlotBar(s.Cluster.Map, screen.Size{Width: size.Width, Height: size.Height / 8})
	size = size.Less(len(bar))
	if size.Width >= ink.Wide && len(s.Cluster.Members) < size.Height/2 {
		return screen.Stack(bar, ink.Blank, v.dashboard(s, size.Less(1)))
	}
	// A small cluster is shown whole before anything else is. A large one leaves some rows to the story.
	const small = 10
	situation := s.Situation(size.Width).Head(max(size.Height/4, 1))
	room := size.Less(len(situation))
	if len(s.Cluster.Members) >= small {
		room = room.Less(size.Height/4 + 1)
	}
	table := v.table(s, room)
	if situation != nil && size.Height-len(table)-len(situation) > 8 {
		table = append(table, nil)
	}
	rest := size.Less(len(table) + len(situation))
	return screen.Stack(bar, table, situation, s.LatestStory(rest))
}

// dashboard gives a small cluster on a large screen a little of the other views.
func (v *clusterView) dashboard(s panel.Scene, size screen.Size) screen.Block {
	left := screen.Size{Width: min(max(size.Width*3/5, 90), panel.DetailedColumns+8), Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - ink.Divider.Width(), Height: size.Height}

	main := screen.Stack(v.table(s, left), ink.Blank)
	if situation := s.Situation(left.Width); situation != nil {
		main = screen.Stack(main, situation.Head(size.Height/4), ink.Blank)
	}
	main = screen.Stack(main, s.LatestStory(left.Less(len(main))))

	side := screen.Stack(v.trafficChart(s, right.Width), ink.Blank, s.Owners(screen.Size{Width: right.Width, Height: size.Height / 4}), ink.Blank)
	side = screen.Stack(side, ink.Page(s.Contest(len(s.Elections.Contests)-1, right.Width), 0, size.Height-len(side)))
	return screen.Beside(main.Fill(size.Height), left.Width, ink.Divider, side)
}

func (v *clusterView) trafficChart(s panel.Scene, width int) screen.Block {
	const height = 3
	samples := s.Traffic.Samples[max(len(s.Traffic.Samples)-width, 0):]
	peak := 0.0
	for _, sample := range samples {
		peak = max(peak, sample.Rate)
	}
	if peak == 0 {
		return screen.Block{ink.Heading(ink.Plain.Text("Traffic"), width), ink.Muted.Text("None. t starts a client that counts the writes it loses.")}
	}
	levels := []rune(" ▁▂▃▄▅▆▇█")
	rows := make(screen.Block, height)
	for _, sample := range samples {
		eighths := max(int(sample.Rate/peak*height*8+0.5), 1)
		for i := range rows {
			cell := ink.Good.Text(string(levels[min(max(eighths-(height-1-i)*8, 0), 8)]))
			if sample.Failing && i == height-1 {
				cell = ink.Alarm.Text("✗")
			}
			rows[i] = append(rows[i], cell...)
		}
	}
	return screen.Stack(screen.Block{ink.Heading(ink.Plain.Textf("Traffic: up to %s ops/s, ✗ for errors", ink.Count(peak)), width)}, rows)
}
