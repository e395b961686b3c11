package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/api"
)

// Remote is a sandbox that another process runs, reached through its control
// API. It is safe for concurrent use.
type Remote struct {
	client *api.Client
}

var _ Control = (*Remote)(nil)

// Open attaches to the sandbox that runs in a directory, even one that is still
// starting. If none does, the error is [ErrNotRunning].
func Open(ctx context.Context, dir string) (*Remote, error) {
	client, err := api.Open(ctx, dir)
	if err != nil {
		return nil, err
	}
	return &Remote{client: client}, nil
}

// Dial attaches to a sandbox by the URL and the token of its control API, as from
// another container. If none answers there, the error is [ErrNotRunning].
func Dial(ctx context.Context, url, token string) (*Remote, error) {
	client, err := api.Dial(ctx, url, token)
	if err != nil {
		return nil, err
	}
	return &Remote{client: client}, nil
}

// Close lets go of the sandbox, which runs on. It does not end what is being
// followed; cancel its context for that.
func (r *Remote) Close() { r.client.Close() }

// Status implements [Control].
func (r *Remote) Status(ctx context.Context) (Status, error) {
	return r.client.Status(ctx)
}

// Access implements [Control].
func (r *Remote) Access(ctx context.Context) (Access, error) {
	return r.client.Access(ctx)
}

// Views implements [Control].
func (r *Remote) Views(ctx context.Context) (map[int][]node.Belief, error) {
	return r.client.Views(ctx)
}

// Events implements [Control].
func (r *Remote) Events(ctx context.Context, after uint64) ([]event.Event, error) {
	return r.client.Events(ctx, after)
}

// FollowEvents implements [Control].
func (r *Remote) FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error) {
	return r.client.FollowEvents(ctx, after)
}

// FollowFrames implements [Control].
func (r *Remote) FollowFrames(ctx context.Context) (<-chan Frame, error) {
	return r.client.FollowFrames(ctx)
}

// FollowCommands implements [Control].
func (r *Remote) FollowCommands(ctx context.Context) (<-chan Command, error) {
	return r.client.FollowCommands(ctx)
}

// Run implements [Control].
func (r *Remote) Run(ctx context.Context, args []string, report func(Report)) error {
	return r.client.Run(ctx, args, report)
}

// Do implements [Control].
func (r *Remote) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	return r.client.Do(ctx, name, args...)
}

// Log implements [Control].
func (r *Remote) Log(ctx context.Context, name string, offset int64) (LogChunk, error) {
	return r.client.Log(ctx, name, offset)
}

// Stop implements [Control].
func (r *Remote) Stop(ctx context.Context) error {
	return r.client.Stop(ctx)
}
