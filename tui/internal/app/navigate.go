package app

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/render"
)

// far is further than any list is long.
const far = 1 << 20

func (a *App) show(view render.View) {
	a.scene.View, a.scene.Page, a.scene.Scroll = (view+render.Views)%render.Views, render.NoPage, 0
}

func (a *App) open(page render.Page) { a.scene.Page, a.scene.Scroll = page, 0 }

// explain opens the rule behind the entry under the cursor, and keeps the cursor there.
func (a *App) explain() {
	entries := a.scene.Story.Matching(a.scene.Filter)
	if at := model.Locate(entries, a.scene.Cursor); at >= 0 {
		a.scene.Cursor = entries[at].Seq
		a.open(render.ExplanationPage)
	}
}

func (a *App) cursorIsListed() bool {
	return slices.ContainsFunc(a.scene.Story.Matching(a.scene.Filter), func(e *model.Entry) bool { return e.Seq == a.scene.Cursor })
}

// back undoes one thing: the innermost.
func (a *App) back() {
	s := &a.scene
	switch {
	case s.Page != render.NoPage:
		a.open(render.NoPage)
	case s.View == render.EventsView && (s.Filter != "" || s.Cursor != 0):
		s.Filter, s.Cursor = "", 0
	case s.View == render.BusView && s.BusUntil != 0:
		s.BusUntil = 0
	default:
		a.show(render.ClusterView)
	}
}

func (a *App) choose(port int) {
	if _, present := a.scene.Cluster.Member(port); present {
		a.scene.Selected = port
	}
	if a.scene.View == render.NodeView && a.scene.Page == render.NoPage {
		a.scene.Scroll = 0
	}
}

// moveSelection goes through the nodes in the order in which the view lists them.
func (a *App) moveSelection(by int) {
	var ports []int
	for _, m := range a.scene.Cluster.Members {
		ports = append(ports, m.Port)
	}
	if a.scene.View != render.ClusterView {
		slices.Sort(ports)
	}
	if len(ports) > 0 {
		a.choose(ports[step(slices.Index(ports, a.scene.Selected), by, len(ports))])
	}
}

// step moves an index within a list that is not empty.
func step(index, by, length int) int { return min(max(index+by, 0), length-1) }

// move goes down, or up, in whatever the view lists.
func (a *App) move(by int) {
	s := &a.scene
	switch {
	case s.Page != render.NoPage, s.View == render.ElectionView:
		a.scroll(by)
	case s.View == render.NodeView:
		a.scroll(-by)
	case s.View == render.EventsView:
		a.moveCursor(by)
	case s.View == render.BusView:
		a.moveThroughBus(by)
	default:
		a.moveSelection(by)
	}
}

func (a *App) scroll(by int) {
	a.scene.Scroll = step(a.scene.Scroll, by, render.MaxScroll(a.compose(), a.size)+1)
}

// moveCursor follows the story again once the cursor is moved past its end.
func (a *App) moveCursor(by int) {
	entries := a.scene.Story.Matching(a.scene.Filter)
	at := model.Locate(entries, a.scene.Cursor)
	if a.scene.Cursor = 0; at >= 0 && at+by < len(entries) {
		a.scene.Cursor = entries[max(at+by, 0)].Seq
	}
}

// explainNeighbour turns the explanation to an earlier or later entry.
func (a *App) explainNeighbour(by int) {
	a.moveCursor(by)
	a.explain()
}

func (a *App) moveThroughBus(by int) {
	messages := a.scene.Messages()
	at := len(messages) - 1
	if until := a.scene.BusUntil; until != 0 {
		at, _ = slices.BinarySearchFunc(messages, until, func(m *model.Message, seq uint64) int { return cmp.Compare(m.Seq, seq) })
	}
	if a.scene.BusUntil = 0; len(messages) > 0 && at+by < len(messages) {
		a.scene.BusUntil = messages[max(at+by, 0)].Seq
	}
}

// turnContest shows an earlier or later election. At the newest it follows.
func (a *App) turnContest(by int) {
	all := a.scene.Elections.Contests
	at := slices.Index(all, a.scene.Contest)
	if at < 0 {
		at = len(all) - 1
	}
	if a.scene.Contest, a.scene.Scroll = nil, 0; len(all) > 1 && at+by < len(all)-1 {
		a.scene.Contest = all[max(at+by, 0)]
	}
}
