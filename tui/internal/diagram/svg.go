package diagram

import (
	"cmp"
	"fmt"
	"html"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Lengths are in pixels, except textColumns.
const (
	margin, timeWidth, laneWidth, textWidth = 16, 56, 112, 500
	headHeight, rowHeight, lineHeight       = 60, 30, 14
	markRadius, headLength                  = 9, 8
	textColumns                             = 72
)

const inkColor, mutedColor, laneColor, paleColor = "#1f2328", "#656d76", "#c4cbd3", "#f0f3f6"

var colors = map[screen.Color]string{screen.Good: "#1a7f37", screen.Warn: "#b35900", screen.Bad: "#cf222e", screen.Accent: "#0b5cd5"}

// canvas is an SVG in the making. Its shapes carry their own styles, which is all that slide programs read.
type canvas struct {
	Diagram
	strings.Builder
	width int
}

// SVG returns a picture that needs nothing else.
func (d Diagram) SVG() string {
	steps, rest := d.onLanes()
	c := &canvas{Diagram: d, width: 2*margin + timeWidth + laneWidth*len(d.lanes) + textWidth}
	height := headHeight + rowHeight*(len(steps)+1)
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="Helvetica, Arial, sans-serif" font-size="12">`, c.width, height)
	c.add(`<rect width="%d" height="%d" fill="#fff"/>`, c.width, height)
	for lane, port := range d.lanes {
		name, role := d.heading(port)
		c.add(`<rect x="%d" y="%d" width="%d" height="40" rx="6" fill="%s" stroke="%s"/>`, c.x(lane)-laneWidth/2+4, margin, laneWidth-8, paleColor, laneColor)
		c.text(c.x(lane), margin+17, inkColor, `text-anchor="middle" font-weight="bold" font-size="14"`, name)
		c.text(c.x(lane), margin+32, mutedColor, `text-anchor="middle" font-size="11"`, role)
	}
	for i, s := range steps {
		c.step(s, headHeight+rowHeight*i+rowHeight/2)
	}
	c.text(margin, height-margin/2, mutedColor, "", rest)
	c.add(`</svg>`)
	return c.String()
}

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) x(lane int) int { return margin + timeWidth + laneWidth*lane + laneWidth/2 }

func (c *canvas) text(x, y int, color, attributes, text string) {
	if text != "" {
		c.add(`<text x="%d" y="%d" fill="%s" %s>%s</text>`, x, y, color, attributes, html.EscapeString(printable(text)))
	}
}

func (c *canvas) step(s *model.Step, y int) {
	const baseline = 4
	for lane, port := range c.lanes {
		dashes := "none"
		if s.Away[port] {
			dashes = "2 4"
		}
		c.add(`<path d="M%d %dv%d" stroke="%s" stroke-width="2" stroke-dasharray="%s"/>`, c.x(lane), y-rowHeight/2, rowHeight, laneColor, dashes)
	}
	if s.IsAction() {
		c.add(`<rect x="%d" y="%d" width="%d" height="22" rx="4" fill="%s"/>`, margin, y-11, c.width-2*margin, inkColor)
		c.text(margin+8, y+baseline, "#fff", `font-weight="bold"`, s.Event.Text)
		return
	}
	c.text(margin, y+baseline, mutedColor, "", panel.Elapsed(s.Elapsed))
	sign, color, words, emphasis := "", inkColor, explain.Step(s), ""
	if s.Frames != nil {
		color, words = frameColor(s.Frames[0].Type), "“"+words+"”"
		c.frames(s, y, color)
	}
	if s.Event != nil {
		mark, style := panel.MarkOf(*s.Event)
		sign, color, words = mark.String(), eventColor(*s.Event), explain.Predicate(s.Event)
		if style.Bold {
			emphasis = `font-weight="bold"`
		}
	}
	for _, port := range s.Nodes {
		x, radius := c.x(model.LaneOf(c.lanes, port)), markRadius
		if sign == "" {
			radius /= 2
		}
		c.add(`<circle cx="%d" cy="%d" r="%d" fill="%s"/>`, x, y, radius, color)
		c.text(x, y+baseline, "#fff", `text-anchor="middle" font-size="11" font-weight="bold"`, sign)
	}
	lines := ink.Plain.Text(words).Wrap(textColumns).Abridge(2, textColumns)
	for i, line := range lines {
		c.text(c.width-margin-textWidth, y+baseline+lineHeight*i-lineHeight/2*(len(lines)-1), inkColor, emphasis, line.String())
	}
}

func (c *canvas) frames(s *model.Step, y int, color string) {
	from, labelled := c.x(model.LaneOf(c.lanes, s.Nodes[0])), false
	for _, a := range c.arrows(s) {
		to, way := c.x(a.lane), 1
		if to < from {
			way = -1
		}
		if !labelled {
			c.text(from+way*laneWidth/2, y-5, color, `text-anchor="middle" font-size="10" font-weight="bold"`, typeOf(s))
			labelled = true
		}
		if !a.lost {
			c.add(`<path d="M%d %dH%d" stroke="%s" stroke-width="1.5"/>`, from, y, to-way*headLength, color)
			c.add(`<path d="M%d %dl%d -4v8z" fill="%s"/>`, to-way, y, -way*headLength, color)
			continue
		}
		end := to - way*2*headLength
		c.add(`<path d="M%d %dH%d" stroke="%s" stroke-width="1.5" stroke-dasharray="4 3"/>`, from, y, end, color)
		c.add(`<path d="M%d %dl10 10m0 -10l-10 10" stroke="%s" stroke-width="2.5"><title>lost</title></path>`, end-5, y-5, colors[screen.Bad])
	}
}

func frameColor(frameType string) string {
	return cmp.Or(colors[panel.FrameStyle(frameType).Color], mutedColor)
}

func eventColor(e event.Event) string {
	mark, _ := panel.MarkOf(e)
	return cmp.Or(colors[mark.Style().Color], mutedColor)
}
