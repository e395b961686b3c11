package sandbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Remote is a sandbox that another process runs, reached through its control
// API. It is safe for concurrent use.
type Remote struct {
	client *control.Client
}

var _ Control = (*Remote)(nil)

// openPatience is how long Open gives a process that has just locked a directory to serve its API.
const openPatience = 2 * time.Second

// Open attaches to the sandbox that runs in a directory, even one that is still
// starting. If none does, the error is [ErrNotRunning].
func Open(ctx context.Context, dir string) (*Remote, error) {
	// A crash leaves the control file behind, and by now its port may be anybody's.
	for deadline := time.Now().Add(openPatience); home.Locked(dir) && time.Now().Before(deadline); {
		r, err := attach(ctx, dir)
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, ErrNotRunning) {
			return r, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
	return nil, fmt.Errorf("%w in %s", ErrNotRunning, dir)
}

func attach(ctx context.Context, dir string) (*Remote, error) {
	file, err := home.Read[controlFile](dir, home.ControlFile)
	if err != nil {
		return nil, err
	}
	client, err := control.NewClient(file.Endpoint)
	if err != nil {
		return nil, err
	}
	r := &Remote{client: client}
	if _, err := r.Access(ctx); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Close lets go of the sandbox, which runs on. It does not end what is being
// followed; cancel its context for that.
func (r *Remote) Close() { r.client.Close() }

// Status implements [Control].
func (r *Remote) Status(ctx context.Context) (Status, error) {
	return fetch[Status](ctx, r, control.Get("/v1/status"))
}

// Access implements [Control].
func (r *Remote) Access(ctx context.Context) (Access, error) {
	return fetch[Access](ctx, r, control.Get("/v1/access"))
}

// Views implements [Control].
func (r *Remote) Views(ctx context.Context) (map[int][]node.Belief, error) {
	return fetch[map[int][]node.Belief](ctx, r, control.Get("/v1/views"))
}

// Events implements [Control].
func (r *Remote) Events(ctx context.Context, after uint64) ([]event.Event, error) {
	lines, err := follow[event.Event](ctx, r, control.Get(fmt.Sprint("/v1/events?after=", after)))
	if err != nil {
		return nil, err
	}
	events := []event.Event{}
	for e := range lines {
		events = append(events, e)
	}
	return events, ctx.Err()
}

// FollowEvents implements [Control].
func (r *Remote) FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error) {
	return follow[event.Event](ctx, r, control.Get(fmt.Sprint("/v1/events?follow=true&after=", after)))
}

// FollowFrames implements [Control].
func (r *Remote) FollowFrames(ctx context.Context) (<-chan Frame, error) {
	return follow[Frame](ctx, r, control.Get("/v1/frames"))
}

// FollowCommands implements [Control].
func (r *Remote) FollowCommands(ctx context.Context) (<-chan Command, error) {
	return follow[Command](ctx, r, control.Get("/v1/monitor"))
}

// Run implements [Control].
func (r *Remote) Run(ctx context.Context, args []string, report func(Report)) error {
	lines, err := follow[actionLine](ctx, r, control.Post("/v1/actions", actionRequest{Args: args}))
	if err != nil {
		return err
	}
	var end actionLine
	for line := range lines {
		if line.Report == nil {
			end = line
		} else if report != nil {
			report(*line.Report)
		}
	}
	switch end.Status {
	case http.StatusOK:
		return nil
	case 0:
		return cmp.Or(context.Cause(ctx), ErrNotRunning)
	}
	return fromWire(&control.Error{Status: end.Status, Message: end.Error})
}

// Do implements [Control].
func (r *Remote) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	return fetch[node.Reply](ctx, r, control.Post("/v1/commands", commandRequest{Node: name, Args: args}))
}

// Log implements [Control].
func (r *Remote) Log(ctx context.Context, name string, offset int64) (LogChunk, error) {
	return fetch[LogChunk](ctx, r, control.Get(fmt.Sprintf("/v1/log?node=%s&offset=%d", url.QueryEscape(name), offset)))
}

// Stop implements [Control].
func (r *Remote) Stop(ctx context.Context) error {
	defer r.Close()
	if _, err := fetch[empty](ctx, r, control.Post("/v1/stop", empty{})); !errors.Is(err, ErrNotRunning) {
		return err
	}
	return nil
}

func fetch[T any](ctx context.Context, r *Remote, request control.Request) (T, error) {
	value, err := control.Call[T](ctx, r.client, request)
	return value, fromWire(err)
}

func follow[T any](ctx context.Context, r *Remote, request control.Request) (<-chan T, error) {
	values, err := control.Follow[T](ctx, r.client, request)
	return values, fromWire(err)
}

// fromWire returns the error that the sandbox's own method would have.
func fromWire(err error) error {
	refusal, refused := errors.AsType[*control.Error](err)
	switch {
	case errors.Is(err, control.ErrGone):
		return ErrNotRunning
	case !refused:
		return err
	case refusal.Status == http.StatusBadRequest:
		return &UsageError{Message: refusal.Message}
	case refusal.Status == http.StatusServiceUnavailable:
		return kindOfError{refusal.Message, ErrNotRunning}
	case refusal.Status == http.StatusGatewayTimeout:
		return kindOfError{refusal.Message, context.DeadlineExceeded}
	}
	return errors.New(refusal.Message)
}
