package lab

import (
	"context"
	"errors"
	"os"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/curtain"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Run runs an action, unless a task forbids it.
func (l *Lab) Run(ctx context.Context, args []string, hear func(report.Report)) error {
	if len(args) > 0 {
		if err := l.Curtain.Admit(args[0]); err != nil {
			return err
		}
	}
	return l.Parts.Run(ctx, args, hear)
}

// Conceal keeps what happens from now on from those who watch, or else lets them see the present again.
func (l *Lab) Conceal(on bool) {
	if on {
		l.Curtain.Lower(curtain.Scene{Status: l.status(), Views: l.Fleet.Survey().Views()})
	} else {
		l.Curtain.Raise(l.Faults.InForce())
	}
	l.History.Conceal(on)
}

// Reveal gives up all that was concealed.
func (l *Lab) Reveal() {
	l.Curtain.Reveal()
	l.History.Conceal(false)
	l.History.Journal.Reveal()
}

// Truth is Status with nothing concealed.
func (l *Lab) Truth() (status.Status, error) {
	if err := l.Err(); err != nil {
		return status.Status{}, err
	}
	return l.truth(), nil
}

// Connect returns a new connection to a node.
func (l *Lab) Connect(name string) (*node.Client, error) {
	ports, err := l.Fleet.Resolve(name)
	if err != nil {
		return nil, err
	}
	return l.Fleet.Connect(ports[0])
}

// Announce holds a directory until the sandbox stops, with only the control file in it.
func (l *Lab) Announce(dir string) error {
	if l.api == nil {
		return errors.New("the sandbox serves no control API")
	}
	h, err := home.Make(dir)
	if err != nil {
		return saved.ExplainLock(dir, err)
	}
	err = home.Jot(h, home.ControlFile, control.File{PID: os.Getpid(), Endpoint: l.api.Endpoint})
	if err != nil || !l.spawn(func() { <-l.Life.Done(); h.Unlock() }) {
		h.Unlock()
	}
	return err
}

func (l *Lab) knownFaults() []string { return l.Curtain.Faults(l.Faults.InForce()) }

func (l *Lab) noteSent(name string, args []string) {
	if !l.Sent.Watched() {
		return
	}
	if ports, err := l.Fleet.Resolve(name); err == nil {
		l.Sent.Publish(record.Command{Node: ports[0], Args: args, Slot: -1})
	}
}
