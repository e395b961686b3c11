package clusternet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestSlotsAndShardsInBothProtocols(t *testing.T) {
	t.Parallel()
	m := start(t, "cluster-announce-ip", "10.0.0.1", "cluster-announce-hostname", "one.test", "cluster-announce-port", "7000")
	m.ok("cluster addslots 1 2 866")
	id := m.id()
	m.want("[[1 2 [10.0.0.1 7000 "+id+" [hostname one.test]]] [866 866 [10.0.0.1 7000 "+id+" [hostname one.test]]]]", "cluster slots")
	m.ok("cluster delslotsrange 1 2")

	client := dial(t, m.port)
	client.do("hello", "3")
	for endpoint, want := range map[string]string{
		"hostname":         "[[866 866 [one.test 7000 " + id + " {ip 10.0.0.1}]]]",
		"unknown-endpoint": "[[866 866 [nil 7000 " + id + " {ip 10.0.0.1 hostname one.test}]]]",
	} {
		m.ok("config set cluster-preferred-endpoint-type %s", endpoint)
		client.want(want, "cluster", "slots")
	}
	m.ok("config set cluster-preferred-endpoint-type ip cluster-announce-client-ipv4 10.9.9.9")
	client.want("[{slots [866 866] nodes [{id "+id+" port 7000 ip 10.9.9.9 endpoint 10.9.9.9 hostname one.test "+
		"role master replication-offset 0 health online}]}]", "cluster", "shards")
}

func TestRedirectsUseWhatTheOwnerAnnounces(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0)
	c[1].ok("config set cluster-announce-hostname two.test")
	c[0].ok("config set cluster-preferred-endpoint-type hostname")
	c[0].await(fmt.Sprintf("MOVED 12182 two.test:%d", c[1].port), "get foo")
}

func TestKilledLinksComeBack(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0)
	c[0].await("direction from", "cluster links")
	replies, err := c[0].client.Pipeline(t.Context(), [][]string{
		{"multi"}, {"debug", "clusterlink", "kill", "all", c[1].id()}, {"cluster", "links"}, {"exec"},
	})
	if err != nil || flatten(replies[3]) != "[OK []]" {
		t.Fatalf("got %v, %v", replies, err)
	}
	c[0].await("direction from", "cluster links")
	c[0].await("direction to", "cluster links")
}

func TestLinkToAStalledPeerIsClosedAtItsLimit(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0, "cluster-link-sendbuf-limit", "256kb")
	c[1].Pause()
	message := strings.Repeat("x", 128<<10)
	testkit.Until(t, "the link to overflow", func() bool {
		c[0].do("publish news %s", message)
		return !strings.Contains(c[0].do("cluster info"), "buffer_limit_exceeded:0")
	})
}

func TestSlotStats(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 0)[0]
	m.ok("mset {hello}1 a {hello}2 b")
	m.ok("set foo bar")
	m.want("[[866 [key-count 2]] [12182 [key-count 1]] [0 [key-count 0]]]", "cluster slot-stats orderby key-count limit 3")
	m.want("[[0 [key-count 0]]]", "cluster slot-stats orderby key-count asc limit 1")
	m.want("ERR Unrecognized sort metric for ORDERBY.", "cluster slot-stats orderby cpu-usec")
	m.want("ERR Multiple filters of the same type are disallowed.", "cluster slot-stats orderby key-count asc desc")
	m.want("ERR Start slot number 2 is greater than end slot number 1", "cluster slot-stats slotsrange 2 1")

	m.ok("config set cluster-slot-stats-enabled yes")
	m.want("bar", "get foo")
	if got := m.do("cluster slot-stats slotsrange 12182 12182"); !strings.HasSuffix(got, "network-bytes-in 22 network-bytes-out 9]]]") {
		t.Errorf("got %s", got)
	}
	inline := dial(t, m.port)
	fmt.Fprint(inline.conn, "get foo\r\n")
	inline.want("bar")
	m.await("network-bytes-in 31 ", "cluster slot-stats slotsrange 12182 12182")
	m.ok("config resetstat")
	m.want("[[12182 [key-count 1 cpu-usec 0 network-bytes-in 0 network-bytes-out 0]]]", "cluster slot-stats slotsrange 12182 12182")
}

func TestReplicaCountsWhatItsPrimarySends(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1, "cluster-slot-stats-enabled", "yes")
	c[0].ok("SET foo bar")
	c[1].await("network-bytes-in 31 network-bytes-out 0]", "cluster slot-stats slotsrange 12182 12182")
	c[0].ok("MULTI")
	c[0].want("QUEUED", "SET foo bar")
	c[0].want("QUEUED", "SET foo baz")
	c[0].want("[OK OK]", "EXEC")
	for _, m := range c {
		m.await("network-bytes-in 122 ", "cluster slot-stats slotsrange 12182 12182")
	}
}

func TestClusterCommandsSayWhenClusterModeIsOff(t *testing.T) {
	t.Parallel()
	start(t, "cluster-enabled", "no").want("ERR This instance has cluster support disabled", "cluster info")
}
