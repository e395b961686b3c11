package sandbox_test

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// hurried returns a default cluster whose protocol time runs fast.
func hurried(t *testing.T, options ...sandbox.Option) *sandbox.Sandbox {
	s := sandboxtest.Start(t, options...)
	noError(t, s.SetClockSpeed(t.Context(), 20))
	return s
}

func TestKillLeadsToAnElectionAndReviveToADemotion(t *testing.T) {
	t.Parallel()
	s := hurried(t)
	ctx := bounded(t)
	old, heir := find(t, s, "key:foo"), find(t, s, "replica-of:key:foo")
	send(t, s, "key:foo", "SET", "foo", "bar")
	if acked := send(t, s, "key:foo", "WAIT", "1", "0"); acked != "1" {
		t.Fatalf("WAIT = %s", acked)
	}

	noError(t, s.Kill(ctx, "key:foo"))
	if conn, err := net.Dial("tcp", old.Addr); err == nil {
		conn.Close()
		t.Error("the dead node's port takes connections")
	}
	killed, err := s.WaitEvent(ctx, event.Action)
	noError(t, err)
	promoted, err := s.WaitEvent(ctx, event.Promoted)
	noError(t, err)
	if took := promoted.Time.Sub(killed.Time); promoted.Node != heir.Port || took < 2*time.Second {
		t.Errorf("%v after the kill: %+v", took, promoted)
	}
	noError(t, s.WaitReady(ctx))
	checkReadyFromOutside(t, s)
	if got := clusterClient(t, s).Get(ctx, "foo"); got.Val() != "bar" {
		t.Error(got)
	}
	if dead := find(t, s, old.ID); dead.State != sandbox.Down || dead.Cause != "killed" || len(dead.Slots) > 0 || len(dead.FailBy) == 0 {
		t.Errorf("the dead node is %+v", dead)
	}

	noError(t, s.Revive(ctx))
	noError(t, s.WaitReady(ctx))
	checkReadyFromOutside(t, s)
	if back := find(t, s, "replica-of:key:foo"); back.ID != old.ID || back.Keys != 1 {
		t.Errorf("the new primary's replica is %+v", back)
	}
}

func TestNodeThatDiesByItselfIsDown(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	ctx := bounded(t)
	for name, command := range map[string][]any{"1": {"SHUTDOWN", "NOSAVE"}, "5": {"DEBUG", "SEGFAULT"}} {
		before := find(t, s, name)
		events, err := s.FollowEvents(ctx, statusOf(t, s).LastEvent)
		noError(t, err)
		_ = directClient(t, before.Addr).Do(ctx, command...) // It is never answered.
		for e := range events {
			if e.Kind == event.Stopped {
				break
			}
		}
		if n := find(t, s, name); n.State != sandbox.Down || n.Cause == "" || n.ID != before.ID || n.Role != before.Role {
			t.Errorf("after %v: %+v", command, n)
		}
	}
	if status := statusOf(t, s); status.Ready || !strings.Contains(status.NotReady, "is down") {
		t.Errorf("ready: %v, %q", status.Ready, status.NotReady)
	}
	// A dead primary is still the one that its keys name.
	noError(t, s.Revive(ctx, "slot:0", "5"))
	send(t, s, "1", "PING")
}

func TestPausedNodeAnswersOnceResumed(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	noError(t, s.Pause(t.Context(), "1"))
	paused := find(t, s, "1")
	if paused.State != sandbox.Paused || statusOf(t, s).Ready {
		t.Errorf("the cluster is ready, or its node is %s", paused.State)
	}
	_, err := s.Do(t.Context(), "1", "PING")
	wantError(t, err, "is paused", "resume")

	conn, err := net.Dial("tcp", paused.Addr)
	noError(t, err)
	defer conn.Close()
	_, err = io.WriteString(conn, "TIME\r\n")
	noError(t, err)
	// The answer tells when it was given: before the skip, or after.
	noError(t, directClient(t, find(t, s, "2").Addr).Ping(t.Context()).Err())
	noError(t, s.SkipClock(t.Context(), 24*time.Hour))
	noError(t, s.Resume(t.Context()))
	first, err := node.NewClient(conn).Do(bounded(t), "PING")
	noError(t, err)
	if time.Until(timeOf(t, first)) < time.Hour {
		t.Fatal("a paused node answered")
	}
	noError(t, s.WaitReady(bounded(t)))
}

func TestActionsAreSafeToRepeat(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), sandbox.WithNodes(2))
	port := nameOf(find(t, s, "1"))
	for _, step := range [][2]string{
		{"pause 1 " + port, port + " is paused"},
		{"pause 1", port + " is already paused"},
		{"kill 1", port + " is down"},
		{"kill 1", port + " is already down"},
		{"revive", port + " is running"},
		{"revive", "no node is down"},
		{"resume 1", port + " is already running"},
		{"resume", "no node is paused"},
	} {
		if got, err := output(t, s, step[0]); err != nil || got != step[1]+"\n" {
			t.Errorf("%s: %q, %v; want %q", step[0], got, err, step[1])
		}
	}
	wantError(t, s.Kill(t.Context(), "1", "9"), `no node is named "9"`)
	if find(t, s, "1").State != sandbox.Running {
		t.Error("a kill that was refused killed a node")
	}
}

func TestRestartKeepsTheDataAndReturnsReady(t *testing.T) {
	t.Parallel()
	s := hurried(t, patient)
	writeSample(t, clusterClient(t, s))
	for _, names := range [][]string{{"4"}, {"1"}, nil} {
		noError(t, s.Restart(bounded(t), names...))
		checkReadyFromOutside(t, s)
		checkSample(t, clusterClient(t, s))
	}
}

func TestFailoverLosesNoWrite(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	client := clusterClient(t, s)
	writing, stop := context.WithCancel(t.Context())
	var writer sync.WaitGroup
	defer writer.Wait()
	defer stop()
	writer.Go(func() {
		for want := int64(1); writing.Err() == nil; want++ {
			if got, err := client.Incr(t.Context(), "foo").Result(); err != nil || got != want {
				t.Errorf("INCR = %d, %v; want %d", got, err, want)
				return
			}
		}
	})
	for _, name := range []string{"key:foo", "replica-of:key:foo"} {
		heir := find(t, s, "replica-of:key:foo")
		noError(t, s.Failover(bounded(t), name))
		if now := find(t, s, "key:foo"); now.Port != heir.Port {
			t.Errorf("%d serves foo, want %d", now.Port, heir.Port)
		}
		checkReadyFromOutside(t, s)
	}
}

func TestFailoverWithoutConsent(t *testing.T) {
	t.Parallel()
	s := hurried(t, sandbox.WithNodeTimeout(time.Hour))
	ctx := bounded(t)
	noError(t, s.Kill(ctx, "1"))
	wantError(t, s.Failover(ctx, "1"), "is down", "force")
	noError(t, s.ForceFailover(ctx, "1"))
	wantError(t, s.Failover(ctx, "4"), "has no replica")

	// Now only one primary of three is left to vote.
	noError(t, s.Kill(ctx, "2", "3"))
	wantError(t, s.ForceFailover(ctx, "5"), "was not promoted")
	noError(t, s.Takeover(ctx, "5"))
	noError(t, s.Takeover(ctx, "3"))
	noError(t, s.WaitReady(ctx))
}

func TestStopEndsTheWaits(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), sandbox.WithNodes(1))
	ended := make(chan error, 2)
	waiting := make(chan struct{}, 1000)
	go func() { ended <- s.WaitReady(t.Context()) }()
	go func() { ended <- s.Run(t.Context(), []string{"wait"}, func(sandbox.Report) { waiting <- struct{}{} }) }()
	<-waiting
	noError(t, s.Stop(t.Context()))
	for _, err := range []error{<-ended, <-ended, s.Revive(t.Context(), "1")} {
		if !errors.Is(err, sandbox.ErrNotRunning) {
			t.Errorf("got %v, want ErrNotRunning", err)
		}
	}
}
