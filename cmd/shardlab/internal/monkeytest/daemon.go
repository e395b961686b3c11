package monkeytest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"github.com/shardlab/shardlab/sandbox"
)

// clockSpeed brings a failover down to a sixth of a second.
const clockSpeed = 20

// daemon is one life of the sandbox's process.
type daemon struct {
	*sandbox.Remote
	pid int
	// heard is the Seq of the last event that is in the run's journal.
	heard atomic.Uint64
	// silent is closed when its events have ended, at the time died.
	silent chan struct{}
	died   time.Time
	// doomed is set before it is stopped or killed.
	doomed atomic.Bool
}

func (d *daemon) aliveSince(t time.Time) bool {
	select {
	case <-d.silent:
		return d.died.After(t)
	default:
		return true
	}
}

// launch runs up or start, and attaches to the process that this leaves.
func (r *run) launch(args ...string) error {
	c := r.note(args...)
	cmd := exec.CommandContext(r.ctx, r.Binary, append(args, "--dir", r.home())...)
	cmd.Dir = r.Dir
	var said bytes.Buffer
	cmd.Stderr = &said
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan error, 1)
	r.background.Go(func() {
		err := cmd.Wait()
		if err != nil {
			err = fmt.Errorf("%w: %s", err, bytes.TrimSpace(said.Bytes()))
		}
		r.noteEnd(c, err)
		exited <- err
	})
	// The clock is sped up while the verb still waits, for a cluster that may never be ready.
	err := r.eventually(func() error {
		gone := len(exited) > 0
		err := r.attach()
		if err != nil && gone {
			return final{fmt.Errorf("%s has left no sandbox: %w", args[0], errors.Join(<-exited, err))}
		}
		return err
	})
	if err != nil {
		return err
	}
	return r.eventually(func() error {
		if len(exited) == 0 {
			return fmt.Errorf("%s has not returned", args[0])
		}
		return nil
	})
}

func (r *run) home() string { return filepath.Join(r.Dir, "sandbox") }

func (r *run) attach() error {
	remote, err := sandbox.Open(r.ctx, r.home())
	if err != nil {
		return err
	}
	status, err := remote.Status(r.ctx)
	if err == nil {
		err = remote.Run(r.ctx, []string{"clock", "speed", strconv.Itoa(clockSpeed)}, nil)
	}
	if err != nil {
		remote.Close()
		return err
	}
	d := &daemon{Remote: remote, pid: status.PID, silent: make(chan struct{})}
	r.daemon = d
	events, err := remote.FollowEvents(r.ctx, 0)
	if err != nil {
		return final{err}
	}
	r.background.Go(func() {
		for e := range events {
			r.journal.change(func() { r.journal.events = append(r.journal.events, sighting{e, d, time.Now()}) })
			d.heard.Store(e.Seq)
		}
		d.died = time.Now()
		close(d.silent)
	})
	return nil
}

// look returns the status, once every event up to it is in the journal.
func (r *run) look(d *daemon) (sandbox.Status, error) {
	ctx, cancel := context.WithTimeout(r.ctx, r.Patience)
	defer cancel()
	status, err := d.Status(ctx)
	for err == nil && d.heard.Load() < status.LastEvent {
		select {
		case <-d.silent:
			err = sandbox.ErrNotRunning
		case <-time.After(time.Millisecond):
		}
	}
	return status, err
}

// stop shuts the sandbox down, as the verb does.
func (r *run) stop() error {
	ctx, cancel := context.WithTimeout(r.ctx, r.Patience)
	defer cancel()
	c := r.note("stop")
	r.daemon.doomed.Store(true)
	err := r.daemon.Stop(ctx)
	if r.noteEnd(c, err); err != nil {
		return fmt.Errorf("stop: %w", err)
	}
	<-r.daemon.silent
	return r.vacated()
}

// crash is kill -9.
func (r *run) crash() error {
	c := r.note("kill", "-9")
	err := r.daemon.kill()
	if r.noteEnd(c, err); err != nil {
		return err
	}
	<-r.daemon.silent
	return r.eventually(r.vacated)
}

func (d *daemon) kill() error {
	d.doomed.Store(true)
	defer d.Close()
	process, err := os.FindProcess(d.pid)
	if err != nil {
		return err
	}
	return errors.Join(process.Kill(), process.Release())
}

// vacated returns an error unless the sandbox's lock and ports are free.
func (r *run) vacated() error {
	lock := flock.New(filepath.Join(r.home(), "sandbox.lock"), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	if free, err := lock.TryRLock(); err == nil && !free {
		return errors.New("the directory is still locked")
	}
	for _, n := range r.latest.Nodes {
		for _, port := range []int{n.Port, n.BusPort} {
			listener, err := net.Listen("tcp", address(port))
			if err != nil {
				return err
			}
			listener.Close()
		}
	}
	return nil
}

func address(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }
