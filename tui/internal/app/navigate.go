package app

import (
	"slices"

	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

func (a *App) tab() view.Tab { return a.tabs[a.current] }

// Show implements [view.Host]. It ignores a name that no view has.
func (a *App) Show(name string) {
	if index := slices.IndexFunc(a.tabs, func(t view.Tab) bool { return t.Name == name }); index >= 0 {
		a.showTab(index)
	}
}

// showTab goes round at either end.
func (a *App) showTab(index int) {
	a.current = (index + len(a.tabs)) % len(a.tabs)
	a.closePage()
}

// Open implements [view.Host].
func (a *App) Open(page view.Page) { a.page, a.scroll, a.search = page, 0, view.Search{} }

// narrowed is a page with only the rows that match a search.
type narrowed struct {
	view.Page
	search *view.Search
}

func (p narrowed) Text(s panel.Scene, width int) screen.Block {
	return screen.Stack(screen.Block{ink.Heading(ink.Plain.Text(p.search.Title("Lines")), width)}, p.search.Rows(p.Page.Text(s, width)))
}

// shownPage returns nil if there is none.
func (a *App) shownPage() view.Page {
	if a.page == nil || a.search.Words == "" {
		return a.page
	}
	return narrowed{a.page, &a.search}
}

func (a *App) closePage() {
	a.page = nil
	a.tab().OnShow()
}

// back undoes one thing: the innermost.
func (a *App) back() {
	switch {
	case a.page != nil:
		a.closePage()
	case a.tab().Back():
	case a.scene.Past && !a.rewind.recorded:
		a.toPresent()
	default:
		a.showTab(0)
	}
}

func (a *App) choose(port int) {
	if _, present := a.scene.Cluster.Member(port); present {
		a.scene.Selected = port
		a.tab().OnSelect()
	}
}

// MoveSelection implements [view.Host].
func (a *App) MoveSelection(by int) {
	if ports := a.tab().Nodes(a.scene); len(ports) > 0 {
		a.choose(ports[view.Step(slices.Index(ports, a.scene.Selected), by, len(ports))])
	}
}

// move goes down, or up, in the page or the view.
func (a *App) move(by int) {
	if a.page == nil {
		a.tab().Move(by)
		return
	}
	room := a.Room()
	a.scroll = view.Step(a.scroll, by, max(len(a.shownPage().Text(a.scene, room.Width))-room.Height, 0)+1)
}
