package clusternet_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// Rules that take a directive, the engine and the protocol together.

func TestWhatIsServedWhileTheClusterIsDown(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 0)[0]
	m.ok("set foo bar")
	m.ok("cluster delslots 866")
	m.want("CLUSTERDOWN The cluster is down", "get foo")
	m.want("0", "spublish foo news")

	m.ok("config set cluster-allow-reads-when-down yes cluster-allow-pubsubshard-when-down no")
	m.want("bar", "get foo")
	m.want("CLUSTERDOWN The cluster is down and only accepts read commands", "set foo baz")
	m.want("CLUSTERDOWN The cluster is down", "spublish foo news")

	m.ok("config set cluster-require-full-coverage no")
	m.ok("set foo baz")
	m.want("CLUSTERDOWN Hash slot not served", "get hello")
}

func TestPeersUseTheBusPortThatIsSet(t *testing.T) {
	t.Parallel()
	m, other := start(t, "cluster-port", ownBusPort), start(t)
	busPort := m.port + 10001
	other.ok("cluster meet 127.0.0.1 %d %d", m.port, busPort)
	other.await(fmt.Sprintf("%s 127.0.0.1:%d@%d master", m.id(), m.port, busPort), "cluster nodes")

	m.ok("config set cluster-announce-bus-port 1")
	other.await(fmt.Sprintf("127.0.0.1:%d@1 ", m.port), "cluster nodes")
}

func TestShardIsDescribedAlikeByItsNodes(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1, "cluster-slave-no-failover", "yes")
	primary, replica := c[0], c[1]
	replica.want(replica.id(), "cluster myid")
	replica.want(primary.do("cluster myshardid"), "cluster myshardid")
	for _, m := range c {
		ids := regexp.MustCompile(`\b[0-9a-f]{40}\b`).FindAllString(m.do("cluster shards"), -1)
		if got, want := strings.Join(ids, " "), primary.id()+" "+replica.id(); got != want {
			t.Errorf("%d lists %s, not %s", m.port, got, want)
		}
		m.await("slave,nofailover "+primary.id(), "cluster replicas %s", primary.id())
	}
	primary.want("ERR The specified node is not a master", "cluster slaves %s", replica.id())
	primary.want("ERR I can only replicate a master, not a replica.", "cluster replicate %s", replica.id())
	primary.want("ERR Target node is not a master", "cluster setslot 1 migrating %s", replica.id())
	replica.want("ERR Please use SETSLOT only with masters.", "cluster setslot 1 stable")
	replica.want("ERR Can't forget my master!", "cluster forget %s", primary.id())
	replica.ok("cluster delslots 1")
	if got := replica.do("cluster addslots 1"); !strings.HasPrefix(got, "ERR") {
		t.Errorf("a replica took a slot: %s", got)
	}
}

func TestNodeWithKeysKeepsItsSlots(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0)
	m := c[0]
	m.ok("mset {hello}1 a {hello}2 a")
	m.want("2", "cluster countkeysinslot 866")
	if got := m.do("cluster getkeysinslot 866 1"); got != "[{hello}1]" && got != "[{hello}2]" {
		t.Errorf("got %s", got)
	}
	m.want("ERR DB must be empty to perform CLUSTER FLUSHSLOTS.", "cluster flushslots")
	m.want("ERR CLUSTER RESET can't be called with master nodes containing keys", "cluster reset")
	m.want("ERR To set a master the node must be empty and without assigned slots.", "cluster replicate %s", c[1].id())
	m.want("ERR Can't assign hashslot 866 to a different node while I still hold keys for this hash slot.",
		"cluster setslot 866 node %s", c[1].id())
}

func TestHelpNamesEverySubcommand(t *testing.T) {
	t.Parallel()
	help := start(t).do("cluster help")
	for name := range strings.FieldsSeq(`ADDSLOTS ADDSLOTSRANGE BUMPEPOCH COUNT-FAILURE-REPORTS COUNTKEYSINSLOT DELSLOTS
		DELSLOTSRANGE FAILOVER FLUSHSLOTS FORGET GETKEYSINSLOT HELP INFO KEYSLOT LINKS MEET MYID MYSHARDID NODES REPLICAS
		REPLICATE RESET SAVECONFIG SET-CONFIG-EPOCH SETSLOT SHARDS SLAVES SLOTS SLOT-STATS`) {
		if !strings.Contains(help, " "+name+" ") {
			t.Errorf("%s is missing", name)
		}
	}
}

func TestLoadingReplicaIsHiddenFromClients(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1, "repl-backlog-size", "1", "rdbcompression", "no", "loading-process-events-interval-bytes", "1024")
	c[1].ok("config set key-load-delay 2000000000")
	c[1].Pause()
	c[0].do("client kill type replica")
	c[0].ok("set large %s", strings.Repeat("x", 100_000))
	c[1].Resume()
	c[0].await("health loading", "cluster shards")
	if slots := c[0].do("cluster slots"); strings.Contains(slots, c[1].id()) {
		t.Errorf("got %s", slots)
	}
}

func TestScriptIsChargedToItsSlotUnlessItMayCrossSlots(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 0, "cluster-slot-stats-enabled", "yes")[0]
	client := dial(t, m.port)
	client.want("1", "eval", "#!lua flags=allow-cross-slot-keys\nreturn 1", "1", "foo")
	m.await("network-bytes-in 0 ", "cluster slot-stats slotsrange 12182 12182")
	client.want("1", "eval", "#!lua\nreturn 1", "1", "foo")
	m.await("network-bytes-out 4]", "cluster slot-stats slotsrange 12182 12182")
	client.want("0", "eval", "#!lua\nreturn redis.call('exists', 'foo')", "0")
	m.await("network-bytes-out 8]", "cluster slot-stats slotsrange 12182 12182")
}

func TestReplicaThatHasNotSyncedWithItsNewPrimaryIsElected(t *testing.T) {
	t.Parallel()
	c := form(t, 3, 4, "cluster-allow-replica-migration", "no")
	first, last := c[3], c[6]
	last.ok("config set masterauth wrong")
	c[0].Kill()
	first.ok("cluster failover takeover")
	last.await(fmt.Sprint("master_port:", first.port), "info replication")
	testkit.Until(t, "its sync to fail", func() bool { return last.Snapshot().LinkError != "" })
	first.Kill()
	for _, m := range c[1:3] {
		m.ok("config set cluster-node-timeout 500")
	}
	last.await("role:master", "info replication")
}

func TestMyselfIsNotAlwaysListedFirst(t *testing.T) {
	t.Parallel()
	peer := start(t)
	for range 40 {
		m := start(t)
		m.ok("cluster meet 127.0.0.1 %d", peer.port)
		m.await(peer.id(), "cluster nodes")
		if !strings.HasPrefix(m.do("cluster nodes"), m.id()) {
			return
		}
	}
	t.Error("40 nodes all list themselves first")
}
