// Package nodetest runs whole nodes for tests: each with a clock that the test
// moves, a disk that can fail, and a port that is the same in every run.
package nodetest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// patience only turns a hang into a failure.
const patience = time.Minute

// AdminKey is the password of node.AdminUser on every node.
const AdminKey = "key-of-the-owner"

// Node is a node under test, with one client connected.
type Node struct {
	*node.Node
	*Client
	// Port is where its peers find it. The first node has 1, and the next 2.
	Port  int
	Disk  *Disk
	Clock *enginetest.Clock

	tb         testing.TB
	network    *network
	directives []string
	journal    journal
}

// Start runs a node on an empty disk until the test ends. A directive is a line
// of valkey.conf, or first of all "as VERSION". There are no save points unless one says so.
func Start(tb testing.TB, directives ...string) *Node {
	tb.Helper()
	return New(tb, NewDisk(), directives...).mustBoot()
}

// New returns a node that has yet to Boot.
func New(tb testing.TB, disk *Disk, directives ...string) *Node {
	return newNode(tb, &network{}, disk, directives)
}

func newNode(tb testing.TB, network *network, disk *Disk, directives []string) *Node {
	return &Node{Port: network.nextPort(), Disk: disk, Clock: enginetest.NewClock(), tb: tb, network: network, directives: directives}
}

// StartPeer starts another node on this one's network.
func (n *Node) StartPeer(directives ...string) *Node {
	n.tb.Helper()
	return newNode(n.tb, n.network, NewDisk(), directives).mustBoot()
}

// StartReplica starts a peer that follows this node, and waits until it has synced.
func (n *Node) StartReplica(directives ...string) *Node {
	n.tb.Helper()
	replica := n.StartPeer(append(directives, fmt.Sprint("replicaof 127.0.0.1 ", n.Port))...)
	replica.AwaitLink()
	return replica
}

// Boot starts the node from what is on its disk.
func (n *Node) Boot() error {
	version, directives := node.Versions()[0], n.directives
	if len(directives) > 0 && strings.HasPrefix(directives[0], "as ") {
		version, directives = strings.TrimPrefix(directives[0], "as "), directives[1:]
	}
	cfg, err := node.DefaultConfigAs(version)
	if err != nil {
		return err
	}
	defaults := []string{fmt.Sprint("port ", n.Port), "bind 127.0.0.1", `save ""`, "enable-debug-command yes"}
	if _, err := cfg.Load("valkey.conf", []byte(strings.Join(slices.Concat(defaults, directives), "\n"))); err != nil {
		return err
	}
	started, err := node.Start(cfg, node.Env{
		ProtocolClock: n.Clock, KeyClock: n.Clock, Network: n.network, Disk: n.Disk,
		Log: &n.journal, OnEvent: n.journal.add, SkipStartupDelay: true, AdminKey: AdminKey,
	})
	if err != nil {
		return err
	}
	n.tb.Cleanup(func() {
		if started.Kill(); n.tb.Failed() && n.Node == started {
			n.tb.Logf("the log of node %d:\n%s", n.Port, n.Log())
		}
	})
	n.Node, n.Client = started, n.Dial()
	return nil
}

func (n *Node) mustBoot() *Node {
	n.tb.Helper()
	if err := n.Boot(); err != nil {
		n.tb.Fatal(err)
	}
	return n
}

// Restart kills the node, unless it has ended, and boots it again.
func (n *Node) Restart() {
	n.tb.Helper()
	n.Kill()
	n.mustBoot()
}

// Follow makes the node a replica, and waits until it has synced.
func (n *Node) Follow(port int) {
	n.tb.Helper()
	n.Run(fmt.Sprint("replicaof 127.0.0.1 ", port))
	n.AwaitLink()
}

// AwaitLink waits until a replica follows its primary's stream. Its clock moves
// only while it has nothing to do but wait for its next attempt.
func (n *Node) AwaitLink() {
	n.tb.Helper()
	testkit.Until(n.tb, "the link to come up", func() bool {
		role := n.Do("role")
		if strings.Contains(role, `"connect"`) {
			n.Clock.Advance(5 * time.Millisecond)
		}
		return strings.Contains(role, `"connected"`)
	})
}

// Log returns what the node has logged, in all its runs.
func (n *Node) Log() string {
	n.journal.mu.Lock()
	defer n.journal.mu.Unlock()
	return n.journal.log.String()
}

// Events returns the node's events of one kind, in all its runs.
func (n *Node) Events(kind event.Kind) []event.Event {
	n.journal.mu.Lock()
	defer n.journal.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(n.journal.events), func(e event.Event) bool { return e.Kind != kind })
}

type journal struct {
	mu     sync.Mutex
	log    strings.Builder
	events []event.Event
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.log.Write(p)
}

func (j *journal) add(e event.Event) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.events = append(j.events, e)
}
