package clusternet_test

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// as91 puts Valkey 9.1 before some settings.
func as91(settings ...string) []string { return append([]string{"as", "valkey-9.1"}, settings...) }

func TestClientsAreToldAnnouncedPortsZonesAndShardIDs(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0, as91()...)
	c[1].ok("config set cluster-announce-client-port 6400 availability-zone east")
	c[0].await("MOVED 12182 127.0.0.1:6400", "get foo")
	c[0].await("[127.0.0.1 6400 "+c[1].id()+" [availability-zone east]]", "cluster slots")
	c[0].await("health online availability-zone east]] id "+c[1].do("cluster myshardid"), "cluster shards")
}

func TestShutdownHandsOverToAReplicaThatHasEveryWrite(t *testing.T) {
	t.Parallel()
	c := form(t, 3, 4, as91("cluster-replica-no-failover", "yes", "shutdown-timeout", "0")...)
	primary, heir, behind := c[0], c[3], c[6]
	primary.want("ERR Errors trying to SHUTDOWN. Check logs.", "shutdown safe failover")
	behind.Pause()
	primary.ok("set hello kept")
	primary.want("1", "wait 1 0")
	primary.ok("config set shutdown-on-sigterm failover")
	if err := primary.Shutdown(); err != nil {
		t.Fatal(err)
	}
	behind.Resume()
	heir.await("kept", "get hello")
	behind.await(fmt.Sprint("MOVED 866 127.0.0.1:", heir.port), "get hello")
	if behind.saw(event.ManualFailover) {
		t.Error("the replica that was not named has stood too")
	}
}

func TestOnlyAPrimaryNamesAnHeir(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 1, as91()...)[1]
	m.want("ERR syntax error", "cluster failover force replicaid %s", m.id())
	start(t).want("ERR syntax error", "shutdown failover")
	start(t, as91("cluster-enabled", "no")...).want("ERR SHUTDOWN FAILOVER is only supported in cluster mode.", "shutdown failover")
}

func TestReplicateNoOneDropsTheKeys(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1, as91()...)
	c[0].ok("set foo bar")
	c[1].await("1", "dbsize")
	c[1].ok("cluster replicate no one")
	c[1].want("0", "dbsize")
	c[0].await("[]", "cluster replicas %s", c[0].id())
	c[0].ok("cluster replicate no one")
	c[0].want("bar", "get foo")
}

func TestBlockedClientsAreRedirectedOrWaitOnThroughAFailover(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1, as91()...)
	writer, reader := dial(t, c[0].port), dial(t, c[0].port)
	reader.want("OK", "readonly")
	writer.send("blpop", "foo", "0")
	reader.send("xread", "block", "0", "streams", "foo", "0")
	c[0].await("blocked_clients:2", "info clients")
	c[1].ok("cluster failover")
	writer.want(fmt.Sprint("-MOVED 12182 127.0.0.1:", c[1].port))
	writer.want("PONG", "ping")
	c[1].await("1-1", "xadd foo 1-1 a b")
	reader.want("[[foo [[1-1 [a b]]]]]")
}

func TestANewPrimaryDropsTheKeysOfOtherShards(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1, as91()...)
	c[0].ok("set hello mine")
	c[0].ok("debug replicate set foo stray")
	c[2].await("2", "dbsize")
	c[2].ok("cluster failover takeover")
	c[2].want("[hello]", "keys *")
}

func TestBusBytesAreCountedUntilResetstat(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0, as91()...)
	c[0].want("0", "publish news %s", strings.Repeat("x", 100))
	c[1].await("cluster_stats_messages_publish_received:1", "info cluster_info")
	field := func(m *member, name string) string {
		_, rest, _ := strings.Cut(m.do("cluster info"), "cluster_stats_pubsub_bytes_"+name+":")
		return strings.Fields(rest)[0]
	}
	if sent, received := field(c[0], "sent"), field(c[1], "received"); sent != received || !slices.Contains([]string{"128", "2368"}, sent) {
		t.Errorf("%s bytes were sent and %s received, which is neither a light frame nor a full one", sent, received)
	}
	c[0].ok("config resetstat")
	if got := field(c[0], "sent"); got != "0" {
		t.Errorf("%s bytes after RESETSTAT", got)
	}
}

func TestABestEffortNodeGoesOnWithoutItsFile(t *testing.T) {
	t.Parallel()
	disk := nodetest.NewDisk()
	m := startOn(t, disk, as91("cluster-config-save-behavior", "best-effort")...)
	disk.SetFault(nodetest.Failing(syscall.ENOSPC, nodetest.Write))
	m.ok("cluster addslots 1")
	m.await("cluster_slots_assigned:1", "cluster info")
	m.ok("config set cluster-config-save-behavior sync")
	dial(t, m.port).send("cluster", "addslots", "2")
	testkit.Until(t, "the node to stop", func() bool { return m.Err() != nil })
}

// scanAll follows CLUSTERSCAN's cursor from node to node, and calls between after each step.
func scanAll(t *testing.T, c []*member, between func(), options ...string) (keys []string) {
	t.Helper()
	for cursor, at := "0", c[0]; ; {
		reply, err := at.client.Do(t.Context(), append([]string{"clusterscan", cursor}, options...)...)
		if err != nil {
			owner := slices.IndexFunc(c, func(m *member) bool { return strings.HasSuffix(err.Error(), fmt.Sprint(":", m.port)) })
			if owner < 0 {
				t.Fatal(err)
			}
			at = c[owner]
			continue
		}
		for _, key := range reply.Items[1].Items {
			keys = append(keys, key.Text)
		}
		if cursor = reply.Items[0].Text; cursor == "0" {
			slices.Sort(keys)
			return slices.Compact(keys)
		}
		between()
	}
}

func TestClusterScanFindsEveryKeyThroughAFailover(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1, as91()...)
	const perSlot = 60
	for i := range perSlot {
		c[0].ok("set {hello}%d x", i)
		c[1].want("1", "sadd {foo}%d x", i)
	}
	c[0].want("1", "wait 1 0")
	for options, count := range map[string]int{"": 2 * perSlot, "type set": perSlot, "slot 866": perSlot, "match {foo}1*": 11, "slot 866 match {foo}*": 0} {
		if keys := scanAll(t, c, func() {}, strings.Fields(options)...); len(keys) != count {
			t.Errorf("%q finds %d keys, want %d", options, len(keys), count)
		}
	}
	steps := 0
	failOverWithinASlot := func() {
		if steps++; steps == 4 {
			c[2].ok("cluster failover takeover")
			c[0].await("MOVED", "get hello")
		}
	}
	if keys := scanAll(t, c, failOverWithinASlot); len(keys) != 2*perSlot {
		t.Errorf("it finds %d keys", len(keys))
	}
}
