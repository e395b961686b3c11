package tui

import (
	"context"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
	"github.com/shardlab/shardlab/tui/internal/diagram"
)

// Replay is [Run] for a recording, with no sandbox.
func Replay(ctx context.Context, r *sandbox.Recording) error {
	a := app.New(ctx, nil, nil, newPainter())
	a.Replay(r)
	return run(ctx, newProgram(a))
}

// Tell returns a whole recording as text for people. Its wording may change.
func Tell(r *sandbox.Recording) string { return diagram.New(r, 0).Text() }

// Mermaid returns the source of a sequence diagram of a recording's last so
// many actions and what followed, or for 0 of all of it.
func Mermaid(r *sandbox.Recording, actions int) string { return diagram.New(r, actions).Mermaid() }

// SVG is [Mermaid] as a picture.
func SVG(r *sandbox.Recording, actions int) string { return diagram.New(r, actions).SVG() }
