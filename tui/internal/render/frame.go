package render

import "github.com/shardlab/shardlab/tui/internal/screen"

const (
	minWidth, minHeight = 50, 14
	margin              = 1
)

// Screen draws a whole terminal.
func Screen(s Scene, size screen.Size) screen.Block {
	if size.Width < minWidth || size.Height < minHeight {
		return plain.Textf("shardlab needs a terminal of at least %d×%d. q quits.", minWidth, minHeight).Wrap(size.Width).Clip(size)
	}
	l := s.layOut(size)
	body := s.body(l.view).Clip(l.view)
	switch {
	case s.Lesson == nil:
	case l.lessonBeside:
		body = screen.Beside(body, l.view.Width, divider, s.lessonPane(l))
	default:
		body = screen.Stack(body, s.lessonPane(l))
	}
	return screen.Stack(l.top, body, l.bottom).Indent(margin).Clip(size)
}

// MaxScroll returns how far Scene.Scroll can usefully go.
func MaxScroll(s Scene, size screen.Size) int {
	view := s.layOut(size).view
	switch {
	case s.Page != NoPage:
		return max(len(s.pageText(view.Width))-view.Height, 0)
	case s.View == ElectionView:
		return max(len(s.electionText(view))-view.Height, 0)
	case s.View == NodeView:
		return max(len(s.Log.Lines)-1, 0)
	}
	return 0
}

type layout struct {
	top, bottom  screen.Block
	view, lesson screen.Size
	lessonBeside bool
}

func (s Scene) layOut(size screen.Size) layout {
	const roomy = 30
	size.Width -= 2 * margin
	l := layout{top: screen.Block{s.header(size.Width), s.tabs(size.Width)}, lessonBeside: size.Width >= lessonBesideFrom}
	var cue screen.Line
	if s.Lesson != nil && !l.lessonBeside && s.Prompt == nil && s.Page == NoPage {
		cue = s.Lesson.cue()
	}
	l.bottom = s.footer(size, cue)
	if size.Height >= roomy {
		l.top = append(l.top, nil)
	}
	l.view = size.Less(len(l.top) + len(l.bottom))
	switch {
	case s.Lesson == nil:
	case l.lessonBeside:
		l.lesson = screen.Size{Width: min(size.Width-78-divider.Width(), lessonWidth), Height: l.view.Height}
		l.view.Width -= l.lesson.Width + divider.Width()
	default:
		l.lesson = screen.Size{Width: size.Width, Height: s.lessonHeight(l.view)}
		l.view.Height -= l.lesson.Height
	}
	return l
}

func (s Scene) body(size screen.Size) screen.Block {
	switch {
	case s.Page != NoPage:
		return page(s.pageText(size.Width), s.Scroll, size.Height)
	case len(s.Cluster.Members) == 0:
		return screen.Block{nil, muted.Text("Waiting for the sandbox…")}
	}
	return [Views]func(screen.Size) screen.Block{
		s.clusterView, s.electionView, s.beliefsView, s.busView, s.eventsView, s.nodeView,
	}[s.View](size)
}

func (s Scene) pageText(width int) screen.Block {
	if s.Page == HelpPage {
		return s.help(width)
	}
	return s.explanation(min(width, proseWidth))
}
