package sandbox_test

import (
	"crypto/tls"
	"errors"
	"net"
	"os/exec"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

func TestASecuredClusterDoesAllThatAnOpenOneDoes(t *testing.T) {
	t.Parallel()
	password := sandbox.WithPassword(`p@ss "word"/1`)
	for name, options := range map[string][]sandbox.Option{
		"password":             {password},
		"TLS":                  {sandbox.WithTLS()},
		"both, through memory": {password, sandbox.WithTLS(), sandbox.WithLinks(sandbox.LinksMemory)},
		"client certificates":  {sandbox.WithTLS(), sandbox.WithDirective("tls-auth-clients", "yes")},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, options...)
			check := l.fill("key", 200)
			l.wantFlawless(l.underLoad(func() {
				l.run("reshard --key key1 --to key:key2", "reshard --count 40 --to key:key3", "failover key:key1")
			}))
			check()

			l.caughtUp()
			l.run("kill key:key1", "wait", "revive", "wait", "add-node --replica-of key:key1", "restart key:key3")
			check()

			subscriber := l.subscribe("1", "SUBSCRIBE", "news")
			l.must(l.direct("7").Do(l.ctx, "PUBLISH", "news", "over the bus").Err())
			if got := l.receive(subscriber, "message"); got != "over the bus" {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestTLSLeavesNothingInTheClear(t *testing.T) {
	l := newLab(t, sandbox.WithTLS(), sandbox.WithDir(newDir(t)))
	for _, n := range l.status().Nodes {
		if err := directClient(t, n.Addr).Ping(l.ctx).Err(); err == nil {
			t.Errorf("%d answers without TLS", n.Port)
		}
		for _, port := range []int{n.Port, n.BusPort} {
			addr := net.JoinHostPort("127.0.0.1", strconv.Itoa(port))
			conn, err := (&tls.Dialer{Config: l.s.TLSConfig()}).DialContext(l.ctx, "tcp", addr)
			l.must(err)
			conn.Close()
			_, err = (&tls.Dialer{}).DialContext(l.ctx, "tcp", addr)
			if _, distrusted := errors.AsType[*tls.CertificateVerificationError](err); !distrusted {
				t.Errorf("without the CA, dialling %d gave %v", port, err)
			}
		}
	}
}

func TestRedisCLIUsesTheCAFileAndThePassword(t *testing.T) {
	testkit.NeedPrograms(t, "redis-cli")
	l := newLab(t, sandbox.WithTLS(), sandbox.WithPassword("secret"), sandbox.WithDir(newDir(t)))
	check := l.fill("key", 50)
	access, err := l.s.Access(l.ctx)
	l.must(err)
	from, to := l.node("key:key1"), l.node("key:key2")
	for _, args := range [][]string{
		{"-c", "-e", "-p", nameOf(to), "SET", "key1", "key1"},
		{"--cluster", "reshard", from.Addr, "--cluster-from", from.ID, "--cluster-to", to.ID, "--cluster-slots", "20", "--cluster-yes"},
	} {
		args = append([]string{"--tls", "--cacert", access.CAFile, "-a", access.Password}, args...)
		if out, err := exec.CommandContext(l.ctx, "redis-cli", args...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
	}
	check()
}
