package sandbox_test

import (
	"net"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestPassword(t *testing.T) {
	t.Parallel()
	const password = `p@ss "word"/1`
	for _, option := range []sandbox.Option{sandbox.WithPassword(password), sandbox.WithDirective("requirepass", password)} {
		s := sandboxtest.Start(t, option, patient)
		wantError(t, directClient(t, s.Addrs()[0]).Ping(t.Context()).Err(), "NOAUTH")
		access, err := s.Access(t.Context())
		noError(t, err)
		at, err := url.Parse(access.URL)
		noError(t, err)
		given, _ := at.User.Password()
		client := testclient.Cluster(t, testclient.Options{Addrs: []string{at.Host}, Password: given})
		writeSample(t, client)
		noError(t, s.Failover(bounded(t), "1"))
		checkSample(t, client)
	}
}

func TestDirectivesReachEveryNodeButForTheReserved(t *testing.T) {
	t.Parallel()
	const file = "port 7777\ndaemonize yes\nreplicaof 127.0.0.1 1\nmaxclients 77\ntimeout 5\ncluster-node-timeout 7\n"
	var notices []string
	s := sandboxtest.Start(t, sandbox.WithNodes(2), sandbox.WithReplicas(0), patient,
		sandbox.WithConfig("my.conf", []byte(file)), sandbox.WithDirective("timeout", "600"),
		sandbox.WithNotices(func(notice string) { notices = append(notices, notice) }))
	for _, addr := range s.Addrs() {
		for name, want := range map[string]string{"maxclients": "77", "timeout": "600", "cluster-node-timeout": "60000", "appendonly": "yes"} {
			if got := directClient(t, addr).ConfigGet(t.Context(), name); got.Val()[name] != want {
				t.Errorf("%s: %v, want %s", addr, got, want)
			}
		}
	}
	for _, want := range []string{"ignored: port, daemonize, replicaof", "fewer than three primaries"} {
		if !strings.Contains(strings.Join(notices, "\n"), want) {
			t.Errorf("no notice says %q: %q", want, notices)
		}
	}
}

func TestSeedFixesTheIDs(t *testing.T) {
	t.Parallel()
	ids := func(seed uint64) (ids []string) {
		for _, n := range statusOf(t, sandboxtest.Start(t, sandbox.WithSeed(seed), sandbox.WithNodes(3), sandbox.Unformed())).Nodes {
			ids = append(ids, n.ID)
		}
		return ids
	}
	first, again, other := ids(1), ids(1), ids(2)
	if !slices.Equal(first, again) || first[0] == first[1] || first[0] == other[0] {
		t.Errorf("seed 1 gave %v and %v; seed 2 gave %v", first, again, other)
	}
}

func TestRedirectsNameTheAnnouncedHost(t *testing.T) {
	t.Parallel()
	// Nothing dials these: the test only reads the redirect.
	for _, host := range []string{"localhost", "127.0.0.9"} {
		s := sandboxtest.Start(t, sandbox.WithAnnounce(host), patient)
		want := net.JoinHostPort(host, nameOf(find(t, s, "key:foo")))
		client := directClient(t, "127.0.0.1:"+nameOf(find(t, s, "1")))
		wantError(t, client.Get(t.Context(), "foo").Err(), "MOVED 12182 "+want)
		if !slices.Contains(s.Addrs(), want) {
			t.Errorf("the addresses are %v", s.Addrs())
		}
	}
}

func TestIPv6Loopback(t *testing.T) {
	t.Parallel()
	probe, err := net.Listen("tcp6", "[::1]:0")
	if err != nil {
		t.Skip("this machine has no ::1")
	}
	probe.Close()
	s := sandboxtest.Start(t, patient)
	writeSample(t, testclient.Cluster(t, testclient.Options{Addrs: []string{"[::1]:" + nameOf(find(t, s, "1"))}}))

	s = sandboxtest.Start(t, sandbox.WithBind("::1"), patient)
	writeSample(t, clusterClient(t, s))
}
