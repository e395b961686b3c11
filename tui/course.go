package tui

import (
	"context"
	"slices"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
	"github.com/shardlab/shardlab/tui/internal/render"
)

// Course is the built-in lessons and puzzles, with a menu. Its functions must be set.
type Course struct {
	// Stage starts a sandbox for a preset, calls play with it, and stops it.
	Stage func(ctx context.Context, preset *presets.Preset, play func(*sandbox.Sandbox) error) error
	// IsDone reports whether a built-in preset has been played to its end, and MarkDone notes that it has.
	IsDone   func(name string) bool
	MarkDone func(name string)
}

// Run is [Play] for a preset and for those that the user goes on to, until they
// quit. With a nil preset it starts at the menu.
func (c Course) Run(ctx context.Context, preset *presets.Preset) error {
	course, err := loadCourse()
	for page := 0; err == nil && ctx.Err() == nil; {
		if preset == nil {
			if preset, err = c.choose(ctx, course); preset == nil {
				break
			}
		}
		name := preset.Name()
		st := &sitting{preset: preset, page: page, teaching: app.Teaching{InCourse: true}}
		at := slices.IndexFunc(course, func(p *presets.Preset) bool { return p.Name() == name })
		if at >= 0 {
			st.onFinish = func() { c.MarkDone(name) }
		}
		if at >= 0 && at+1 < len(course) {
			st.teaching.Next = course[at+1].Name()
		}
		err = c.Stage(ctx, preset, func(s *sandbox.Sandbox) error { return st.play(ctx, s) })
		switch st.exit {
		case app.Quit:
			return err
		case app.PutBack:
			page = st.page
		case app.ToNext:
			preset, page = course[at+1], 0
		case app.ToMenu:
			preset, page = nil, 0
		}
	}
	return err
}

func loadCourse() (course []*presets.Preset, err error) {
	for _, name := range presets.Names() {
		p, err := presets.Load(name)
		if err != nil {
			return nil, err
		}
		if p.HasSteps() {
			course = append(course, p)
		}
	}
	return course, nil
}

// choose returns nil if the user quits.
func (c Course) choose(ctx context.Context, course []*presets.Preset) (*presets.Preset, error) {
	items := make([]render.MenuItem, len(course))
	for i, p := range course {
		items[i] = render.MenuItem{Name: p.Name(), Title: p.Title(), Kind: p.Kind(), Done: c.IsDone(p.Name())}
	}
	menu := app.NewMenu(items, newPainter())
	err := run(ctx, newProgram(menu))
	if index, chosen := menu.Chosen(); chosen && err == nil {
		return course[index], nil
	}
	return nil, err
}
