package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

var (
	plain  = screen.Style{}
	strong = screen.Style{Bold: true}
	muted  = screen.Style{Color: screen.Muted}
	good   = screen.Style{Color: screen.Good}
	warn   = screen.Style{Color: screen.Warn}
	bad    = screen.Style{Color: screen.Bad}
	alarm  = screen.Style{Color: screen.Bad, Bold: true}
	accent = screen.Style{Color: screen.Accent, Bold: true}

	gap     = screen.Space(2)
	divider = muted.Text(" │ ")
	blank   = screen.Block{nil}
)

// count writes a number in at most five characters.
func count[N int | int64 | uint64 | float64](number N) string {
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

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", max(d, 0).Seconds()) }

// ranges writes runs of numbers, as in "0-99,866".
func ranges(runs []slot.Range) string {
	parts := make([]string, len(runs))
	for i, r := range runs {
		parts[i] = r.String()
	}
	return strings.Join(parts, ",")
}

// slotsIn writes slots in a width: as ranges if they fit, and else as their number.
func slotsIn(runs []slot.Range, width int) string {
	if text := ranges(runs); len(text) <= width {
		return text
	}
	return plural(slotCount(runs), "slot")
}

func slotCount(runs []slot.Range) (n int) {
	for _, r := range runs {
		n += r.Len()
	}
	return n
}

// portList names a few nodes one by one, and many by their runs.
func portList(ports []int) string {
	const few = 4
	runs := make([]slot.Range, len(ports))
	for i, port := range slices.Sorted(slices.Values(ports)) {
		runs[i] = slot.Range{port, port}
	}
	if len(ports) > few {
		runs = model.Merge(runs)
	}
	return strings.ReplaceAll(ranges(runs), ",", ", ")
}

// meter shows a count towards a goal in at most a width of cells.
func meter(done, goal, width int, style screen.Style) screen.Line {
	if goal > width {
		done, goal = done*width/goal, width
	}
	done = min(max(done, 0), goal)
	return screen.Join(style.Repeat("■", done), muted.Repeat("□", goal-done))
}

// heading is a rule across a width, with a title in it.
func heading(title screen.Line, width int) screen.Line {
	line := screen.Join(muted.Text("─ "), title.Bold(), screen.Space(1)).Cut(width)
	return screen.Join(line, muted.Repeat("─", width-line.Width()))
}

// section is a heading, and as much of a body as fits under it.
func section(title string, body screen.Block, size screen.Size) screen.Block {
	return screen.Stack(screen.Block{heading(plain.Text(title), size.Width)}, body).Head(size.Height)
}

// window returns the first of the rows to show, so that one is in the middle.
func window(focus, total, rows int) int { return max(min(focus-rows/2, total-rows), 0) }

// page returns the rows of a long text from an offset on, and says if there are more.
func page(text screen.Block, offset, height int) screen.Block {
	text = text[max(min(offset, len(text)-height), 0):]
	if len(text) <= height || height < 2 {
		return text.Head(height)
	}
	return screen.Stack(text.Head(height-1), screen.Block{muted.Textf("↓ %s", plural(len(text)-height+1, "more line"))})
}

func clockTime(t time.Time, zone *time.Location, layout string) string {
	if zone == nil {
		zone = time.UTC
	}
	return t.In(zone).Format(layout)
}
