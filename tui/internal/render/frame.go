// Package render draws what is around a view: the header, the tabs, the footer,
// a lesson and the help. Everything in it is a pure function of a [Window] and a size.
package render

import (
	"github.com/shardlab/shardlab/presets/viewname"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

const (
	minWidth, minHeight = 50, 14
	margin              = 1
)

// Window is all that the screen depends on.
type Window struct {
	panel.Scene

	Tabs []view.Tab
	// Current is an index in Tabs.
	Current int
	// Page covers the view, unless it is nil. Scroll is how many rows it has been moved.
	Page   view.Page
	Scroll int

	// Rewound is nil while the present is shown.
	Rewound *Past

	// Prompt is nil unless the user is typing.
	Prompt *Prompt
	Notice Notice
	// ViewKeys are those of this view or page. Keys are rows of the rest.
	ViewKeys []view.Key
	Keys     [][]view.Key

	// Lesson is nil unless one is being played.
	Lesson *Lesson
}

// Screen draws a whole terminal.
func Screen(w Window, size screen.Size) screen.Block {
	if size.Width < minWidth || size.Height < minHeight {
		return ink.Plain.Textf("shardlab needs a terminal of at least %d×%d. q quits.", minWidth, minHeight).Wrap(size.Width).Clip(size)
	}
	l := w.layOut(size)
	body := w.body(l.view).Clip(l.view)
	switch {
	case w.Lesson == nil:
	case l.lessonBeside:
		body = screen.Beside(body, l.view.Width, ink.Divider, w.lessonPane(l))
	default:
		body = screen.Stack(body, w.lessonPane(l))
	}
	return screen.Stack(l.top, body, l.bottom).Indent(margin).Clip(size)
}

// Room returns the size that is left for the view or the page.
func Room(w Window, size screen.Size) screen.Size { return w.layOut(size).view }

type layout struct {
	top, bottom  screen.Block
	view, lesson screen.Size
	lessonBeside bool
}

func (w Window) layOut(size screen.Size) layout {
	const roomy = 30
	size.Width -= 2 * margin
	l := layout{top: screen.Block{w.header(size.Width), w.tabs(size.Width)}, lessonBeside: size.Width >= lessonBesideFrom}
	var cue screen.Line
	if w.Lesson != nil && !l.lessonBeside && w.Prompt == nil && w.Page == nil {
		cue = w.Lesson.cue()
	}
	if w.Rewound != nil && cue == nil && w.Page == nil && w.Prompt == nil && w.Tabs[w.Current].Name != viewname.Sequence {
		cue = w.latestStep(size.Width * 2 / 3)
	}
	l.bottom = w.footer(size, cue)
	if size.Height >= roomy {
		l.top = append(l.top, nil)
	}
	l.view = size.Less(len(l.top) + len(l.bottom))
	switch {
	case w.Lesson == nil:
	case l.lessonBeside:
		l.lesson = screen.Size{Width: min(size.Width-78-ink.Divider.Width(), lessonWidth), Height: l.view.Height}
		l.view.Width -= l.lesson.Width + ink.Divider.Width()
	default:
		l.lesson = screen.Size{Width: size.Width, Height: w.lessonHeight(l.view)}
		l.view.Height -= l.lesson.Height
	}
	return l
}

func (w Window) body(size screen.Size) screen.Block {
	switch {
	case w.Page != nil:
		return ink.Page(w.Page.Text(w.Scene, size.Width), w.Scroll, size.Height)
	case len(w.Cluster.Members) == 0 && w.Past:
		return screen.Block{nil, ink.Muted.Text("The history has no state of the nodes from so early on.")}
	case len(w.Cluster.Members) == 0:
		return screen.Block{nil, ink.Muted.Text("Waiting for the sandbox…")}
	}
	return w.Tabs[w.Current].Draw(w.Scene, size)
}
