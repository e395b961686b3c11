package action

import (
	"context"
	"fmt"
	"sync"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

// Run runs an action, such as {"kill", "key:foo"}. It calls hear, which may be
// nil, with what the action has to say, and never after it has returned.
func (p *Parts) Run(ctx context.Context, args []string, hear func(report.Report)) error {
	return p.run(ctx, args, hear, p.Verbs.Enter)
}

// run is Run, with the way in which the action is counted among the verbs under way.
func (p *Parts) run(ctx context.Context, args []string, hear func(report.Report), enter func(context.Context) (context.Context, func())) error {
	r, err := parseRequest(args)
	if err != nil {
		return err
	}
	c := &caller{hear: hear, underWay: make(chan struct{})}

	// The action outlives this call only if it is under way and nobody waits.
	actionCtx, cancel := context.WithCancelCause(p.Life)
	result := make(chan error, 1)
	started := p.Spawn(func() {
		defer cancel(nil)
		actionCtx := actionCtx
		if !r.action.outlastsReset {
			var leave func()
			actionCtx, leave = enter(actionCtx)
			defer leave()
			if ctx.Err() != nil { // Its caller has not waited for the reset.
				result <- context.Cause(ctx)
				return
			}
		}
		err := r.run(actionCtx, report.Audience{Hear: c.tell, UnderWay: sync.OnceFunc(func() { close(c.underWay) }), SetsTimeout: r.timeout > 0}, p)
		if heard := c.end(err); !heard && err != nil && p.Life.Err() == nil {
			p.History.Failed(r.action.Name, err)
		}
		result <- err
	})
	if !started {
		cancel(nil)
		return failure.ErrNotRunning
	}
	var underWay <-chan struct{}
	if r.noWait {
		underWay = c.underWay
	}
	select {
	case err := <-result:
		return err
	case <-underWay:
		return c.leave()
	case <-ctx.Done():
		cancel(context.Cause(ctx))
		return <-result
	}
}

func (r *request) run(ctx context.Context, to report.Audience, p *Parts) error {
	if r.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, r.timeout, failure.Reworded(context.DeadlineExceeded, fmt.Sprint("timed out after ", r.timeout)))
		defer cancel()
	}
	err := r.call(ctx, to, p, r.flags.Args())
	if err != nil && err == ctx.Err() { //nolint:errorlint // Only a bare one says nothing of its cause.
		return context.Cause(ctx)
	}
	return err
}

// caller is whoever called Run, who may leave before the action ends.
type caller struct {
	mu   sync.Mutex
	hear func(report.Report)
	gone bool
	// err is that of an action which ended before the caller left.
	err error
	// underWay is closed by the first report of progress.
	underWay chan struct{}
}

// leave returns the action's error, if it has failed already.
func (c *caller) leave() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.gone = true
	return c.err
}

// end takes the action's result, and reports whether the caller will get it.
func (c *caller) end(err error) (heard bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	heard = !c.gone
	c.gone, c.err = true, err
	return heard
}

func (c *caller) tell(r report.Report) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.hear != nil && !c.gone {
		c.hear(r)
	}
}
