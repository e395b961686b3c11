package node_test

import (
	"bytes"
	"errors"
	"net"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// outlets records, in order, where a node sends word of a write to the key "marker".
type outlets struct {
	farNetwork
	mu   sync.Mutex
	seen []string
}

func (o *outlets) note(outlet string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.seen = append(o.seen, outlet)
}

func (o *outlets) take() (seen []string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	seen, o.seen = o.seen, nil
	return seen
}

func (o *outlets) Listen(traffic host.Traffic, addr string) (net.Listener, error) {
	l, err := o.farNetwork.Listen(traffic, addr)
	return outletListener{l, o}, err
}

type (
	outletListener struct {
		net.Listener
		outlets *outlets
	}
	outletConn struct {
		net.Conn
		outlets *outlets
	}
)

func (l outletListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return outletConn{conn, l.outlets}, err
}

// TryWrite has the node write from within its turn, so that the order is exact.
func (c outletConn) TryWrite(p []byte) (int, error) {
	if bytes.Contains(p, []byte("marker")) {
		c.outlets.note("replica")
	} else if string(p) == ":1\r\n" {
		c.outlets.note("client")
	}
	return c.Write(p)
}

func TestAWriteIsPersistedThenReplicatedAndThenAnswered(t *testing.T) {
	t.Parallel()
	out, disk, cfg := &outlets{farNetwork: farNetwork{addr: make(chan string, 1)}}, nodetest.NewDisk(), node.DefaultConfig()
	if _, err := cfg.Load("valkey.conf", []byte("bind 127.0.0.1\nprotected-mode no\nappendonly yes\nappendfsync always")); err != nil {
		t.Fatal(err)
	}
	primary, err := node.Start(cfg, node.Env{Network: out, Disk: disk})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(primary.Kill)
	addr := <-out.addr
	replica := start(t, "port 0\nreplicaof "+strings.Replace(addr, ":", " ", 1), nil)
	testkit.Until(t, "the replica to be online", func() bool {
		return replica.Snapshot().LinkUp && strings.Contains(control(t, primary.Connect(), "info replication").Text, "state=online")
	})
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	client := node.NewClient(conn)
	defer client.Close()

	control(t, client, "set other 1") // the first write makes the AOF
	disk.SetFault(func(op nodetest.Op, _ string) error {
		out.note(string(op))
		return nil
	})
	control(t, client, "incr marker")
	primary.Snapshot() // waits for the turn to end
	if got, want := out.take(), []string{"write", "sync", "replica", "client"}; !slices.Equal(got, want) {
		t.Errorf("the turn ended in the order %v, want %v", got, want)
	}
}

func TestAChangeThatNodesConfCannotKeepIsNotAnswered(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "cluster-enabled yes")
	client := connect(t, n)
	n.Disk.SetFault(nodetest.Failing(syscall.EIO, nodetest.Rename))
	if reply, err := client.Do(t.Context(), "CLUSTER", "ADDSLOTS", "0"); err == nil || !errors.Is(n.Err(), syscall.EIO) {
		t.Errorf("the client heard %v, and the node's error is %v", reply, n.Err())
	}
}
