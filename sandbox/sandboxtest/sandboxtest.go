// Package sandboxtest gives a Go test a cluster of its own:
//
//	func TestFailover(t *testing.T) {
//		c := sandboxtest.Start(t)
//		client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: c.Addrs()})
//		defer client.Close()
//
//		if err := c.Kill(t.Context(), "key:foo"); err != nil {
//			t.Fatal(err)
//		}
//		...
//	}
package sandboxtest

import (
	"context"
	"flag"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

const (
	// startLimit makes a cluster that can never be ready fail its test with the
	// reason, and not hang it.
	startLimit = time.Minute
	// recentEvents is how many a failing test prints.
	recentEvents = 60
)

// Start returns a cluster that is ready, and stops it when the test ends. If
// the test fails, it logs the cluster's recent events, and leaves a recording
// among its artifacts, which go test -artifacts keeps. An injection that never
// fired fails the test, which has proved nothing about that fault.
//
// Unless options say otherwise, there are three primaries with a replica each,
// in memory and on free ports, so tests may run in parallel. They are the version
// that $SHARDLAB_AS names, if it is set.
func Start(t testing.TB, options ...sandbox.Option) *sandbox.Sandbox {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), startLimit)
	defer cancel()
	defaults := []sandbox.Option{
		sandbox.WithPort(0),
		sandbox.WithNotices(func(notice string) { t.Log("sandbox:", notice) }),
	}
	if version := os.Getenv("SHARDLAB_AS"); version != "" {
		defaults = append(defaults, sandbox.WithVersion(version))
	}
	s, err := sandbox.Start(ctx, slices.Concat(defaults, options)...)
	if err != nil {
		t.Fatalf("cannot start the sandbox: %v", err)
	}
	t.Cleanup(func() {
		t.Helper()
		// The test's own context has ended by now.
		ctx := context.WithoutCancel(t.Context())
		for _, injection := range s.Injections() {
			if err := injection.Err(); err != nil && !t.Skipped() {
				t.Errorf("%v", err)
			}
		}
		if t.Failed() {
			t.Log(story(ctx, s))
			t.Log(leaveRecording(ctx, t, s))
		}
		if err := s.Stop(ctx); err != nil {
			t.Errorf("cannot stop the sandbox: %v", err)
		}
	})
	return s
}

// leaveRecording writes the cluster's history for shardlab replay, and says where.
func leaveRecording(ctx context.Context, t testing.TB, s *sandbox.Sandbox) string {
	if keep := flag.Lookup("test.artifacts"); keep == nil || keep.Value.String() != "true" {
		return "go test -artifacts would keep a recording of this, for shardlab replay"
	}
	// A test may have several clusters.
	_, port, _ := net.SplitHostPort(s.Addrs()[0])
	path := filepath.Join(t.ArtifactDir(), "cluster-"+port+".shardlab")
	history, _ := s.History(ctx, 0) // It cannot fail in this process.
	if err := history.WriteFile(path); err != nil {
		return err.Error()
	}
	return "to watch it: shardlab replay " + path
}

// story tells what happened lately, and how the cluster stands.
func story(ctx context.Context, s *sandbox.Sandbox) string {
	events, _ := s.Events(ctx, 0) // It cannot fail in this process.
	// Meetings are many, and rarely what went wrong.
	events = slices.DeleteFunc(events, func(e event.Event) bool { return e.Kind == event.Met })
	var text strings.Builder
	text.WriteString("the sandbox's recent events:")
	for _, e := range events[max(len(events)-recentEvents, 0):] {
		fmt.Fprintf(&text, "\n%s  %-18s  %s", e.Time.Local().Format("15:04:05.000"), e.Kind, e.Text)
	}
	if status, err := s.Status(ctx); err == nil && !status.Ready {
		fmt.Fprintf(&text, "\nit is not ready: %s", status.NotReady)
	}
	return text.String()
}
