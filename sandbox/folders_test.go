package sandbox_test

import (
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// giveFolder writes a port's folder with only a configuration in it, and returns the folder.
func giveFolder(t *testing.T, dir string, port int, name, more string) string {
	t.Helper()
	folder := filepath.Join(dir, strconv.Itoa(port))
	writeFile(t, filepath.Join(folder, name), fmt.Sprintf("port %d\ncluster-enabled yes\ncluster-node-timeout 60000\n%s", port, more))
	return folder
}

// filesUnder returns the text of every file under a directory, by its name from there.
func filesUnder(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	noError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = textOf(t, filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

func TestFoldersWithOnlyConfigsLiveAWholeLife(t *testing.T) {
	t.Parallel()
	dir, port := t.TempDir(), quietPort(t)
	giveFolder(t, dir, port, "valkey.conf", "appendonly yes\naclfile ../users.acl\nhz 11\n")
	giveFolder(t, dir, port+1, "redis.conf", fmt.Sprintf("include more.conf\ndir ./%d/data\ndbfilename mine.rdb\ncluster-port %d\n", port+1, port+10009))
	writeFile(t, filepath.Join(dir, strconv.Itoa(port+1), "more.conf"), "hz 12\n")
	writeFile(t, filepath.Join(dir, strconv.Itoa(port+1), "data", "notes.txt"), "")
	writeFile(t, filepath.Join(dir, "users.acl"), "user shop\n")
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithReplicas(0), sandbox.WithNotices(func(notice string) {
		if strings.Contains(notice, "ignored") {
			t.Error(notice)
		}
	}))
	writeSample(t, clusterClient(t, s))
	giveFolder(t, dir, port+2, "redis.conf", "hz 13\n")
	for range 3 {
		_, err := output(t, s, "add-node --replica-of 1")
		noError(t, err)
	}
	noError(t, s.Stop(t.Context()))
	textOf(t, filepath.Join(dir, strconv.Itoa(port+1), "data", "mine.rdb"))

	s = sandboxtest.Start(t, sandbox.WithDir(dir))
	checkSample(t, clusterClient(t, s))
	for position, want := range map[string]string{"1": "11", "2": "12", "3": "13", "4": "11"} {
		if got := directiveOf(t, s, position, "hz"); got != want {
			t.Errorf("node %s has hz %s, want %s", position, got, want)
		}
	}
	if got := find(t, s, "2").BusPort; got != port+10009 {
		t.Errorf("its bus port is %d", got)
	}
	if log, err := s.Log(t.Context(), "2", 0); !strings.Contains(log.Text, "Ready to accept") {
		t.Errorf("its log is %q, %v", log.Text, err)
	}
	edited := filepath.Join(dir, strconv.Itoa(port+4), "valkey.conf")
	writeFile(t, edited, textOf(t, edited)+"hz 15\n")
	_, err := output(t, s, "del-node 3")
	noError(t, err)
	noError(t, s.Stop(t.Context()))
	noError(t, sandbox.Clean(dir))

	left := map[string]bool{}
	for name := range filesUnder(t, dir) {
		left[name] = true
	}
	in := func(offset int, name string) string { return fmt.Sprint(port+offset, "/", name) }
	want := map[string]bool{"users.acl": true, in(0, "valkey.conf"): true, in(1, "redis.conf"): true, in(1, "more.conf"): true,
		in(1, "data/notes.txt"): true, in(2, "redis.conf"): true, in(4, "valkey.conf"): true}
	if diff := cmp.Diff(want, left); diff != "" {
		t.Error(diff)
	}
}

func TestAFolderThatCannotBeTakenOverIsLeftAlone(t *testing.T) {
	t.Parallel()
	elsewhere := t.TempDir()
	writeFile(t, filepath.Join(elsewhere, "nodes.conf"), "")
	for line, want := range map[string]string{
		"port 1":                          "says port 1, and its folder says",
		"dbfilename redis.conf":           "dbfilename must name a file of its own",
		"cluster-config-file ../a":        "cluster-config-file must name a file of its own",
		"dir " + strconv.Quote(elsewhere): "outside its folder",
		"appendonly perhaps":              "redis.conf:4",
		"aclfile absent.acl":              "absent.acl",
	} {
		dir, port := t.TempDir(), quietPort(t)
		giveFolder(t, dir, port, "redis.conf", "")
		giveFolder(t, dir, port+1, "redis.conf", line)
		before := filesUnder(t, dir)
		_, err := sandbox.Start(bounded(t), sandbox.WithDir(dir))
		wantError(t, err, want)
		if diff := cmp.Diff(before, filesUnder(t, dir)); diff != "" {
			t.Errorf("%s: %s", line, diff)
		}
	}
}

func TestAnExportStartsAsASandbox(t *testing.T) {
	t.Parallel()
	for name, option := range map[string]sandbox.Option{"with a password": sandbox.WithPassword("secret"), "with TLS": sandbox.WithTLS()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first, second := newDir(t), newDir(t)
			s := sandboxtest.Start(t, sandbox.WithPort(quietPort(t)), sandbox.WithNodes(2), option, patient)
			send(t, s, "1", "SET", "key", "precious")
			before := identities(statusOf(t, s))
			noError(t, s.Export(bounded(t), first))
			noError(t, s.Stop(t.Context()))
			noError(t, sandboxtest.Start(t, sandbox.WithDir(first)).Stop(t.Context()))
			noError(t, sandbox.Export(first, second))

			s = sandboxtest.Start(t, sandbox.WithDir(second))
			if diff := cmp.Diff(before, identities(statusOf(t, s))); diff != "" {
				t.Error(diff)
			}
			if got := send(t, s, "1", "GET", "key"); got != "precious" {
				t.Errorf("the key is %q", got)
			}
		})
	}
}

// askServer returns the text of a reply, or "" if there is none.
func askServer(t *testing.T, port int, args ...string) string {
	conn, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		return ""
	}
	client := node.NewClient(conn)
	defer client.Close()
	reply, _ := client.Do(bounded(t), args...)
	return reply.Text
}

func TestRealServersAndASandboxTakeTurnsInTheSameFolders(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-server")
	dir, port := t.TempDir(), quietPort(t)
	await := func(port int, want string, args ...string) {
		t.Helper()
		testkit.Until(t, fmt.Sprint(port, " answers ", args, " with ", want), func() bool { return strings.Contains(askServer(t, port, args...), want) })
	}
	// The key b is in the first half of the slots, and a in the second.
	for i, more := range []string{"appendonly yes\n", ""} {
		runServer(t, giveFolder(t, dir, port+i, "redis.conf", "bind 127.0.0.1\n"+more), "./redis.conf")
		await(port+i, "OK", "CLUSTER", "ADDSLOTSRANGE", strconv.Itoa(8192*i), strconv.Itoa(8192*i+8191))
	}
	await(port, "OK", "CLUSTER", "MEET", "127.0.0.1", strconv.Itoa(port+1))
	for i, key := range []string{"b", "a"} {
		await(port+i, "OK", "SET", key, "real")
		await(port+i, "OK", "CONFIG", "REWRITE")
	}
	for i := range 2 {
		askServer(t, port+i, "SHUTDOWN")
	}

	s := sandboxtest.Start(t, sandbox.WithDir(dir))
	for _, key := range []string{"a", "b"} {
		send(t, s, "key:"+key, "APPEND", key, ", then ours")
	}
	_, err := output(t, s, "add-node --replica-of 1")
	noError(t, err)
	noError(t, s.Stop(t.Context()))

	for i := range 3 {
		runServer(t, filepath.Join(dir, strconv.Itoa(port+i)), "./redis.conf")
	}
	await(port, "real, then ours", "GET", "b")
	await(port+1, "real, then ours", "GET", "a")
	await(port+2, "master_link_status:up", "INFO", "replication")
}

// testdata/v2 has folders that Redis 7.0 wrote, after a sandbox has taken them over and
// added a node. Never change it.
func TestAVersion2SandboxOpensWhole(t *testing.T) {
	t.Parallel()
	dir := copyFixture(t, "v2")
	s := sandboxtest.Start(t, sandbox.WithDir(dir))
	got := []string{send(t, s, "1", "GET", "b"), send(t, s, "2", "GET", "a"), string(find(t, s, "3").Role),
		directiveOf(t, s, "2", "appendonly"), directiveOf(t, s, "2", "hz"), whoIsHandedOn(t, s)}
	if diff := cmp.Diff([]string{"in an AOF", "in a snapshot", "replica", "no", "20", "shop"}, got); diff != "" {
		t.Error(diff)
	}
}
