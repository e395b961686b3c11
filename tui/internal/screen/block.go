package screen

import (
	"slices"
	"strings"
)

// Size is a number of columns and rows.
type Size struct{ Width, Height int }

// Less returns the size with some rows taken off.
func (s Size) Less(rows int) Size { return Size{s.Width, max(s.Height-rows, 0)} }

// Block is rows of text.
type Block []Line

// Stack puts blocks one under another.
func Stack(blocks ...Block) Block { return slices.Concat(blocks...) }

// Beside puts two blocks side by side. The left one is given a width.
func Beside(left Block, width int, divider Line, right Block) Block {
	height := max(len(left), len(right))
	left, right = left.Fill(height), right.Fill(height)
	rows := make(Block, height)
	for i := range rows {
		rows[i] = Join(left[i].Fit(width), divider, right[i])
	}
	return rows
}

// Head returns at most the first n rows.
func (b Block) Head(n int) Block { return b[:min(max(n, 0), len(b))] }

// Abridge is Head for wrapped text of a width. If it leaves any out, it ends with an ellipsis.
func (b Block) Abridge(n, width int) Block {
	if len(b) <= n || n < 1 {
		return b.Head(n)
	}
	last, _ := b[n-1].Split(width - 1)
	return Stack(b[:n-1], Block{Join(last, Style{Color: Muted}.Text("…"))})
}

// Tail returns at most the last n rows.
func (b Block) Tail(n int) Block { return b[len(b)-min(max(n, 0), len(b)):] }

// Fill cuts or pads the block to exactly a height.
func (b Block) Fill(height int) Block {
	return Stack(b.Head(height), make(Block, max(height-len(b), 0)))
}

// Clip returns exactly size.Height rows, none of them wider than size.Width.
func (b Block) Clip(size Size) Block {
	rows := b.Fill(size.Height)
	for i, row := range rows {
		rows[i] = row.Cut(size.Width)
	}
	return rows
}

// Indent moves every row to the right.
func (b Block) Indent(n int) Block {
	rows := make(Block, len(b))
	for i, row := range b {
		rows[i] = Join(Space(n), row)
	}
	return rows
}

// TargetAt returns what a click on a cell means.
func (b Block) TargetAt(x, y int) Target {
	if y < 0 || y >= len(b) {
		return Target{}
	}
	for _, s := range b[y] {
		if x -= s.width; x < 0 {
			return s.target
		}
	}
	return Target{}
}

// String returns the text without its styles or trailing blanks.
func (b Block) String() string {
	var text strings.Builder
	for _, row := range b {
		text.WriteString(strings.TrimRight(row.String(), " ") + "\n")
	}
	return text.String()
}
