package panel

import (
	"strconv"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// SlotBar draws a map as bars, each with a row under it that names the owners.
// It is folded into several if that makes room for the names and the height allows.
func (s Scene) SlotBar(m model.SlotMap, size screen.Size) (rows screen.Block) {
	const roomForName = 7
	bars := 1
	for 2*bars*2 <= size.Height && bars*size.Width < roomForName*len(s.Cluster.Voters) {
		bars *= 2
	}
	for i := range bars {
		shown := slot.Range{i * slot.Count / bars, (i+1)*slot.Count/bars - 1}
		from, to := ink.Muted.Textf("%d ", shown[0]), ink.Muted.Textf(" %-5d", shown[1])
		if bars > 1 {
			from = from.Right(len("12288 "))
		}
		bar, names := screen.Join(from), screen.Space(from.Width())
		for j, st := range stretches(m, shown, size.Width-from.Width()-to.Width()) {
			bar = append(bar, s.fill(st, j).On(screen.Target{Node: st.Owner})...)
			names = append(names, s.bracket(st).On(screen.Target{Node: st.Owner})...)
		}
		rows = append(rows, screen.Join(bar, to), names)
	}
	return rows
}

// stretch is cells of a bar that look alike.
type stretch struct {
	model.Run
	cells int
}

func stretches(m model.SlotMap, shown slot.Range, cells int) (all []stretch) {
	for i := range cells {
		first := shown[0] + i*shown.Len()/cells
		last := max(shown[0]+(i+1)*shown.Len()/cells-1, first)
		run := mostTelling(m.Within(slot.Range{first, last}))
		run.Range = slot.Range{}
		if n := len(all) - 1; n >= 0 && all[n].Run == run {
			all[n].cells++
		} else {
			all = append(all, stretch{run, 1})
		}
	}
	return all
}

// mostTelling picks the run that a cell shows: an open one, or else a sliver
// that would not show anywhere else, or else the last.
func mostTelling(runs model.SlotMap) model.Run {
	best := runs[len(runs)-1]
	for _, run := range runs {
		if run.Open {
			return run
		}
		if run.Range.Len()*2 < best.Range.Len() && run.Range.Len() < slot.Count/64 {
			best = run
		}
	}
	return best
}

func (s Scene) fill(st stretch, position int) screen.Line {
	const narrow = 3
	switch {
	case st.Open:
		return ink.Warn.Repeat("⇄", st.cells).Bold()
	case st.Owner == 0:
		return ink.Muted.Repeat("·", st.cells)
	case st.Unserved:
		return ink.Bad.Repeat("░", st.cells)
	case st.cells < narrow && position%2 == 1:
		return s.Hue(st.Owner).Repeat("▆", st.cells)
	case st.cells < narrow:
		return s.Hue(st.Owner).Repeat("█", st.cells)
	}
	// The last cell leaves a gap, which parts the owners without colour.
	return screen.Join(s.Hue(st.Owner).Repeat("█", st.cells-1), s.Hue(st.Owner).Text("▌"))
}

func (s Scene) bracket(st stretch) screen.Line {
	port := strconv.Itoa(st.Owner)
	style, names := s.Hue(st.Owner), []string{port}
	switch {
	case st.Open:
		style, names = ink.Warn, []string{"moving"}
	case st.Owner == 0:
		style, names = ink.Muted, []string{"no owner"}
	case st.Unserved:
		style, names = ink.Bad, []string{port + " not serving", port + " ✗", port}
	}
	for _, name := range names {
		text := style.Text(name)
		if spare := st.cells - text.Width() - len("[  ]"); spare >= 0 {
			return screen.Join(ink.Muted.Text("└"), ink.Muted.Repeat("─", spare/2), screen.Space(1), text,
				screen.Space(1), ink.Muted.Repeat("─", spare-spare/2), ink.Muted.Text("┘"))
		} else if st.cells > text.Width() {
			return text.Fit(st.cells)
		}
	}
	// Where few owners can be named, the selected node's slots are pointed at.
	const many = 8
	switch selected, _ := s.Cluster.Member(s.Selected); {
	case st.Unserved:
		return ink.Bad.Text("✗").Fit(st.cells)
	case len(s.Cluster.Voters) > many && st.Owner != 0 && st.Owner == selected.Primary():
		return style.Repeat("▲", st.cells)
	}
	return screen.Space(st.cells)
}
