package sandbox_test

import (
	"fmt"
	"net"
	"net/url"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// throughEndpoint returns a new client of whichever node the endpoint leads to.
func (l *lab) throughEndpoint() *testclient.Client {
	l.Helper()
	access, err := l.s.Access(l.ctx)
	l.must(err)
	return testclient.Direct(l, testclient.Options{Addrs: []string{access.Endpoint}, Password: access.Password, TLS: l.s.TLSConfig()})
}

func TestTheEndpointLeadsToANodeThatAnswers(t *testing.T) {
	l := newLab(t, sandbox.WithEndpoint(0), patient)
	wantReached := func(names ...string) {
		l.Helper()
		counts := map[string]int{}
		for range 2 * len(names) {
			id, err := l.throughEndpoint().Text(l.ctx, "CLUSTER", "MYID").Result()
			l.must(err)
			counts[id]++
		}
		for _, name := range names {
			if counts[l.node(name).ID] != 2 {
				l.Errorf("node %s was not reached twice: %v", name, counts)
			}
		}
	}
	wantReached("1", "2", "3", "4", "5", "6")
	l.run("kill 1", "pause 2", "partition 3 --clients")
	wantReached("4", "5", "6")

	held := l.throughEndpoint()
	l.must(held.Ping(l.ctx).Err())
	l.run("kill 2 3 4 5 6")
	if held.Ping(l.ctx).Err() == nil || l.throughEndpoint().Ping(l.ctx).Err() == nil {
		l.Error("the endpoint answers with every node down")
	}
	l.run("revive 5")
	wantReached("5")
}

func TestTheEndpointCarriesTLSAndTheLogin(t *testing.T) {
	l := newLab(t, sandbox.WithEndpoint(0), sandbox.WithTLS(), sandbox.WithPassword("secret"))
	access, err := l.s.Access(l.ctx)
	l.must(err)
	location, err := url.Parse(access.URL)
	l.must(err)
	if location.Host != access.Endpoint {
		l.Errorf("the URL is %s, and the endpoint %s", access.URL, access.Endpoint)
	}
	client := testclient.Cluster(l, testclient.Options{Addrs: []string{access.Endpoint}, Password: "secret", TLS: l.s.TLSConfig()})
	writeSample(t, client)
	checkSample(t, client)

	if said, _ := output(t, l.s, "announce 1=db.example:7001"); !strings.Contains(said, "certificate does not name db.example") {
		l.Errorf("announce said %q", said)
	}
	if shards := fmt.Sprint(l.direct("2").Do(l.ctx, "CLUSTER", "SHARDS").Val()); !strings.Contains(shards, "7001") {
		l.Errorf("the TLS port is not announced: %s", shards)
	}
}

func TestAnnouncedAddressesAreAllThatClientsHear(t *testing.T) {
	for name, options := range map[string][]sandbox.Option{"by IP": nil, "by hostname": {sandbox.WithAnnounce("localhost")}} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, append(options, patient)...)
			check, client, owner := l.fill("{foo}", 20), l.direct("1"), l.node("key:foo")
			addrs := map[string]string{}
			for i := 1; i <= 6; i++ {
				addrs[fmt.Sprint(i)] = fmt.Sprint("outside.invalid:700", i)
			}
			l.must(l.s.Announce(l.ctx, addrs))

			l.wantError(client.Get(l.ctx, "foo").Err(), "MOVED 12182 outside.invalid:7003")
			for _, command := range [][]any{{"CLUSTER", "SLOTS"}, {"CLUSTER", "SHARDS"}, {"CLUSTER", "NODES"}, {"CLUSTER", "REPLICAS", owner.ID}} {
				got := fmt.Sprint(client.Do(l.ctx, command...).Val())
				if !strings.Contains(got, "outside.invalid") || !strings.Contains(got, "7006") || strings.Contains(got, "127.0.0.1") || strings.Contains(got, "localhost") {
					l.Errorf("%v: %s", command, got)
				}
			}
			if n := l.node("outside.invalid:7003"); n.Port != owner.Port || n.RealAddr != fmt.Sprint("127.0.0.1:", n.Port) || l.s.Addrs()[2] != n.Addr {
				l.Errorf("the status has %+v", n)
			}
			l.wantFlawless(l.underLoad(func() { l.run("reshard --key foo --to 2", "failover key:foo", "add-node --replica-of key:foo") }))
			l.run("announce --clear")
			check()
		})
	}
}

func TestAnnounceChangesNothingUnlessAllIsRight(t *testing.T) {
	l := newLab(t, patient)
	before := fmt.Sprint(l.s.Addrs())
	for line, want := range map[string]string{
		"1=a:1 2":       "takes NODE=HOST:PORT",
		"1=a:1 2=b":     "give HOST:PORT",
		"1=a:1 2=b:0":   "give HOST:PORT",
		"1=a:1 2=b,c:2": "give HOST:PORT",
		"1=a:1 9=b:2":   "no node is named",
		"1=a:1 1=b:2":   "two addresses",
		"1=a:1 2=a:1":   "would both be at a:1",
		"endpoint=a:1":  "has no endpoint",
		"1=a:1 --clear": "--clear alone",
	} {
		l.wantError(l.try("announce "+line), want)
	}
	if after := fmt.Sprint(l.s.Addrs()); after != before {
		l.Errorf("the addresses went from %s to %s", before, after)
	}
	l.run("announce key:foo=[::1]:7003")
	reply, _ := l.s.Do(l.ctx, "1", "GET", "foo")
	if reply.Text != "MOVED 12182 ::1:7003" || l.port("::1:7003") != l.port("3") {
		l.Errorf("got %v", reply)
	}
}

func TestARunOfPortsOutlastsItsFirstNode(t *testing.T) {
	t.Parallel()
	first := quietPort(t)
	options := []sandbox.Option{sandbox.WithDir(newDir(t)), sandbox.WithAnnounce("outside.invalid:7001")}
	s := sandboxtest.Start(t, append(options, sandbox.WithPort(first), sandbox.WithNodes(3), sandbox.WithReplicas(0))...)
	noError(t, s.Kill(t.Context(), "1"))
	noError(t, s.ReviveWith(bounded(t), sandbox.Revival{NewPort: true}))
	noError(t, s.Announce(t.Context(), map[string]string{"1": "gone.invalid:1"}))
	for _, again := range [][]sandbox.Option{options, options[:1]} {
		noError(t, s.Stop(bounded(t)))
		s = sandboxtest.Start(t, again...)
		if got := fmt.Sprint(s.Addrs()); got != "[outside.invalid:7002 outside.invalid:7003 outside.invalid:7004]" {
			t.Errorf("the addresses are %s", got)
		}
		wantError(t, directClient(t, find(t, s, "1").RealAddr).Get(t.Context(), "bar").Err(), "MOVED 5061 outside.invalid:7004")
	}
}

func TestPlacesThatCannotBe(t *testing.T) {
	t.Parallel()
	busy, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	noError(t, err)
	defer busy.Close()
	port := quietPort(t)
	for want, option := range map[string]sandbox.Option{
		"is a node's":             sandbox.WithEndpoint(port + 1),
		"choose another endpoint": sandbox.WithEndpoint(busy.Addr().(*net.TCPAddr).Port),
		"is not a port":           sandbox.WithEndpoint(65536),
		"give HOST:PORT":          sandbox.WithAnnounce("localhost:http"),
		"leaves none for":         sandbox.WithAnnounce("localhost:65533"),
		"cannot name a zone":      sandbox.WithZones("a", ""),
		"listed twice":            sandbox.WithZones("a", "b", "a"),
		"give IP:PORT":            sandbox.WithAPIAt("http://127.0.0.1:1", ""),
		"give that too":           sandbox.WithAPIAt("", "sesame"),
		"with no spaces":          sandbox.WithAPIAt("0", "open sesame"),
		"control API":             sandbox.WithAPIAt(busy.Addr().String(), ""),
	} {
		dir := newDir(t)
		_, err := sandbox.Start(bounded(t), sandbox.WithDir(dir), sandbox.WithPort(port), option)
		wantError(t, err, want)
		if left := filesIn(t, dir); left != nil {
			t.Errorf("%s: %v are left", want, left)
		}
	}
}
