package node_test

import (
	"context"
	"errors"
	"net"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAKilledNodeSaysNoGoodbyeAndKeepsItsLastSnapshot(t *testing.T) {
	n := nodetest.Start(t)
	n.Run("set k v")
	control := n.Connect()
	n.Kill()
	if got := n.Read(); got != nodetest.Hangup {
		t.Errorf("a client read %s", got)
	}
	for _, client := range []*node.Client{control, n.Connect()} {
		if _, err := client.Do(t.Context(), "PING"); err == nil {
			t.Error("a dead node answered")
		}
	}
	if err, keys := n.Err(), n.Snapshot().Keys; !errors.Is(err, node.ErrKilled) || keys != 1 {
		t.Errorf("it ended with %v and %d keys", err, keys)
	}
}

func TestAConfigWithoutItsDefaultsIsRefused(t *testing.T) {
	n, err := node.Start(node.Config{}, node.Env{Disk: host.Memory()})
	if err == nil {
		n.Kill()
	}
	if err == nil || !strings.Contains(err.Error(), "DefaultConfig") {
		t.Errorf("got %v", err)
	}
}

func TestACrashKillsOnlyItsNode(t *testing.T) {
	n := nodetest.Start(t, "enable-debug-command yes")
	other := n.StartPeer()
	n.Send("debug segfault")
	if <-n.Done(); n.Err() == nil {
		t.Error("a crash counts as a clean stop")
	}
	other.Run("ping => PONG")
}

func TestAPausedNodeCanBeLookedAtAndAnswersLater(t *testing.T) {
	n := nodetest.Start(t)
	n.Run("ping")
	n.Pause()
	n.Send("set k v")
	if keys := n.Snapshot().Keys; keys != 0 {
		t.Errorf("a paused node has taken %d keys", keys)
	}
	n.Resume()
	n.Run("=> OK")
}

func TestTheOwnClientNeedsNoPasswordAndIsNotListed(t *testing.T) {
	n := nodetest.Start(t, "requirepass secret")
	client := n.Connect()
	defer client.Close()
	n.Run("auth secret")
	reply, err := client.Do(t.Context(), "CLIENT", "LIST")
	if err != nil || strings.Count(reply.Text, "\n") != 1 {
		t.Errorf("got %v, %v", reply, err)
	}
}

func TestRepliesReadAsInTheCLI(t *testing.T) {
	client := nodetest.Start(t).Connect()
	defer client.Close()
	replies, err := client.Pipeline(t.Context(), [][]string{
		{"SET", "k", "a\n"}, {"MGET", "k", "none"}, {"INCR", "k"}, {"DBSIZE"}, {"LRANGE", "none", "0", "1"},
	})
	var got []string
	for _, reply := range replies {
		got = append(got, reply.String())
	}
	want := []string{"OK", "1) \"a\\n\"\n2) (nil)", "(error) ERR value is not an integer or out of range", "(integer) 1", "(empty array)"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := client.Do(t.Context(), "INCR", "k"); !errors.As(err, new(node.ReplyError)) {
		t.Errorf("an error reply gave %v", err)
	}
}

func TestAContextEndsABlockedCommand(t *testing.T) {
	n := nodetest.Start(t)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		_, err := n.Connect().Do(ctx, "BLPOP", "list", "0")
		ended <- err
	}()
	testkit.Until(t, "a blocked client", func() bool { return n.Info("total_blocking_keys") == "1" })
	if cancel(); !errors.Is(<-ended, context.Canceled) {
		t.Error("the command did not end with its context")
	}
	n.AwaitInfo("total_blocking_keys:0")
}

func TestTraceShowsErrorsAndHidesPasswords(t *testing.T) {
	n := nodetest.Start(t)
	commands := make(chan node.Command, 1)
	n.Trace(func(c node.Command) { commands <- c })
	n.Refuses("auth default secret extra", "syntax")
	if c := <-commands; slices.Contains(c.Args, "secret") || c.Err == "" {
		t.Errorf("traced %+v", c)
	}
}

func TestAClientPastMaxclientsIsRefused(t *testing.T) {
	n := nodetest.Start(t, "maxclients 1")
	n.Run("ping")
	n.Dial().Run("=> -ERR max number of clients reached")
	n.WantInfo("rejected_connections:1", "connected_clients:1")
}

func TestInfoCountsWhatHappened(t *testing.T) {
	n := nodetest.Start(t)
	n.Run("set a 1\nset b 2 ex 100\nget a\nget none")
	n.Refuses("lpop a", "WRONGTYPE")
	n.WantInfo("keyspace_hits:1", "keyspace_misses:1", "total_error_replies:1", "db0:keys=2,expires=1,avg_ttl=100000")
	if all, usual := n.Do("info all"), n.Do("info"); !strings.Contains(all, "cmdstat_set:calls=2") || strings.Contains(usual, "cmdstat") {
		t.Errorf("the commands' counts belong in INFO ALL alone:\n%s", usual)
	}
}

// farNetwork listens on a free port, and has every client seem to come from
// another machine. Its types cannot be compared, which a node must not need.
type farNetwork struct {
	host.TCP
	addr chan string
}

type (
	farListener struct {
		net.Listener
		_ func()
	}
	farConn struct {
		net.Conn
		_ func()
	}
)

func (f farNetwork) Listen(host.Traffic, string) (net.Listener, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err == nil {
		f.addr <- l.Addr().String()
	}
	return farListener{Listener: l}, err
}

func (l farListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return farConn{Conn: conn}, err
}

func (farConn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 50000} }

func start(t *testing.T, directives string, network host.Network) *node.Node {
	t.Helper()
	cfg := node.DefaultConfig()
	if _, err := cfg.Load("valkey.conf", []byte("save ''\nbind 127.0.0.1\n"+directives)); err != nil {
		t.Fatal(err)
	}
	n, err := node.Start(cfg, node.Env{Network: network, Disk: nodetest.NewDisk()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(n.Kill)
	return n
}

func ping(t *testing.T, network, addr string) string {
	t.Helper()
	conn, err := net.Dial(network, addr)
	if err != nil {
		return err.Error()
	}
	client := node.NewClient(conn)
	defer client.Close()
	reply, _ := client.Do(t.Context(), "PING")
	return reply.Text
}

func TestProtectedModeKeepsOtherMachinesOut(t *testing.T) {
	for directives, want := range map[string]string{"": "DENIED", "protected-mode no": "PONG", "requirepass secret": "NOAUTH"} {
		network := farNetwork{addr: make(chan string, 1)}
		start(t, directives, network)
		if got := ping(t, "tcp", <-network.addr); !strings.HasPrefix(got, want) {
			t.Errorf("with %q a client got %q", directives, got)
		}
	}
}

func TestConfigSetMovesThePort(t *testing.T) {
	network := farNetwork{addr: make(chan string, 1)}
	client := start(t, "protected-mode no", network).Connect()
	defer client.Close()
	<-network.addr
	if _, err := client.Do(t.Context(), "CONFIG", "SET", "port", "7"); err != nil {
		t.Fatal(err)
	}
	if got := ping(t, "tcp", <-network.addr); got != "PONG" {
		t.Errorf("the new port answers %q", got)
	}
}

func TestAUnixSocketServesClients(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("a temporary directory's path may be too long for a socket")
	}
	path := filepath.Join(t.TempDir(), "s")
	start(t, "port 0\nunixsocket "+path, nil)
	if got := ping(t, "unix", path); got != "PONG" {
		t.Errorf("got %q", got)
	}
}
