package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/node/testdata/testclient"
)

// block sends a command that waits, and returns once it does.
func (l *lab) block(c *testclient.Client, name string, args ...any) <-chan testclient.Result[node.Reply] {
	l.Helper()
	blocked := func() string {
		_, count, _ := strings.Cut(send(l.T, l.s, name, "INFO", "clients"), "blocked_clients:")
		return strings.Fields(count)[0]
	}
	before, answer := blocked(), make(chan testclient.Result[node.Reply], 1)
	go func() { answer <- c.Do(l.ctx, args...) }()
	l.until("the client is blocked", func() bool { return blocked() != before })
	return answer
}

func blockingCommands() [][]any {
	return [][]any{
		{"BLPOP", "{foo}list", 0}, {"BLMOVE", "{foo}list", "{foo}to", "LEFT", "LEFT", 0},
		{"BZMPOP", 0, 1, "{foo}zset", "MIN"}, {"XREAD", "BLOCK", 0, "STREAMS", "{foo}stream", "$"},
	}
}

func TestBlockedClientsAreReleased(t *testing.T) {
	t.Parallel()
	moved := func(l *lab) string { return fmt.Sprint("MOVED ", slot.Of("foo"), " ", l.node("key:foo").Addr) }
	for name, test := range map[string]struct {
		action string
		want   func(*lab) string
	}{
		"their slot moves":      {"reshard --key foo --to key:bar", moved},
		"their node is demoted": {"failover key:foo", func(*lab) string { return "UNBLOCKED force unblock" }},
		"the cluster goes down": {"partition key:foo", func(*lab) string { return "CLUSTERDOWN" }},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			var answers []<-chan testclient.Result[node.Reply]
			for _, args := range blockingCommands() {
				answers = append(answers, l.block(l.direct("key:foo"), "key:foo", args...))
			}
			l.run(test.action)
			for _, answer := range answers {
				l.wantError((<-answer).Err(), test.want(l))
			}
		})
	}
}

func TestAClientBlockedOnAnotherSlotWaitsThroughAReshard(t *testing.T) {
	l := newLab(t)
	answer := l.block(l.direct("key:a"), "key:a", "BLPOP", "a", 0)
	l.run("reshard --key foo --to key:bar") // from the same primary
	l.must(l.client().Do(l.ctx, "RPUSH", "a", "job").Err())
	if got := fmt.Sprint(testclient.Texts((<-answer).Val())); got != "[a job]" {
		t.Errorf("got %s", got)
	}
}

func TestAReaderBlockedOnAReplicaIsServedByReplication(t *testing.T) {
	l := newLab(t)
	replica := l.direct("replica-of:key:foo")
	l.must(replica.Do(l.ctx, "READONLY").Err())
	answer := l.block(replica, "replica-of:key:foo", "XREAD", "BLOCK", 0, "STREAMS", "foo", "$")
	l.must(l.client().Do(l.ctx, "XADD", "foo", "1-1", "a", "b").Err())
	if got := (<-answer).String(); !strings.Contains(got, "1-1") {
		t.Errorf("got %s", got)
	}
}

func (l *lab) subscribe(name, command, channel string) *testclient.Subscriber {
	l.Helper()
	subscriber, err := l.direct(name).Subscribe(l.ctx, command, channel)
	l.must(err)
	return subscriber
}

// receive returns the payload of what comes next to a subscriber, which must be of a kind.
func (l *lab) receive(subscriber *testclient.Subscriber, kind string) string {
	l.Helper()
	got, err := subscriber.Receive(l.ctx)
	l.must(err)
	if len(got) != 3 || got[0] != kind {
		l.Fatalf("the subscriber got %q, want %s", got, kind)
	}
	return got[2]
}

func TestShardChannelsFollowTheirSlot(t *testing.T) {
	l := newLab(t)
	publish := func(payload string, subscribers ...*testclient.Subscriber) {
		l.must(l.client().Do(l.ctx, "SPUBLISH", "foo", payload).Err())
		for _, subscriber := range subscribers {
			if got := l.receive(subscriber, "smessage"); got != payload {
				t.Errorf("got %v, want %s", got, payload)
			}
		}
	}
	// A change of the slot's owner ends its subscriptions, on the replica as on the primary.
	for _, action := range []string{"failover key:foo", "reshard --key foo --to key:bar"} {
		shard := []*testclient.Subscriber{l.subscribe("key:foo", "SSUBSCRIBE", "foo"), l.subscribe("replica-of:key:foo", "SSUBSCRIBE", "foo")}
		publish("before "+action, shard...)
		l.wantError(l.direct("key:c").Do(l.ctx, "SPUBLISH", "foo", "").Err(), "MOVED")
		l.run(action)
		for _, subscriber := range shard {
			l.receive(subscriber, "sunsubscribe")
		}
	}
}
