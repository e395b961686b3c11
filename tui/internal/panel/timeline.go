package panel

import (
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

type lineage struct {
	slots   string
	tenures []model.Tenure
}

// Owners has a row for each shard and a column for each epoch in which one
// changed. Without room for all, the latest changes are shown.
func (s Scene) Owners(size screen.Size) screen.Block {
	const labelWidth, columnWidth = 13, 14
	var shards []lineage
	for _, m := range s.Cluster.Members {
		if len(m.Slots) > 0 && m.ReplacedBy == 0 {
			shards = append(shards, lineage{ink.SlotsIn(m.Slots, labelWidth-2), s.Timeline.Lineage(m.Port)})
		}
	}
	if len(shards) == 0 || size.Height < 2 {
		return nil
	}
	title := "Owners by configEpoch (★ elected)"
	if room := size.Height - 1; len(shards) > room {
		title += ", " + ink.Count(room) + " of " + input.Plural(len(shards), "shard")
		slices.SortStableFunc(shards, func(a, b lineage) int { return int(b.lastChange()) - int(a.lastChange()) })
		shards = shards[:room]
	}
	var epochs []uint64
	for _, shard := range shards {
		for _, t := range shard.tenures[1:] {
			epochs = append(epochs, t.Epoch)
		}
	}
	slices.Sort(epochs)
	epochs = slices.Compact(epochs)
	epochs = epochs[max(len(epochs)-max((size.Width-labelWidth)/columnWidth-1, 0), 0):]

	rows := make(screen.Block, len(shards))
	for i, shard := range shards {
		current := shard.before(epochs)
		row := screen.Join(ink.Muted.Text(" "+shard.slots).Fit(labelWidth), s.tenure(current))
		for column, epoch := range epochs {
			if at := slices.IndexFunc(shard.tenures[1:], func(t model.Tenure) bool { return t.Epoch == epoch }); at >= 0 {
				row = screen.Join(row, s.Hue(current.Port).Repeat("━", labelWidth+(column+1)*columnWidth-row.Width()))
				current = shard.tenures[1+at]
				row = screen.Join(row, s.tenure(current))
			}
		}
		rows[i] = screen.Join(row, s.Hue(current.Port).Repeat("━", size.Width-row.Width()))
	}
	return ink.Section(title, rows, size)
}

func (l lineage) lastChange() uint64 {
	if len(l.tenures) == 1 {
		return 0
	}
	return l.tenures[len(l.tenures)-1].Epoch
}

// before returns the tenure that was in force before the first of some epochs.
func (l lineage) before(epochs []uint64) model.Tenure {
	current := l.tenures[0]
	for _, t := range l.tenures[1:] {
		if len(epochs) == 0 || t.Epoch < epochs[0] {
			current = t
		}
	}
	return current
}

func (s Scene) tenure(t model.Tenure) screen.Line {
	mark, epoch := screen.Space(1), screen.Space(1)
	if t.Cause == event.Promoted {
		mark = ink.Good.Text("★")
	}
	if t.Epoch != 0 {
		epoch = ink.Plain.Textf(" @%d ", t.Epoch)
	}
	return screen.Join(mark, s.Name(t.Port), epoch)
}
