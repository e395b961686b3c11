package render

import (
	"github.com/shardlab/shardlab/tui/internal/screen"
)

func (s Scene) clusterView(size screen.Size) screen.Block {
	bar := s.slotBar(s.Cluster.Map, screen.Size{Width: size.Width, Height: size.Height / 8})
	size = size.Less(len(bar))
	if size.Width >= wide && len(s.Cluster.Members) < size.Height/2 {
		return screen.Stack(bar, blank, s.dashboard(size.Less(1)))
	}
	// A small cluster is shown whole before anything else is. A large one leaves some rows to the story.
	const small = 10
	situation := s.situation(size.Width).Head(max(size.Height/4, 1))
	room := size.Less(len(situation))
	if len(s.Cluster.Members) >= small {
		room = room.Less(size.Height/4 + 1)
	}
	table := s.memberTable(room)
	if situation != nil && size.Height-len(table)-len(situation) > 8 {
		table = append(table, nil)
	}
	rest := size.Less(len(table) + len(situation))
	return screen.Stack(bar, table, situation, s.latestStory(rest))
}

// dashboard gives a small cluster on a large screen a little of the other views.
func (s Scene) dashboard(size screen.Size) screen.Block {
	left := screen.Size{Width: min(max(size.Width*3/5, 90), detailedColumns+8), Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - divider.Width(), Height: size.Height}

	main := screen.Stack(s.memberTable(left), blank)
	if situation := s.situation(left.Width); situation != nil {
		main = screen.Stack(main, situation.Head(size.Height/4), blank)
	}
	main = screen.Stack(main, s.latestStory(left.Less(len(main))))

	side := screen.Stack(s.trafficChart(right.Width), blank, s.timeline(screen.Size{Width: right.Width, Height: size.Height / 4}), blank)
	side = screen.Stack(side, page(s.contestText(right.Width), 0, size.Height-len(side)))
	return screen.Beside(main.Fill(size.Height), left.Width, divider, side)
}

func (s Scene) trafficChart(width int) screen.Block {
	const height = 3
	samples := s.Traffic.Samples[max(len(s.Traffic.Samples)-width, 0):]
	peak := 0.0
	for _, sample := range samples {
		peak = max(peak, sample.Rate)
	}
	if peak == 0 {
		return screen.Block{heading(plain.Text("Traffic"), width), muted.Text("None. t starts a client that counts the writes it loses.")}
	}
	levels := []rune(" ▁▂▃▄▅▆▇█")
	rows := make(screen.Block, height)
	for _, sample := range samples {
		eighths := max(int(sample.Rate/peak*height*8+0.5), 1)
		for i := range rows {
			cell := good.Text(string(levels[min(max(eighths-(height-1-i)*8, 0), 8)]))
			if sample.Failing && i == height-1 {
				cell = alarm.Text("✗")
			}
			rows[i] = append(rows[i], cell...)
		}
	}
	return screen.Stack(screen.Block{heading(plain.Textf("Traffic: up to %s ops/s, ✗ for errors", count(peak)), width)}, rows)
}
