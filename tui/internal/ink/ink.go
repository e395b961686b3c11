// Package ink is the look that all of the screen shares: its styles, its
// headings, and the way that it writes numbers.
package ink

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const (
	// Wide is the width from which a view has a second column.
	Wide = 140
	// ProseWidth is as long as a line of running text should get.
	ProseWidth = 100
)

// The styles, by their meaning, and what parts one thing from the next.
var (
	Plain  = screen.Style{}
	Strong = screen.Style{Bold: true}
	Muted  = screen.Style{Color: screen.Muted}
	Good   = screen.Style{Color: screen.Good}
	Warn   = screen.Style{Color: screen.Warn}
	Bad    = screen.Style{Color: screen.Bad}
	Alarm  = screen.Style{Color: screen.Bad, Bold: true}
	Accent = screen.Style{Color: screen.Accent, Bold: true}

	Gap     = screen.Space(2)
	Divider = Muted.Text(" │ ")
	Blank   = screen.Block{nil}
)

// Count writes a number in at most five characters.
func Count[N int | int64 | uint64 | float64](number N) string {
	n := float64(number)
	if n < 9999.5 {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	units := "kMGTPE"
	for n /= 1000; n >= 999.5; n /= 1000 {
		units = units[1:]
	}
	if n < 99.95 {
		return fmt.Sprintf("%.1f%c", n, units[0])
	}
	return fmt.Sprintf("%.0f%c", n, units[0])
}

// Seconds writes a time to the hundredth.
func Seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", max(d, 0).Seconds()) }

// Ranges writes runs of numbers, as in "0-99,866".
func Ranges(runs []slot.Range) string {
	parts := make([]string, len(runs))
	for i, r := range runs {
		parts[i] = r.String()
	}
	return strings.Join(parts, ",")
}

// SlotsIn writes slots in a width: as ranges if they fit, and else as their number.
func SlotsIn(runs []slot.Range, width int) string {
	if text := Ranges(runs); len(text) <= width {
		return text
	}
	return input.Plural(SlotCount(runs), "slot")
}

// SlotCount returns how many slots some ranges hold.
func SlotCount(runs []slot.Range) (n int) {
	for _, r := range runs {
		n += r.Len()
	}
	return n
}

// PortList names a few nodes one by one, and many by their runs.
func PortList(ports []int) string {
	const few = 4
	runs := make([]slot.Range, len(ports))
	for i, port := range slices.Sorted(slices.Values(ports)) {
		runs[i] = slot.Range{port, port}
	}
	if len(ports) > few {
		runs = model.Merge(runs)
	}
	return strings.ReplaceAll(Ranges(runs), ",", ", ")
}

// Meter shows a count towards a goal in at most a width of cells.
func Meter(done, goal, width int, style screen.Style) screen.Line {
	if goal > width {
		done, goal = done*width/goal, width
	}
	done = min(max(done, 0), goal)
	return screen.Join(style.Repeat("■", done), Muted.Repeat("□", goal-done))
}

// Heading is a rule across a width, with a title in it.
func Heading(title screen.Line, width int) screen.Line {
	line := screen.Join(Muted.Text("─ "), title.Bold(), screen.Space(1)).Cut(width)
	return screen.Join(line, Muted.Repeat("─", width-line.Width()))
}

// Section is a heading, and as much of a body as fits under it.
func Section(title string, body screen.Block, size screen.Size) screen.Block {
	return screen.Stack(screen.Block{Heading(Plain.Text(title), size.Width)}, body).Head(size.Height)
}

// Window returns the first of the rows to show, so that one is in the middle.
func Window(focus, total, rows int) int { return max(min(focus-rows/2, total-rows), 0) }

// Page returns the rows of a long text from an offset on, and says if there are more.
func Page(text screen.Block, offset, height int) screen.Block {
	text = text[max(min(offset, len(text)-height), 0):]
	if len(text) <= height || height < 2 {
		return text.Head(height)
	}
	return screen.Stack(text.Head(height-1), screen.Block{Muted.Textf("↓ %s", input.Plural(len(text)-height+1, "more line"))})
}

// ClockTime writes a time in a zone, which is UTC if it is nil.
func ClockTime(t time.Time, zone *time.Location, layout string) string {
	if zone == nil {
		zone = time.UTC
	}
	return t.In(zone).Format(layout)
}
