package main

// The end-to-end tests run the built binary. A scenario that reads as a shell
// session is a file in testdata/script; one that needs a client library, a
// signal or a loop is a Go test on a lab.

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/noquery"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// patience bounds every wait. It is long because it only turns a hang into a failure.
const patience = 90 * time.Second

var full = flag.Bool("full", false, "run the tests that repeat at their whole size, such as 16 exec at once, 20 times over")

var installed = flag.String("binary", "", "the absolute path of an installed shardlab to test, in place of a new build")

var binDir string

func TestMain(m *testing.M) {
	noquery.Restore()
	// The tests may themselves run under shardlab exec.
	_ = os.Unsetenv("SHARDLAB_DIR")
	var err error
	if binDir, err = os.MkdirTemp("", "shardlab-bin-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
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

// missing returns why a test that needs these programs cannot run, or nothing.
func missing(programs ...string) string {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return "needs " + program + ", which is not installed"
		}
	}
	return ""
}

// need ends a test that lacks an outside program.
func need(t testing.TB, programs ...string) {
	t.Helper()
	if reason := missing(programs...); reason != "" {
		skipOrFail(t, reason)
	}
}

func inCI() bool { return os.Getenv("CI") == "true" }

// skipOrFail skips a test for want of something from outside, except in CI, where it fails.
func skipOrFail(t testing.TB, reason string) {
	t.Helper()
	if inCI() {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// needUnix skips a test that sends signals or runs a shell.
func needUnix(t testing.TB) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix")
	}
}

// eventually waits for an attempt to succeed.
func eventually(t testing.TB, attempt func() error) {
	t.Helper()
	check(t, poll(attempt))
}

func poll(attempt func() error) error {
	// An attempt may start a process, so a long wait makes fewer of them.
	for began := time.Now(); ; time.Sleep(min(5*time.Millisecond+time.Since(began)/4, 100*time.Millisecond)) {
		if err := attempt(); err == nil {
			return nil
		} else if time.Since(began) > patience {
			return fmt.Errorf("after %v: %w", patience, err)
		}
	}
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
	eventually(l.t, func() error {
		if now := l.status().Clock.Now; now.Before(until) {
			return fmt.Errorf("the clock is at %v", now)
		}
		return nil
	})
}

// dial returns a connection to a node.
func (l *lab) dial(name string) *node.Client {
	l.t.Helper()
	conn, err := net.Dial("tcp", l.node(name).Addr)
	check(l.t, err)
	l.t.Cleanup(func() { conn.Close() })
	return node.NewClient(conn)
}

// clusterClient returns a go-redis client of the whole cluster.
func (l *lab) clusterClient() *redis.ClusterClient {
	var addrs []string
	for _, n := range l.status().Nodes {
		addrs = append(addrs, n.Addr)
	}
	return l.clientOf(addrs...)
}

// clientOf returns a go-redis client of the cluster that these nodes are in.
func (l *lab) clientOf(addrs ...string) *redis.ClusterClient {
	client := redis.NewClusterClient(&redis.ClusterOptions{
		Addrs: addrs, ReadTimeout: patience, MaxRedirects: 16,
		ClusterStateReloadInterval: time.Second, // It would dial a dead primary for a minute.
	})
	l.t.Cleanup(func() { client.Close() })
	return client
}

// nodeClient returns a go-redis client of one node, which neither follows redirects nor retries.
func (l *lab) nodeClient(addr string) *redis.Client {
	client := redis.NewClient(&redis.Options{Addr: addr, ReadTimeout: patience, MaxRetries: -1})
	l.t.Cleanup(func() { client.Close() })
	return client
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
