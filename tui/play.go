package tui

import (
	"context"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
)

// Play is [Run] with a preset played beside the views, at the user's pace. The
// views stay when it ends. If a step has failed, Play returns its error once
// the user quits.
func Play(ctx context.Context, s *sandbox.Sandbox, preset *presets.Preset) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	a := newApp(ctx, s)
	a.Teach(preset.Title())
	program := newProgram(a)

	failure := make(chan error, 1)
	go func() {
		defer close(failure)
		err := preset.Play(ctx, s, func(p presets.Passage) {
			if p.Kind != presets.Narration || p.Page == p.Pages {
				program.Send(app.Told{Passage: p})
				return
			}
			goOn := make(chan struct{})
			program.Send(app.Told{Passage: p, GoOn: goOn})
			select {
			case <-goOn:
			case <-ctx.Done():
			}
		})
		if ctx.Err() == nil {
			failure <- err
			program.Send(app.Ended{Err: err})
		}
	}()
	err := run(ctx, program)
	cancel()
	if failed := <-failure; err == nil {
		return failed
	}
	return err
}
