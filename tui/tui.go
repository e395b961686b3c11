// Package tui shows a running sandbox in a terminal, and lets a person act on it.
package tui

import (
	"context"
	"errors"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// Run takes over the terminal until the user quits or ctx ends, neither of
// which is an error. It never stops the sandbox.
func Run(ctx context.Context, control sandbox.Control) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	events, err := control.FollowEvents(ctx, 0)
	if err != nil {
		return err
	}
	_, err = tea.NewProgram(journal{events: events}, tea.WithContext(ctx), tea.WithAltScreen()).Run()
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

type journal struct {
	events <-chan event.Event
	lines  []string
}

func (j journal) Init() tea.Cmd {
	return func() tea.Msg {
		if e, ok := <-j.events; ok {
			return e
		}
		return tea.QuitMsg{}
	}
}

func (j journal) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case event.Event:
		j.lines = append(j.lines[max(len(j.lines)-200, 0):], strings.Trim(strconv.Quote(msg.Text), `"`))
		return j, j.Init()
	case tea.KeyMsg:
		if key := msg.String(); key == "q" || key == "ctrl+c" {
			return j, tea.Quit
		}
	}
	return j, nil
}

func (j journal) View() string { return strings.Join(j.lines, "\n") + "\nq quit" }
