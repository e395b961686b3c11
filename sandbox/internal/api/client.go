package api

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
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Client calls the routes. Its methods are those of sandbox.Control.
type Client struct {
	client *control.Client
	// dialled is the URL that Dial was given, which the sandbox need not know as its own.
	dialled string
}

// openPatience is how long Open gives a process that has just locked a directory to serve its API.
const openPatience = 2 * time.Second

// Open attaches to the sandbox that runs in a directory, even one that is still
// starting. If none does, the error is failure.ErrNotRunning.
func Open(ctx context.Context, dir string) (*Client, error) {
	// A crash leaves the control file behind, and by now its port may be anybody's.
	for deadline := time.Now().Add(openPatience); home.Locked(dir) && time.Now().Before(deadline); {
		c, err := attach(ctx, dir)
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, failure.ErrNotRunning) {
			return c, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
	return nil, fmt.Errorf("%w in %s", failure.ErrNotRunning, dir)
}

func attach(ctx context.Context, dir string) (*Client, error) {
	file, err := home.Read[control.File](dir, home.ControlFile)
	if err != nil {
		return nil, err
	}
	client, err := control.NewLocalClient(file.Endpoint)
	if err != nil {
		return nil, err
	}
	c := &Client{client: client}
	if _, err := c.Access(ctx); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Dial attaches to the sandbox whose API is at a URL. If none answers, the error is failure.ErrNotRunning.
func Dial(ctx context.Context, location, token string) (*Client, error) {
	client, err := control.NewClient(control.Endpoint{URL: location, Token: token})
	if err != nil {
		return nil, err
	}
	_, err = control.Call[status.Access](ctx, client, control.Get("/v1/access"))
	if err == nil {
		return &Client{client: client, dialled: location}, nil
	}
	client.Close()
	if refusal, refused := errors.AsType[*control.Error](err); refused && refusal.Status == http.StatusUnauthorized {
		return nil, fmt.Errorf("the sandbox at %s refuses the token: give the one that it was started with", location)
	}
	return nil, fmt.Errorf("%s: %w", location, fromWire(err))
}

// Close lets go of the sandbox, which runs on. It does not end what is being
// followed; cancel its context for that.
func (c *Client) Close() { c.client.Close() }

// Status implements sandbox.Control.
func (c *Client) Status(ctx context.Context) (status.Status, error) {
	return fetch[status.Status](ctx, c, control.Get("/v1/status"))
}

// Access implements sandbox.Control.
func (c *Client) Access(ctx context.Context) (status.Access, error) {
	access, err := fetch[status.Access](ctx, c, control.Get("/v1/access"))
	access.API = cmp.Or(c.dialled, access.API)
	return access, err
}

// Views implements sandbox.Control.
func (c *Client) Views(ctx context.Context) (map[int][]node.Belief, error) {
	return fetch[map[int][]node.Belief](ctx, c, control.Get("/v1/views"))
}

// Events implements sandbox.Control.
func (c *Client) Events(ctx context.Context, after uint64) ([]event.Event, error) {
	lines, err := follow[event.Event](ctx, c, control.Get(fmt.Sprint("/v1/events?after=", after)))
	if err != nil {
		return nil, err
	}
	events := []event.Event{}
	for e := range lines {
		events = append(events, e)
	}
	return events, ctx.Err()
}

// FollowEvents implements sandbox.Control.
func (c *Client) FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error) {
	return follow[event.Event](ctx, c, control.Get(fmt.Sprint("/v1/events?follow=true&after=", after)))
}

// FollowFrames implements sandbox.Control.
func (c *Client) FollowFrames(ctx context.Context) (<-chan record.Frame, error) {
	return follow[record.Frame](ctx, c, control.Get("/v1/frames"))
}

// FollowCommands implements sandbox.Control.
func (c *Client) FollowCommands(ctx context.Context) (<-chan record.Command, error) {
	return follow[record.Command](ctx, c, control.Get("/v1/monitor"))
}

// History implements sandbox.Control.
func (c *Client) History(ctx context.Context, after uint64) (*record.Recording, error) {
	return fetch[*record.Recording](ctx, c, control.Get(fmt.Sprint("/v1/history?after=", after)))
}

// Run implements sandbox.Control.
func (c *Client) Run(ctx context.Context, args []string, hear func(report.Report)) error {
	lines, err := follow[actionLine](ctx, c, control.Post("/v1/actions", actionRequest{Args: args}))
	if err != nil {
		return err
	}
	var end actionLine
	for line := range lines {
		if line.Report == nil {
			end = line
		} else if hear != nil {
			hear(*line.Report)
		}
	}
	switch end.Status {
	case http.StatusOK:
		return nil
	case 0:
		return cmp.Or(context.Cause(ctx), failure.ErrNotRunning)
	}
	return fromWire(&control.Error{Status: end.Status, Message: end.Error})
}

// Do implements sandbox.Control.
func (c *Client) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	return fetch[node.Reply](ctx, c, control.Post("/v1/commands", commandRequest{Node: name, Args: args}))
}

// Log implements sandbox.Control.
func (c *Client) Log(ctx context.Context, name string, offset int64) (logs.Chunk, error) {
	return fetch[logs.Chunk](ctx, c, control.Get(fmt.Sprintf("/v1/log?node=%s&offset=%d", url.QueryEscape(name), offset)))
}

// Stop implements sandbox.Control.
func (c *Client) Stop(ctx context.Context) error {
	defer c.Close()
	if _, err := fetch[empty](ctx, c, control.Post("/v1/stop", empty{})); !errors.Is(err, failure.ErrNotRunning) {
		return err
	}
	return nil
}

func fetch[T any](ctx context.Context, c *Client, request control.Request) (T, error) {
	value, err := control.Call[T](ctx, c.client, request)
	return value, fromWire(err)
}

func follow[T any](ctx context.Context, c *Client, request control.Request) (<-chan T, error) {
	values, err := control.Follow[T](ctx, c.client, request)
	return values, fromWire(err)
}

// fromWire returns the error that the sandbox's own method would have.
func fromWire(err error) error {
	refusal, refused := errors.AsType[*control.Error](err)
	switch {
	case errors.Is(err, control.ErrGone):
		return failure.ErrNotRunning
	case !refused:
		return err
	case refusal.Status == http.StatusBadRequest:
		return &failure.UsageError{Message: refusal.Message}
	case refusal.Status == http.StatusServiceUnavailable:
		return failure.Reworded(failure.ErrNotRunning, refusal.Message)
	case refusal.Status == http.StatusGatewayTimeout:
		return failure.Reworded(context.DeadlineExceeded, refusal.Message)
	}
	return errors.New(refusal.Message)
}
