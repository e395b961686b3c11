package app

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/render"
)

const (
	// progressEvery keeps an action that reports without pause from flooding the screen.
	progressEvery = 100 * time.Millisecond
	// noticeLife is how long word of a plain success stays.
	noticeLife = 4 * time.Second

	maxOutput = 200
)

var errInterrupted = errors.New("given up")

// job is an action, or a view's own work, that is under way.
type job struct {
	command string
	// done ends a view's own work. It is nil for an action, whose outcome is the notice.
	done   func()
	output []string
	news   chan jobNews
	cancel context.CancelCauseFunc
}

// jobNews is a job's report or, if it has ended, its result.
type jobNews struct {
	job    *job
	report sandbox.Report
	ended  bool
	err    error
}

// jobs run side by side, so that one that waits does not block the keys.
type jobs struct {
	// running has the newest last. That one has the notice, until another ends.
	running []*job
	notice  render.Notice
	noticed time.Time
}

// start runs work in the background. Its messages come back as jobNews.
func (a *App) start(j *job, work func(ctx context.Context, report func(sandbox.Report)) error) {
	var ctx context.Context
	ctx, j.cancel = context.WithCancelCause(a.ctx)
	j.news = make(chan jobNews)
	a.jobs.running = append(a.jobs.running, j)
	post := func(news jobNews) {
		select {
		case j.news <- news:
		case <-a.ctx.Done():
		}
	}
	go func() {
		defer close(j.news)
		defer j.cancel(nil)
		var lastProgress time.Time
		err := work(ctx, func(r sandbox.Report) {
			if r.Progress && time.Since(lastProgress) < progressEvery {
				return
			} else if r.Progress {
				lastProgress = time.Now()
			}
			post(jobNews{job: j, report: r})
		})
		post(jobNews{job: j, ended: true, err: err})
	}()
	a.later(receive(j.news))
}

// run starts an action.
func (a *App) run(args ...string) {
	j := &job{command: strings.Join(args, " ")}
	a.jobs.notice = render.Notice{Command: j.command}
	a.start(j, func(ctx context.Context, report func(sandbox.Report)) error { return a.control.Run(ctx, args, report) })
}

// Go implements [view.Host].
func (a *App) Go(work func(context.Context, sandbox.Control) (then func())) {
	var then func() // The news of the end comes after it is set.
	a.start(&job{done: func() { then() }}, func(ctx context.Context, _ func(sandbox.Report)) error {
		then = work(ctx, a.control)
		return nil
	})
}

func (a *App) hear(news jobNews) {
	j, js := news.job, &a.jobs
	switch r := news.report; {
	case news.ended:
		js.end(j, news.err)
		a.look()
		return
	case !r.Progress:
		j.output = append(j.output[max(len(j.output)-maxOutput, 0):], r.Text)
	case j == js.running[len(js.running)-1] && (js.notice.Command == "" || js.notice.Outcome == render.Running):
		js.notice = render.Notice{Command: j.command, Lines: []string{r.Text}, Done: r.Done, Total: r.Total}
	}
	a.later(receive(j.news))
}

func (js *jobs) end(j *job, err error) {
	js.running = slices.DeleteFunc(js.running, func(other *job) bool { return other == j })
	outcome := render.Succeeded
	if err != nil {
		outcome, j.output = render.Failed, append(j.output, strings.Split(err.Error(), "\n")...)
	}
	switch {
	case j.done != nil:
		j.done()
		return
	case j.command == "clock step" && err == nil && len(j.output) > 1:
		j.output = nil // They are events, which the story shows folded.
	}
	js.notice, js.noticed = render.Notice{Command: j.command, Outcome: outcome, Lines: j.output}, time.Now()
}

// interrupt cancels the newest job, and reports whether there was one.
func (js *jobs) interrupt() bool {
	if len(js.running) == 0 {
		return false
	}
	js.running[len(js.running)-1].cancel(errInterrupted)
	return true
}

// dismiss takes the word of a job that has ended off the screen. It reports
// whether that was more than a plain success.
func (js *jobs) dismiss() (hadText bool) {
	if js.notice.Outcome == render.Running {
		return false
	}
	hadText = len(js.notice.Lines) > 0
	js.notice = render.Notice{}
	for _, j := range js.running {
		if j.done == nil {
			js.notice.Command = j.command
		}
	}
	return hadText
}

func (js *jobs) fade(now time.Time) {
	if js.notice.Outcome == render.Succeeded && len(js.notice.Lines) <= 1 && now.Sub(js.noticed) > noticeLife {
		js.dismiss()
	}
}
