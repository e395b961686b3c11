package sandbox_test

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/internal/controltest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// Nearly every test uses these.
var (
	bounded, noError   = testkit.Bounded, testkit.NoError
	patient            = controltest.Patient
	find, nameOf, send = controltest.Find, controltest.NameOf, controltest.Send
	statusOf           = controltest.Status
)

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

// movePorts moves the ports in a fixture's text, which begin at 7001, and their bus ports.
func movePorts(text string, first int) string {
	return regexp.MustCompile(`\b1?700[1-4]\b`).ReplaceAllStringFunc(text, func(old string) string {
		port, _ := strconv.Atoi(old)
		return strconv.Itoa(port - 7001 + first)
	})
}

// moveFile is movePorts for a file's name and, unless it holds keys, its text.
func moveFile(name, text string, first int) (newName, newText string) {
	if ext := filepath.Ext(name); ext != ".rdb" && ext != ".aof" {
		text = movePorts(text, first)
	}
	return movePorts(name, first), text
}

// copyFixture copies a sandbox's directory in testdata, and moves it to other ports.
func copyFixture(t *testing.T, fixture string) string {
	t.Helper()
	dir, first := t.TempDir(), quietPort(t)
	for name, text := range filesUnder(t, filepath.Join("testdata", fixture)) {
		name, text = moveFile(name, text, first)
		writeFile(t, filepath.Join(dir, name), text)
	}
	return dir
}
