// Package child runs a program in the foreground as a shell would: on this
// process's streams, with its signals, to an exit code. The program does not
// outlive this process, even one that is killed.
package child

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"syscall"
)

// The exit codes that shells use.
const (
	cannotRun = 126
	notFound  = 127
	bySignal  = 128
)

// Relay holds the signals that this process gets, for a program. While it is
// open they cannot end this process, which is so left to clean up.
type Relay struct{ signals chan os.Signal }

// NewRelay starts to hold signals.
func NewRelay() *Relay {
	r := &Relay{signals: make(chan os.Signal, 8)}
	for _, s := range relayed {
		// The program should inherit what nohup has had this process ignore.
		if !signal.Ignored(s) {
			signal.Notify(r.signals, s)
		}
	}
	return r
}

// Close lets signals through again.
func (r *Relay) Close() { signal.Stop(r.signals) }

// Run runs a program to its end, with more variables in its environment, and
// returns its exit code. The error says why it could not be started.
func (r *Relay) Run(w *Workspace, args, variables []string) (code int, err error) {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Env = slices.Concat(os.Environ(), variables, []string{w.id.marker()})
	if err := cmd.Start(); errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		return notFound, err
	} else if err != nil {
		return cannotRun, err
	}
	w.tellJanitor(cmd.Process.Pid)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = cmd.Wait() // The state says how it ended.
		w.tellJanitor(programEnded)
	}()
	for {
		select {
		case s := <-r.signals:
			if !sharedWithChild(s) {
				_ = cmd.Process.Signal(s)
			}
		case <-ended:
			if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
				return bySignal + int(status.Signal()), nil
			}
			return cmd.ProcessState.ExitCode(), nil
		}
	}
}
