package sandbox_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// first returns the first value on a channel that matches.
func first[T any](t *testing.T, values <-chan T, match func(T) bool) (value T) {
	t.Helper()
	for value := range values {
		if match(value) {
			return value
		}
	}
	t.Fatalf("no %T matched", value)
	return value
}

// TestControl holds the sandbox and its remote to the same promises.
func TestControl(t *testing.T) {
	t.Parallel()
	for name, attach := range map[string]func(*testing.T) (*sandbox.Sandbox, sandbox.Control){
		"in process": func(t *testing.T) (*sandbox.Sandbox, sandbox.Control) {
			s := sandboxtest.Start(t, patient)
			return s, s
		},
		"remote": func(t *testing.T) (*sandbox.Sandbox, sandbox.Control) {
			dir := newDir(t)
			s := sandboxtest.Start(t, patient, sandbox.WithDir(dir), sandbox.WithAPI())
			remote, err := sandbox.Open(t.Context(), dir)
			noError(t, err)
			t.Cleanup(remote.Close)
			return s, remote
		},
	} {
		t.Run(name, func(t *testing.T) {
			s, c := attach(t)
			if diff := cmp.Diff(identities(statusOf(t, s)), identities(statusOf(t, c))); diff != "" {
				t.Error(diff)
			}
			checkCommands(t, c)
			checkFollowing(t, c)
			checkLogs(t, c)
			checkErrors(t, c)
			checkStop(t, c)
			<-s.Done()
		})
	}
}

func checkCommands(t *testing.T, c sandbox.Control) {
	if reply, err := c.Do(t.Context(), "replica-of:key:foo", "GET", "foo"); err != nil || !strings.HasPrefix(reply.Text, "MOVED 12182") {
		t.Errorf("GET on a replica: %v, %v", reply, err)
	}
	send(t, c, "replica-of:key:foo", "READONLY")
	send(t, c, "replica-of:key:foo", "GET", "foo")
	send(t, c, "1", "SUBSCRIBE", "a", "b")
	if got := send(t, c, "1", "ECHO", "hi"); got != "hi" {
		t.Errorf("ECHO after SUBSCRIBE = %q", got)
	}
}

func checkFollowing(t *testing.T, c sandbox.Control) {
	ctx, cancel := context.WithCancel(bounded(t))
	defer cancel()
	before := statusOf(t, c)
	events, err := c.FollowEvents(ctx, before.LastEvent)
	noError(t, err)
	frames, err := c.FollowFrames(ctx)
	noError(t, err)
	commands, err := c.FollowCommands(ctx)
	noError(t, err)

	// The node restarts first, to show that watching it outlasts that.
	heir := before.Nodes[3]
	for _, line := range []string{"restart 4", "failover 4"} {
		_, err = output(t, c, line)
		noError(t, err)
		got := first(t, events, func(e event.Event) bool { return e.Kind == event.Action })
		if got.Text != strings.Replace(line, "4", nameOf(heir), 1) || got.Peer != heir.Port {
			t.Errorf("%s was journalled as %+v", line, got)
		}
	}
	if f := first(t, frames, func(f sandbox.Frame) bool { return f.Type == "auth-ack" }); f.To != heir.Port {
		t.Errorf("the vote is %+v", f)
	}
	wantError(t, directClient(t, heir.Addr).Get(ctx, "foo").Err(), "MOVED")
	got := first(t, commands, func(c sandbox.Command) bool { return slices.Contains(c.Args, "foo") })
	if got.Node != heir.Port || got.Slot != 12182 || !strings.HasPrefix(got.Err, "MOVED") {
		t.Errorf("the command is %+v", got)
	}
	if n := find(t, c, "4"); len(n.Refusals) != 1 || n.Refusals[0].Moved != 1 || n.Commands == 0 {
		t.Errorf("the node counts %d commands and %+v", n.Commands, n.Refusals)
	}

	past, err := c.Events(ctx, before.LastEvent)
	if err != nil || past[0].Seq != before.LastEvent+1 {
		t.Errorf("the events after %d are %v, %v", before.LastEvent, past, err)
	}
	views, err := c.Views(ctx)
	if err != nil || len(views) != 6 || len(views[heir.Port]) != 6 {
		t.Errorf("the views are %v, %v", views, err)
	}
}

func checkLogs(t *testing.T, c sandbox.Control) {
	all, err := c.Log(t.Context(), "2", 0)
	noError(t, err)
	rest, err := c.Log(t.Context(), "2", all.Next)
	noError(t, err)
	if phrase := "Ready to accept connections"; !strings.Contains(all.Text, phrase) || strings.Contains(rest.Text, phrase) {
		t.Errorf("the log is %q and then %q", all.Text, rest.Text)
	}
}

func checkErrors(t *testing.T, c sandbox.Control) {
	if _, err := output(t, c, "kill"); !isUsageError(err) {
		t.Errorf("wrong usage: %v", err)
	}
	if _, err := output(t, c, "kill 99"); err == nil || isUsageError(err) {
		t.Errorf("an unknown node: %v", err)
	}
	_, err := output(t, c, "wait writes-lost --timeout 1ms")
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a timeout: %v", err)
	}
	wantError(t, err, "timed out after 1ms: no writes-lost event")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := c.Run(ctx, []string{"wait", "writes-lost"}, func(sandbox.Report) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled wait: %v", err)
	}
}

func checkStop(t *testing.T, c sandbox.Control) {
	ctx := bounded(t)
	events, err := c.FollowEvents(ctx, statusOf(t, c).LastEvent)
	noError(t, err)
	noError(t, c.Stop(ctx))
	noError(t, c.Stop(ctx))
	stopped := 0
	for e := range events {
		if e.Kind == event.Stopped {
			stopped++
		}
	}
	if _, err := c.Status(ctx); stopped != 6 || !errors.Is(err, sandbox.ErrNotRunning) {
		t.Errorf("%d nodes stopped, and status gives %v", stopped, err)
	}
}
