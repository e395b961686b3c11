package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patient is a node timeout that no busy machine reaches, for tests in which nobody should be suspected.
var patient = sandbox.WithNodeTimeout(time.Minute)

// bounded returns a context that turns a wait that would never end into a failure with its reason.
func bounded(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if err == nil || !strings.Contains(err.Error(), fragment) {
			t.Fatalf("got error %v, want one with %q", err, fragment)
		}
	}
}

func isUsageError(err error) bool {
	_, ok := errors.AsType[*sandbox.UsageError](err)
	return ok
}

func statusOf(t *testing.T, c sandbox.Control) sandbox.Status {
	t.Helper()
	status, err := c.Status(t.Context())
	noError(t, err)
	return status
}

func find(t *testing.T, c sandbox.Control, name string) sandbox.NodeStatus {
	t.Helper()
	n, err := statusOf(t, c).Find(name)
	noError(t, err)
	return n
}

func nameOf(n sandbox.NodeStatus) string { return strconv.Itoa(n.Port) }

// send returns the text of a command's reply, which must not be an error.
func send(t *testing.T, c sandbox.Control, name string, args ...string) string {
	t.Helper()
	reply, err := c.Do(bounded(t), name, args...)
	noError(t, errors.Join(err, reply.Err()))
	return reply.Text
}

// output runs an action and returns what it printed.
func output(t *testing.T, c sandbox.Control, line string) (string, error) {
	var text strings.Builder
	err := c.Run(bounded(t), strings.Fields(line), func(r sandbox.Report) {
		if !r.Progress {
			fmt.Fprintln(&text, r.Text)
		}
	})
	return text.String(), err
}

func clusterClient(t testing.TB, s *sandbox.Sandbox) *testclient.Client {
	return testclient.Cluster(t, testclient.Options{Addrs: s.Addrs()})
}

func directClient(t *testing.T, addr string) *testclient.Client {
	return testclient.Direct(t, testclient.Options{Addrs: []string{addr}})
}

const sampleKeys = 60

func writeSample(t *testing.T, client *testclient.Client) {
	t.Helper()
	for i := range sampleKeys {
		noError(t, client.Set(t.Context(), fmt.Sprint("key", i), i, 0).Err())
	}
}

func checkSample(t *testing.T, client *testclient.Client) {
	t.Helper()
	for i := range sampleKeys {
		if got, err := client.Get(t.Context(), fmt.Sprint("key", i)).Int(); err != nil || got != i {
			t.Fatalf("key%d = %d, %v", i, got, err)
		}
	}
}

// filesIn returns the names under a directory, which may be missing.
func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if !errors.Is(err, fs.ErrNotExist) {
		noError(t, err)
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// newDir returns the name of a directory that does not exist yet.
func newDir(t *testing.T) string { return filepath.Join(t.TempDir(), "sandbox") }

// quietPort returns the first of ten ports that stay free while a sandbox is
// stopped: they lie below those where sandboxes seek free runs, and no two tests get the same.
func quietPort(t *testing.T) int {
	t.Helper()
	const first, runs = 10001, 99 // Their bus ports lie between the free runs and theirs.
	for i := range runs {
		port := first + 10*((os.Getpid()+i)%runs)
		// The UDP port is the claim, and holds against other processes as well.
		claim, err := net.ListenPacket("udp4", fmt.Sprint("127.0.0.1:", port))
		if err == nil {
			t.Cleanup(func() { claim.Close() })
			return port
		}
	}
	t.Fatal("no quiet ports are left")
	return 0
}
