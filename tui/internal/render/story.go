package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// latestStory is the end of the story, without the actions that only move the clock.
func (s Scene) latestStory(size screen.Size) screen.Block {
	if size.Height < 2 {
		return nil
	}
	var rows screen.Block
	for _, e := range slices.Backward(s.Story.Entries) {
		if e.MovesClock() {
			continue
		}
		more := s.entryRows(e, nil, size.Width)
		if rows != nil && len(rows)+len(more) >= size.Height {
			break
		}
		rows = screen.Stack(more, rows)
	}
	return section("Events", rows, size)
}

// entryRows draws an entry in a row, or a few if it is long.
func (s Scene) entryRows(e *model.Entry, pointer screen.Line, width int) screen.Block {
	const mostRows = 3
	mark, style := markOf(e.Event)
	when := elapsed(e.Elapsed)
	if e.Kind == event.Action && !e.MovesClock() {
		when = clockTime(e.Time, s.Zone, time.TimeOnly)
	}
	prefix := screen.Join(pointer, muted.Textf("%8s ", when), mark, screen.Space(1))
	rows := s.prose(style, headline(e)).Hang(prefix, width).Head(mostRows)
	for i, row := range rows {
		rows[i] = row.On(screen.Target{Entry: e.Seq})
	}
	return rows
}

func elapsed(d time.Duration) string {
	switch {
	case d < 100*time.Second:
		return fmt.Sprintf("+%.2fs", max(d, 0).Seconds())
	case d < time.Hour:
		return "+" + d.Round(time.Second).String()
	}
	return fmt.Sprintf("+%.1fh", d.Hours())
}

// headline is an entry's first sentence, with the number of other nodes that say the same.
func headline(e *model.Entry) string {
	subject, others := strconv.Itoa(e.Node), ""
	if len(e.Nodes) > 1 {
		others = fmt.Sprintf(" (+%d)", len(e.Nodes)-1)
	}
	switch {
	case e.Total == 1:
	case e.Kind == event.Met:
		return fmt.Sprintf("%s%s meets other nodes, %d times in all", subject, others, e.Total)
	case e.Kind == event.SlotsMoved && !slices.Equal(e.AllSlots, e.Slots):
		return fmt.Sprintf("%s%s learns, slot by slot, that %d serves %s", subject, others, e.Peer, slotsIn(e.AllSlots, 24))
	case strings.HasPrefix(e.Text, subject+" "):
		return subject + others + e.Text[len(subject):]
	}
	return e.Text + others
}

// markOf returns the sign that stands before an event, and the style of its
// text. The turning points are bold, and the routine is dim.
func markOf(e event.Event) (screen.Line, screen.Style) {
	switch e.Kind {
	case event.Action:
		return accent.Text("»"), strong
	case event.PFail:
		return warn.Text("?"), plain
	case event.Fail, event.Stopped, event.VoteDenied, event.ElectionExpired, event.ElectionBlocked:
		return bad.Text("✗"), plain
	case event.ElectionScheduled, event.ElectionStarted, event.ManualFailover:
		return accent.Text("◆"), plain
	case event.VoteGranted, event.FailCleared:
		return good.Text("✓"), plain
	case event.Promoted:
		return good.Text("★").Bold(), strong
	case event.WritesLost:
		return alarm.Text("‼"), alarm
	case event.Demoted, event.Following, event.ReplicaMigrated:
		return warn.Text("↓"), plain
	case event.SlotsMoved, event.UpdateSent, event.EpochBumped, event.EpochCollision:
		return plain.Text("→"), plain
	case event.StateChanged:
		if e.Rule == event.Healthy {
			return good.Text("●"), plain
		}
		return bad.Text("!"), plain
	}
	return muted.Text("·"), muted
}
