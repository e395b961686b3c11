package clusternet_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// member is a whole node on loopback, with its disk in memory.
type member struct {
	*node.Node
	t      *testing.T
	port   int
	disk   host.Disk
	client *node.Client
	clock  skippingClock

	mu     sync.Mutex
	events []event.Event
}

// start starts a node. Its settings are pairs of a directive and a value, or first of all "as" and a version.
func start(t *testing.T, settings ...string) *member {
	t.Helper()
	return startOn(t, host.Memory(), settings...)
}

func startOn(t *testing.T, disk host.Disk, settings ...string) *member {
	t.Helper()
	m := &member{t: t, disk: disk}
	if err := m.boot(settings...); err != nil {
		t.Fatal(err)
	}
	return m
}

// ownBusPort stands in a setting for a free port, 10,001 above the client port.
const ownBusPort = "<bus port>"

// boot starts the node from its disk, at a new port. That is below those which
// outgoing connections take, and so is its bus port.
func (m *member) boot(settings ...string) (err error) {
	defaults := node.DefaultConfig()
	if len(settings) > 0 && settings[0] == "as" {
		if defaults, err = node.DefaultConfigAs(settings[1]); err != nil {
			return err
		}
		settings = settings[2:]
	}
	for {
		m.port = 10000 + rand.IntN(10000)
		cfg := defaults
		all := append([]string{"cluster-enabled", "yes", "port", strconv.Itoa(m.port), "bind", "127.0.0.1",
			"enable-debug-command", "yes", "save", ""}, settings...)
		for ; len(all) > 0; all = all[2:] {
			if err := cfg.Set(all[0], strings.Replace(all[1], ownBusPort, strconv.Itoa(m.port+10001), 1)); err != nil {
				return err
			}
		}
		m.Node, err = node.Start(cfg, node.Env{Disk: m.disk, ProtocolClock: &m.clock, SkipStartupDelay: true, OnEvent: m.record})
		if !errors.Is(err, syscall.EADDRINUSE) {
			break
		}
	}
	if err == nil {
		client := m.Connect()
		m.client = client
		m.t.Cleanup(m.Kill)
		m.t.Cleanup(func() { _ = client.Close() })
	}
	return err
}

func (m *member) record(e event.Event) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.events = append(m.events, e)
}

func (m *member) saw(kind event.Kind) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, e := range m.events {
		if e.Kind == kind {
			return true
		}
	}
	return false
}

func (m *member) wantLosses(want ...string) {
	m.t.Helper()
	m.mu.Lock()
	defer m.mu.Unlock()
	var got []string
	for _, e := range m.events {
		if e.Kind == event.WritesLost {
			got = append(got, fmt.Sprintf("%s %d %v to %d", e.Rule, e.Count, e.Slots, e.Peer))
		}
	}
	if !slices.Equal(got, want) {
		m.t.Errorf("%d has lost %q, want %q", m.port, got, want)
	}
}

func (m *member) id() string { return m.Snapshot().ID }

// do sends a command, and returns its reply on one line.
func (m *member) do(format string, args ...any) string {
	m.t.Helper()
	reply, err := m.client.Do(m.t.Context(), strings.Fields(fmt.Sprintf(format, args...))...)
	if refusal, ok := errors.AsType[node.ReplyError](err); ok {
		return string(refusal)
	} else if err != nil {
		m.t.Fatal(err)
	}
	return flatten(reply)
}

func flatten(reply node.Reply) string {
	switch reply.Type {
	case node.IntegerReply:
		return strconv.FormatInt(reply.Int, 10)
	case node.NilReply:
		return "nil"
	case node.ArrayReply:
		items := make([]string, len(reply.Items))
		for i, item := range reply.Items {
			items[i] = flatten(item)
		}
		return "[" + strings.Join(items, " ") + "]"
	default:
		return reply.Text
	}
}

func (m *member) want(reply, format string, args ...any) {
	m.t.Helper()
	if got := m.do(format, args...); got != reply {
		m.t.Fatalf("%s:\n got %s\nwant %s", fmt.Sprintf(format, args...), got, reply)
	}
}

func (m *member) ok(format string, args ...any) {
	m.t.Helper()
	m.want("OK", format, args...)
}

// await repeats a command until its reply holds a text.
func (m *member) await(text, format string, args ...any) {
	m.t.Helper()
	testkit.Until(m.t, fmt.Sprintf(format, args...)+" to say "+text, func() bool {
		return strings.Contains(m.do(format, args...), text)
	})
}

// form starts a cluster. Its primaries come first, and its replicas follow them in turn.
func form(t *testing.T, primaries, replicas int, settings ...string) []*member {
	t.Helper()
	members := make([]*member, primaries+replicas)
	for i := range members {
		m := start(t, settings...)
		members[i] = m
		m.ok("cluster set-config-epoch %d", i+1)
		if i < primaries {
			m.ok("cluster addslotsrange %d %d", i*slot.Count/primaries, (i+1)*slot.Count/primaries-1)
		}
		if i > 0 {
			members[0].ok("cluster meet 127.0.0.1 %d", m.port)
		}
	}
	for i, m := range members[primaries:] {
		m.await("OK", "cluster replicate %s", members[i%primaries].id())
	}
	for _, m := range members {
		testkit.Until(t, "the cluster to form", func() bool {
			ready, following := 0, 0
			for _, b := range m.View() {
				if b.Connected && b.Online && !b.Handshake {
					ready++
				}
				if b.PrimaryID != "" {
					following++
				}
			}
			return ready == len(members) && following == replicas && m.Snapshot().ClusterOK
		})
	}
	return members
}
