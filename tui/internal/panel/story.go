package panel

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// LatestStory is the end of the story. If all that has followed the last action
// does not fit, the routine is left out first, so that the turning points stay.
func (s Scene) LatestStory(size screen.Size) screen.Block {
	if size.Height < 2 {
		return nil
	}
	room := size.Height - 1
	entries := slices.Clone(s.Story.Entries[max(len(s.Story.Entries)-8*room, 0):])

	chapter, excess := len(entries), -room
	for chapter > 0 && (chapter == len(entries) || entries[chapter].Kind != event.Action) {
		chapter--
		excess += len(s.EntryRows(entries[chapter], nil, size.Width))
	}
	title := "Events"
	// The newest entry shows that the story goes on, if there is room for that.
	const roomy = 6
	for i := chapter; i < len(entries)-min(room/roomy, 1) && excess > 0; i++ {
		if isRoutine(entries[i].Event) {
			excess -= len(s.EntryRows(entries[i], nil, size.Width))
			entries[i], title = nil, "Main events"
		}
	}

	var rows screen.Block
	for _, e := range slices.Backward(entries) {
		if e == nil {
			continue
		}
		earlier := s.EntryRows(e, nil, size.Width)
		if rows != nil && len(rows)+len(earlier) > room {
			break
		}
		rows = screen.Stack(earlier.Abridge(room, size.Width), rows)
	}
	return ink.Section(title, rows, size)
}

// isRoutine reports whether an event only follows from another, or spreads word of it.
func isRoutine(e event.Event) bool {
	return e.Rule == event.FailMessage || slices.Contains([]event.Kind{
		event.Started, event.Stopped, event.Met, event.FailCleared, event.SlotsMoved, event.UpdateSent, event.Synced, event.StateChanged,
		event.FullSyncStarted, event.ReplicaDropped,
	}, e.Kind)
}

// EntryRows draws an entry in a row, or a few if it is long.
func (s Scene) EntryRows(e *model.Entry, pointer screen.Line, width int) screen.Block {
	const mostRows = 3
	mark, style := MarkOf(e.Event)
	when := Elapsed(e.Elapsed)
	if e.Kind == event.Action {
		when = ink.ClockTime(e.Time, s.Zone, time.TimeOnly)
	}
	prefix := screen.Join(pointer, ink.Muted.Textf("%8s ", when), mark, screen.Space(1))
	rows := s.Prose(style, headline(e)).Hang(prefix, width).Abridge(mostRows, width)
	for i, row := range rows {
		rows[i] = row.On(screen.Target{Entry: e.Seq})
	}
	return rows
}

// Elapsed writes the time since an action.
func Elapsed(d time.Duration) string {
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
	case e.Kind == event.FullSyncStarted && len(e.Peers) > 1:
		return fmt.Sprintf("%d replicas are sent a snapshot", len(e.Peers))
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
	more := others(ports)
	if before, after, named := strings.Cut(text, strconv.Itoa(ports[0])); named {
		after, possessive := strings.CutPrefix(after, "'s")
		if possessive {
			more = "'s" + more
		}
		return before + strconv.Itoa(ports[0]) + more + after
	}
	return text + more
}

// others counts the ports after the first, if there are any.
func others(ports []int) string {
	if len(ports) < 2 {
		return ""
	}
	return fmt.Sprintf(" (+%d)", len(ports)-1)
}

func slotPhrase(slots []slot.Range) string {
	if text := ink.Ranges(slots); len(text) <= 24 {
		return "slots " + text
	}
	return input.Plural(ink.SlotCount(slots), "slot")
}

// MarkOf returns the sign that stands before an event, and the style of its
// text. The turning points are bold, and the routine is dim.
func MarkOf(e event.Event) (screen.Line, screen.Style) {
	switch e.Kind {
	case event.Action:
		return ink.Accent.Text("»"), ink.Strong
	case event.Injected:
		return ink.Warn.Text("»"), ink.Strong
	case event.WritesRefused:
		return ink.Bad.Text("!"), ink.Plain
	case event.WritesResumed:
		return ink.Good.Text("●"), ink.Plain
	case event.PFail:
		return ink.Warn.Text("?"), ink.Plain
	case event.Fail, event.Stopped, event.VoteDenied, event.ElectionExpired, event.ElectionBlocked:
		return ink.Bad.Text("✗"), ink.Plain
	case event.ElectionScheduled, event.ElectionStarted, event.ManualFailover:
		return ink.Accent.Text("◆"), ink.Plain
	case event.VoteGranted, event.FailCleared:
		return ink.Good.Text("✓"), ink.Plain
	case event.Promoted:
		return ink.Good.Text("★").Bold(), ink.Strong
	case event.WritesLost:
		return ink.Alarm.Text("‼"), ink.Alarm
	case event.Demoted, event.Following, event.ReplicaMigrated:
		return ink.Warn.Text("↓"), ink.Plain
	case event.SlotsMoved, event.UpdateSent, event.EpochBumped, event.EpochCollision:
		return ink.Plain.Text("→"), ink.Plain
	case event.StateChanged:
		if e.Rule == event.Healthy {
			return ink.Good.Text("●"), ink.Plain
		}
		return ink.Bad.Text("!"), ink.Plain
	}
	return ink.Muted.Text("·"), ink.Muted
}

// FrameStyle returns the style in which frames of a type are drawn.
func FrameStyle(frameType string) screen.Style {
	switch frameType {
	case frametype.Fail:
		return ink.Alarm
	case frametype.AuthRequest, frametype.MFStart:
		return ink.Accent
	case frametype.AuthAck:
		return ink.Good
	case frametype.Update:
		return ink.Warn
	}
	return ink.Plain
}
