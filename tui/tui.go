// Package tui shows a running sandbox in a terminal, and lets a person act on it.
//
// It has no cluster logic. Package poll listens to a [sandbox.Control], and model
// arranges what it hears. Each view draws that from the parts in panel, render
// puts the header and footer around it, and app turns keys into actions.
// A recording is the same history from a file, so it needs nothing of its own.
package tui

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
	"github.com/shardlab/shardlab/tui/internal/poll"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// framesPerSecond is low because bubbletea wakes for each, even with nothing to draw.
const framesPerSecond = 20

// Run takes over the terminal until the user quits, SIGINT or SIGTERM arrives,
// or ctx ends, none of which is an error. It never stops the sandbox. If the
// sandbox goes away, Run says so and keeps its last state on the screen.
func Run(ctx context.Context, control sandbox.Control) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return run(ctx, newProgram(newApp(ctx, control)))
}

func newApp(ctx context.Context, control sandbox.Control) *app.App {
	return app.New(ctx, control, poll.Start(ctx, control), newPainter())
}

func newPainter() *screen.Painter { return screen.NewPainter(lipgloss.NewRenderer(os.Stdout)) }

func newProgram(a tea.Model) *tea.Program {
	// bubbletea's own handler blocks for ever if the program is quitting already,
	// as it is when the same signal has ended the caller's context.
	return tea.NewProgram(a, tea.WithoutSignalHandler(), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesPerSecond))
}

func run(ctx context.Context, program *tea.Program) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(ctx, program.Quit)()
	_, err := program.Run()
	if ctx.Err() != nil && !errors.Is(err, tea.ErrProgramPanic) {
		return nil // A terminal that has hung up also fails to be read.
	}
	return err
}
