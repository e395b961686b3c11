package lab

import (
	"cmp"
	"context"
	"os"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Err returns failure.ErrNotRunning once the sandbox has begun to stop.
func (l *Lab) Err() error { return context.Cause(l.Life) }

// Status returns the whole sandbox at one moment.
func (l *Lab) Status(context.Context) (status.Status, error) {
	if err := l.Err(); err != nil {
		return status.Status{}, err
	}
	return l.status(), nil
}

func (l *Lab) status() status.Status { return l.Curtain.Status(l.truth()) }

func (l *Lab) truth() status.Status {
	lastEvent := l.History.Journal.Last()
	s := l.describe(l.Operator.Survey())
	s.LastEvent = lastEvent
	return s
}

// describeReports is status for the history, which has the nodes' own word.
func (l *Lab) describeReports(sv *survey.Survey) status.Status {
	return l.Curtain.Status(l.describe(l.Operator.Annotate(sv)))
}

// describe asks no node.
func (l *Lab) describe(sv *survey.Survey) status.Status {
	s := l.Fleet.Describe(sv)
	s.PID, s.Dir = os.Getpid(), dirOf(l.home)
	s.Pace = string(cmp.Or(l.Fleet.Settings.Pace, settings.PaceQuick))
	l.Clocks.Describe(&s)
	l.Faults.Describe(&s)
	l.Operator.Describe(sv, &s)
	l.Load.Describe(&s)
	return s
}

// Access returns what a client needs to use the sandbox.
func (l *Lab) Access(context.Context) (status.Access, error) {
	if err := l.Err(); err != nil {
		return status.Access{}, err
	}
	access := l.Fleet.Access()
	access.Dir = dirOf(l.home)
	for _, server := range l.servers() {
		access.API, access.Token = server.URL, server.Token
	}
	return access, nil
}

// Views returns what each node that is not down believes, by port.
func (l *Lab) Views(context.Context) (map[int][]node.Belief, error) {
	if err := l.Err(); err != nil {
		return nil, err
	}
	return l.Curtain.Views(l.Fleet.Survey().Views()), nil
}

// Do sends a user's command to a node.
func (l *Lab) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	reply, err := l.Fleet.Do(ctx, name, args...)
	if err == nil && reply.Err() == nil {
		l.noteSent(name, args)
	}
	return reply, err
}

// Log returns a node's log from an offset on.
func (l *Lab) Log(name string, offset int64) (logs.Chunk, error) { return l.Fleet.Log(name, offset) }

func dirOf(h *home.Home) string {
	if h == nil {
		return ""
	}
	return h.Dir
}
