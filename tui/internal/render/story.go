package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// latestStory is the end of the story. If all that has followed the last action
// does not fit, the routine is left out first, so that the turning points stay.
func (s Scene) latestStory(size screen.Size) screen.Block {
	if size.Height < 2 {
		return nil
	}
	room := size.Height - 1
	entries := slices.Clone(s.Story.Entries[max(len(s.Story.Entries)-8*room, 0):])

	chapter, excess := len(entries), -room
	for chapter > 0 && (chapter == len(entries) || entries[chapter].Kind != event.Action) {
		chapter--
		excess += len(s.entryRows(entries[chapter], nil, size.Width))
	}
	title := "Events"
	// The newest entry shows that the story goes on, if there is room for that.
	const roomy = 6
	for i := chapter; i < len(entries)-min(room/roomy, 1) && excess > 0; i++ {
		if isRoutine(entries[i].Event) {
			excess -= len(s.entryRows(entries[i], nil, size.Width))
			entries[i], title = nil, "Main events"
		}
	}

	var rows screen.Block
	for _, e := range slices.Backward(entries) {
		if e == nil {
			continue
		}
		earlier := s.entryRows(e, nil, size.Width)
		if rows != nil && len(rows)+len(earlier) > room {
			break
		}
		rows = screen.Stack(earlier.Abridge(room, size.Width), rows)
	}
	return section(title, rows, size)
}

// isRoutine reports whether an event only follows from another, or spreads word of it.
func isRoutine(e event.Event) bool {
	return e.Rule == event.FailMessage || slices.Contains([]event.Kind{
		event.Started, event.Stopped, event.Met, event.FailCleared, event.SlotsMoved, event.UpdateSent, event.Synced, event.StateChanged,
	}, e.Kind)
}

// entryRows draws an entry in a row, or a few if it is long.
func (s Scene) entryRows(e *model.Entry, pointer screen.Line, width int) screen.Block {
	const mostRows = 3
	mark, style := markOf(e.Event)
	when := elapsed(e.Elapsed)
	if e.Kind == event.Action {
		when = clockTime(e.Time, s.Zone, time.TimeOnly)
	}
	prefix := screen.Join(pointer, muted.Textf("%8s ", when), mark, screen.Space(1))
	rows := s.prose(style, headline(e)).Hang(prefix, width).Abridge(mostRows, width)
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

// headline is an entry's first sentence, with the number of other nodes that it is as true of.
func headline(e *model.Entry) string {
	switch {
	case e.Total == 1:
		return e.Text
	case e.Kind == event.Met:
		return fmt.Sprintf("the nodes get to know each other, in %d meetings", e.Total)
	case e.Kind == event.Synced && len(e.Peers) > 1:
		return fmt.Sprintf("%d replicas are in sync with their primaries", len(e.Nodes))
	case e.Kind == event.SlotsMoved && !slices.Equal(e.AllSlots, e.Slots) && e.Node == e.Peer:
		return fmt.Sprintf("%d takes %s, in %d steps", e.Node, slotPhrase(e.AllSlots), e.Total)
	case e.Kind == event.SlotsMoved && !slices.Equal(e.AllSlots, e.Slots):
		return withOthers(fmt.Sprintf("%d learns that %d serves %s", e.Node, e.Peer, slotPhrase(e.AllSlots)), e.Nodes)
	}
	return withOthers(withOthers(e.Text, e.Nodes), e.Peers)
}

// withOthers puts the number of the other ports after the first one, where a text names that.
func withOthers(text string, ports []int) string {
	if len(ports) < 2 {
		return text
	}
	others := fmt.Sprintf(" (+%d)", len(ports)-1)
	if before, after, named := strings.Cut(text, strconv.Itoa(ports[0])); named {
		after, possessive := strings.CutPrefix(after, "'s")
		if possessive {
			others = "'s" + others
		}
		return before + strconv.Itoa(ports[0]) + others + after
	}
	return text + others
}

func slotPhrase(slots []slot.Range) string {
	if text := ranges(slots); len(text) <= 24 {
		return "slots " + text
	}
	return plural(slotCount(slots), "slot")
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
