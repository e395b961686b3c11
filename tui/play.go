package tui

import (
	"context"
	"errors"
	"sync"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
)

// Play is [Run] with a preset played beside the views, at the user's pace. The
// views stay when it ends. If a step has failed, Play returns its error once
// the user quits. It has only the one sandbox, so a user who wants the cluster
// put back ends it with [presets.ErrPutBack]. A [Course] can oblige.
func Play(ctx context.Context, s *sandbox.Sandbox, preset *presets.Preset) error {
	return (&sitting{preset: preset}).play(ctx, s)
}

// sitting is one preset played on one sandbox.
type sitting struct {
	preset   *presets.Preset
	teaching app.Teaching
	// page is where it starts, and afterwards where the learner left it.
	page int

	exit app.Exit
	// onFinish, unless it is nil, is called once the last step has been taken.
	onFinish func()
}

func (st *sitting) play(ctx context.Context, s *sandbox.Sandbox) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	help := make(chan struct{}, 1)
	st.teaching.Title, st.teaching.Help = st.preset.Title(), help
	a := newApp(ctx, s)
	a.Teach(st.teaching)
	program := newProgram(a)
	await := func() int {
		answer := make(chan int, 1)
		program.Send(app.Awaiting{Answer: answer})
		select {
		case choice := <-answer:
			return choice
		case <-ctx.Done():
			return 0
		}
	}
	learner := presets.Learner{
		Hear: func(p presets.Passage) { program.Send(app.Told{Passage: p}) },
		GoOn: func() { await() }, Choose: await, Help: help, FromPage: st.page,
	}

	var failed error
	var player sync.WaitGroup
	player.Go(func() {
		err := st.preset.Teach(ctx, s, learner)
		if ctx.Err() != nil {
			return
		}
		if failed = err; errors.Is(err, presets.ErrPutBack) {
			program.Quit()
			return
		}
		if err == nil && st.onFinish != nil {
			st.onFinish()
		}
		program.Send(app.Ended{Err: err})
	})
	err := run(ctx, program)
	cancel()
	player.Wait()
	exit, page := a.Outcome()
	if st.exit, st.page = exit, max(page, st.page); st.teaching.InCourse && errors.Is(failed, presets.ErrPutBack) {
		st.exit = app.PutBack
	}
	if err == nil && st.exit == app.Quit {
		return failed
	}
	return err
}
