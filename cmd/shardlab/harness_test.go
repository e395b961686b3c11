package main

// The end-to-end tests run the built binary. A scenario that reads as a shell
// session is a file in testdata/script; one that needs a client, a
// signal or a loop is a Go test on a lab.

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/noquery"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

const patience = testkit.Patience

var full = flag.Bool("full", false, "run the tests that repeat at their whole size, such as 16 exec at once, 20 times over")

var installed = flag.String("binary", "", "the absolute path of an installed shardlab to test, in place of a new build")

var binDir string

func TestMain(m *testing.M) {
	noquery.Restore()
	// The tests may themselves run under shardlab exec.
	_ = os.Unsetenv("SHARDLAB_DIR")
	_ = os.Unsetenv("SHARDLAB_API")
	var err error
	if binDir, err = os.MkdirTemp("", "shardlab-bin-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
	// A lesson that a test finishes is none of the user's.
	_ = os.Setenv("SHARDLAB_CONFIG_DIR", filepath.Join(binDir, "config"))
	m.Run()
}

var build = sync.OnceValues(func() (string, error) {
	if *installed != "" {
		link := filepath.Join(binDir, filepath.Base(*installed))
		return link, os.Symlink(*installed, link)
	}
	out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binDir+string(filepath.Separator), ".").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return exec.LookPath(filepath.Join(binDir, "shardlab"))
})

// binary returns the path of the built program.
func binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	check(t, err)
	return path
}

// needUnix skips a test that sends signals or runs a shell.
func needUnix(t testing.TB) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix")
	}
}

// withoutWaits drops the lines that say what a verb waits for, which a busy machine can cause anywhere.
func withoutWaits(text string) string {
	return regexp.MustCompile(`(?m)^shardlab: (note: )?waiting\b.*\n`).ReplaceAllString(text, "")
}

// lab is a user's working directory. Its sandbox is stopped with the test.
type lab struct {
	t   testing.TB
	dir string
}

func newLab(t testing.TB) *lab {
	t.Helper()
	l := &lab{t: t, dir: t.TempDir()}
	binary(t)
	t.Cleanup(func() {
		if t.Failed() {
			events, _ := l.try("events")
			t.Logf("the journal:\n%s", events)
		}
		l.run("stop")
	})
	return l
}

// upLab returns a lab whose cluster is ready, on free ports.
func upLab(t testing.TB, flags ...string) *lab {
	t.Helper()
	l := newLab(t)
	l.run(append([]string{"up", "-d", "--port", "0"}, flags...)...)
	return l
}

// keptLab is upLab for a test that stops its cluster and starts it again. No
// other test is given its ports in between.
func keptLab(t testing.TB, flags ...string) *lab {
	t.Helper()
	return upLab(t, append(flags, "--port", strconv.Itoa(freePorts()))...)
}

// command prepares shardlab with args, to be killed if it outlasts patience.
func (l *lab) command(args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	l.t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, binary(l.t), args...)
	cmd.Dir = l.dir
	return cmd
}

// try returns shardlab's standard output, and its standard error in the error if it fails.
func (l *lab) try(args ...string) (string, error) {
	out, err := l.command(args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("shardlab %s: %w: %s", strings.Join(args, " "), err, bytes.TrimSpace(exit.Stderr))
	}
	return string(out), err
}

// run is try for what must succeed.
func (l *lab) run(args ...string) string {
	l.t.Helper()
	out, err := l.try(args...)
	check(l.t, err)
	return out
}

func decode[T any](t testing.TB, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

func (l *lab) status() sandbox.Status {
	l.t.Helper()
	return decode[sandbox.Status](l.t, l.run("status", "--json"))
}

// node returns the node that a name, such as key:foo, stands for now.
func (l *lab) node(name string) sandbox.NodeStatus {
	l.t.Helper()
	n, err := l.status().Find(name)
	check(l.t, err)
	return n
}

// events returns the journal's events of one kind.
func (l *lab) events(kind event.Kind) (events []event.Event) {
	l.t.Helper()
	for line := range strings.Lines(l.run("events", "--json")) {
		if e := decode[event.Event](l.t, line); e.Kind == kind {
			events = append(events, e)
		}
	}
	return events
}

// awaitProtocolTime returns once the sandbox's clock has gone on by d.
func (l *lab) awaitProtocolTime(d time.Duration) {
	l.t.Helper()
	until := l.status().Clock.Now.Add(d)
	testkit.Eventually(l.t, func() error {
		if now := l.status().Clock.Now; now.Before(until) {
			return fmt.Errorf("the clock is at %v", now)
		}
		return nil
	})
}

// clusterClient returns a client of the whole cluster.
func (l *lab) clusterClient() *testclient.Client {
	var addrs []string
	for _, n := range l.status().Nodes {
		addrs = append(addrs, n.Addr)
	}
	return l.clientOf(addrs...)
}

// clientOf returns a client of the cluster that these nodes are in.
func (l *lab) clientOf(addrs ...string) *testclient.Client {
	return testclient.Cluster(l.t, testclient.Options{Addrs: addrs})
}

// nodeClient returns a client of one node, which neither follows redirects nor retries.
func (l *lab) nodeClient(addr string) *testclient.Client {
	return testclient.Direct(l.t, testclient.Options{Addrs: []string{addr}})
}

// dial is nodeClient for a node's name, and is connected when it returns.
func (l *lab) dial(name string) *testclient.Client {
	l.t.Helper()
	client := l.nodeClient(l.node(name).Addr)
	check(l.t, client.Ping(l.t.Context()).Err())
	return client
}

var check = testkit.NoError
