package sandbox

import (
	"context"
	"fmt"
	"sync"
)

// Run implements [Control].
func (s *Sandbox) Run(ctx context.Context, args []string, report func(Report)) error {
	r, err := parseRequest(args)
	if err != nil {
		return err
	}
	to := &audience{report: report, underWay: make(chan struct{})}
	defer to.leave()

	// The action outlives this call only if it is under way and nobody waits.
	actionCtx, cancel := context.WithCancelCause(context.WithValue(s.ctx, audienceKey{}, to))
	result := make(chan error, 1)
	started := s.spawn(func() {
		defer cancel(nil)
		err := r.run(actionCtx, s)
		if err != nil && to.left() && s.ctx.Err() == nil {
			s.record(0, "%s failed: %v", r.name, err)
		}
		result <- err
	})
	if !started {
		cancel(nil)
		return ErrNotRunning
	}
	var underWay <-chan struct{}
	if r.noWait {
		underWay = to.underWay
	}
	select {
	case err := <-result:
		return err
	case <-underWay:
		return nil
	case <-ctx.Done():
		cancel(context.Cause(ctx))
		return <-result
	}
}

func (r *request) run(ctx context.Context, s *Sandbox) error {
	if r.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, r.timeout, kindOfError{fmt.Sprint("timed out after ", r.timeout), context.DeadlineExceeded})
		defer cancel()
	}
	err := r.call(ctx, s, r.flags.Args())
	if err != nil && err == ctx.Err() { //nolint:errorlint // Only a bare one says nothing of its cause.
		return context.Cause(ctx)
	}
	return err
}

// audience is the caller of Run. It travels in the context, so that a typed
// method can report to it without a parameter that Go callers have no use for.
type audience struct {
	mu     sync.Mutex
	report func(Report)
	gone   bool
	// underWay is closed by the first report of progress.
	underWay chan struct{}
	once     sync.Once
}

type audienceKey struct{}

func (a *audience) leave() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.gone = true
}

func (a *audience) left() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.gone
}

func tell(ctx context.Context, r Report) {
	a, ok := ctx.Value(audienceKey{}).(*audience)
	if !ok {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.report != nil && !a.gone {
		a.report(r)
	}
	if r.Progress {
		a.once.Do(func() { close(a.underWay) })
	}
}

// say adds a line to an action's output.
func say(ctx context.Context, format string, args ...any) {
	tell(ctx, Report{Text: fmt.Sprintf(format, args...)})
}

// progress says how far an action has come. The first call is also where
// --no-wait returns, so an action checks its arguments before it.
func progress(ctx context.Context, done, total int, format string, args ...any) {
	tell(ctx, Report{Text: fmt.Sprintf(format, args...), Progress: true, Done: done, Total: total})
}
