package sandbox_test

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// lab is a cluster, and the means to see it as a client does.
type lab struct {
	*testing.T
	s   *sandbox.Sandbox
	ctx context.Context
}

// newLab starts a parallel test on a cluster whose clock runs fast.
func newLab(t *testing.T, options ...sandbox.Option) *lab {
	t.Helper()
	t.Parallel()
	l := &lab{T: t, s: sandboxtest.Start(t, options...), ctx: bounded(t)}
	l.run("clock speed 20")
	l.Cleanup(l.wantListedRules)
	return l
}

// wantListedRules holds the nodes to Kind.Rules, by which presets are checked.
func (l *lab) wantListedRules() {
	events, _ := l.s.Events(l.ctx, 0)
	for _, e := range events {
		if e.Rule != "" && !slices.Contains(e.Kind.Rules(), e.Rule) {
			l.Errorf("%s does not list the rule %s: %s", e.Kind, e.Rule, e.Text)
		}
	}
}

// allow gives a long test that much more time.
func (l *lab) allow(d time.Duration) {
	ctx, cancel := context.WithTimeout(l.Context(), d+time.Minute)
	l.Cleanup(cancel)
	l.ctx = ctx
}

func (l *lab) must(err error) { l.Helper(); noError(l.T, err) }

func (l *lab) try(action string) error { return l.s.Run(l.ctx, strings.Fields(action), nil) }

func (l *lab) run(actions ...string) {
	l.Helper()
	for _, action := range actions {
		if err := l.try(action); err != nil {
			l.Fatalf("%s: %v", action, err)
		}
	}
}

func (l *lab) wantError(err error, text string) { l.Helper(); wantError(l.T, err, text) }

func (l *lab) status() sandbox.Status { l.Helper(); return statusOf(l.T, l.s) }

func (l *lab) node(name string) sandbox.NodeStatus { l.Helper(); return find(l.T, l.s, name) }

// port pins a name such as key:foo to the node that it stands for now.
func (l *lab) port(name string) string { l.Helper(); return nameOf(l.node(name)) }

func (l *lab) events(kind event.Kind) (found []event.Event) {
	all, _ := l.s.Events(l.ctx, 0)
	for _, e := range all {
		if e.Kind == kind {
			found = append(found, e)
		}
	}
	return found
}

func (l *lab) writesLost() (count int) {
	for _, e := range l.events(event.WritesLost) {
		count += e.Count
	}
	return count
}

func (l *lab) until(what string, holds func() bool) { l.Helper(); testkit.Until(l.T, what, holds) }

// elapse lets protocol time pass.
func (l *lab) elapse(d time.Duration) {
	l.Helper()
	end := l.status().Clock.Now.Add(d)
	l.until("the time has passed", func() bool { return l.status().Clock.Now.After(end) })
}

// direct returns a client of one node, with one connection and no retries.
func (l *lab) direct(name string) *testclient.Client {
	l.Helper()
	access, err := l.s.Access(l.ctx)
	l.must(err)
	c := testclient.Direct(l, testclient.Options{Addrs: []string{l.node(name).Addr}, Password: access.Password, TLS: l.s.TLSConfig()})
	l.must(c.Ping(l.ctx).Err())
	return c
}

func (l *lab) client() *testclient.Client {
	access, _ := l.s.Access(l.ctx)
	var addrs []string
	for _, n := range l.status().Nodes {
		if n.State == sandbox.Running {
			addrs = append(addrs, n.Addr)
		}
	}
	return testclient.Cluster(l, testclient.Options{Addrs: addrs, Password: access.Password, TLS: l.s.TLSConfig()})
}

// dial returns a connection to a node, on which nothing has been said.
func (l *lab) dial(name string) net.Conn {
	l.Helper()
	conn, err := net.Dial("tcp", l.node(name).Addr)
	l.must(err)
	l.Cleanup(func() { conn.Close() })
	return conn
}

// post returns once it has sent a command. Its channel gets the reply, or else what ended the connection.
func (l *lab) post(conn net.Conn, command string) <-chan string {
	l.Helper()
	_, err := io.WriteString(conn, command+"\r\n")
	l.must(err)
	answer, ctx := make(chan string, 1), l.ctx
	go func() {
		if reply, err := node.NewClient(conn).Receive(ctx); err != nil {
			answer <- err.Error()
		} else {
			answer <- reply.Text
		}
	}()
	return answer
}

// wantNoAnswer must follow a barrier: something that an answer would have come before.
func (l *lab) wantNoAnswer(answer <-chan string) {
	l.Helper()
	select {
	case early := <-answer:
		l.Fatalf("got %q, want silence", early)
	default:
	}
}

func (l *lab) awaitAnswer(answer <-chan string, want string) {
	l.Helper()
	if got := <-answer; got != want {
		l.Fatalf("got %q, want %q", got, want)
	}
}

// fill sets count keys, named prefix and a number, each to its name. It returns
// a function that checks that the cluster has those keys, once each.
func (l *lab) fill(prefix string, count int) (check func()) {
	l.Helper()
	forEachKey := func(command func(key string) []string) []node.Reply {
		l.Helper()
		commands := make([][]string, count)
		for i := range commands {
			commands[i] = command(prefix + strconv.Itoa(i))
		}
		return pipeline(l.T, l.client(), commands)
	}
	forEachKey(func(key string) []string { return []string{"SET", key, key} })
	l.caughtUp()
	return func() {
		l.Helper()
		for i, value := range forEachKey(func(key string) []string { return []string{"GET", key} }) {
			if key := prefix + strconv.Itoa(i); value.Text != key {
				l.Fatalf("%v is %v", key, value)
			}
		}
		held := 0
		for _, n := range l.status().Nodes {
			if n.State == sandbox.Running && n.ReplicaOf == nil {
				held += len(l.direct(nameOf(n)).Keys(l.ctx, prefix+"*").Val())
			}
			if len(n.Migrating)+len(n.Importing) > 0 && n.ReplicaOf == nil {
				l.Errorf("%d still has open slots: %v %v", n.Port, n.Migrating, n.Importing)
			}
		}
		if held != count {
			l.Errorf("the primaries hold %d keys, want %d", held, count)
		}
	}
}

func (l *lab) caughtUp() {
	l.Helper()
	l.until("the replicas have caught up", func() bool {
		for _, n := range l.status().Nodes {
			if n.Lag > 0 {
				return false
			}
		}
		return true
	})
}

// underLoad returns what the consistency checker counted while do ran.
func (l *lab) underLoad(do func()) sandbox.LoadStats {
	l.Helper()
	l.run("load --no-wait --rate 500")
	l.until("the load has written", func() bool { return l.status().Load.Writes > 100 })
	do()
	stats, err := l.s.StopLoad(l.ctx)
	l.must(err)
	return stats
}

func (l *lab) wantFlawless(stats sandbox.LoadStats) {
	l.Helper()
	if stats.ReadErrors+stats.WriteErrors+stats.Lost+stats.Unacknowledged > 0 {
		l.Errorf("the load saw %+v", stats)
	}
}

// pipeline sends commands, none of which may fail.
func pipeline(t testing.TB, c *testclient.Client, commands [][]string) []node.Reply {
	t.Helper()
	replies, err := c.Pipeline(t.Context(), commands)
	for _, reply := range replies {
		err = errors.Join(err, reply.Err())
	}
	if err != nil {
		t.Fatal(err)
	}
	return replies
}
