package clients_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// A client that starts after each of these, with only the URL of the first moment, finds the data.
func TestANewClientGetsInByTheEndpoint(t *testing.T) {
	t.Parallel()
	for _, actions := range []string{
		"kill zone:a; wait",
		"kill 1; wait; revive 1 --new-port; wait; failover 6",
		"kill 1; wait; revive 1 --empty; wait",
	} {
		t.Run(actions, func(t *testing.T) {
			t.Parallel()
			s, ctx := sandboxtest.Start(t, sandbox.WithEndpoint(0), sandbox.WithZones("a", "b", "c"), sandbox.WithPassword("secret")), bounded(t)
			access, err := s.Access(ctx)
			noError(t, err)
			send(t, s, "1", "SET", "bar", "kept")
			send(t, s, "1", "WAIT", "1", "0")
			for action := range strings.SplitSeq("clock speed 20;"+actions, ";") {
				noError(t, s.Run(ctx, strings.Fields(action), nil))
			}
			for range 6 {
				options, err := redis.ParseClusterURL(access.URL)
				noError(t, err)
				if got, err := clientOf(t, options).Get(ctx, "bar").Result(); got != "kept" {
					t.Fatalf("bar is %q, %v", got, err)
				}
			}
		})
	}
}

func TestAClientFollowsANodeToItsNewPort(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient), bounded(t)
	client := clientOf(t, &redis.ClusterOptions{Addrs: s.Addrs(), ClusterStateReloadInterval: time.Millisecond})
	noError(t, client.Set(ctx, "bar", "kept", 0).Err())
	noError(t, errors.Join(s.SetClockSpeed(ctx, 20), s.Kill(ctx, "key:bar"), s.ReviveWith(ctx, sandbox.Revival{NewPort: true})))
	testkit.Until(t, "the client reads from the new port", func() bool { return client.Get(ctx, "bar").Val() == "kept" })
}

func TestAClientDialsOnlyAnnouncedAddresses(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient, sandbox.WithAnnounce("router.invalid:7001")), bounded(t)
	routes := map[string]string{}
	for i := 1; i <= 6; i++ {
		routes[fmt.Sprint("router.invalid:700", i)] = find(t, s, fmt.Sprint(i)).RealAddr
	}
	client := clientOf(t, &redis.ClusterOptions{Addrs: s.Addrs()[:1], Dialer: func(ctx context.Context, network, addr string) (net.Conn, error) {
		if routes[addr] == "" {
			t.Errorf("the client dials %s", addr)
		}
		return new(net.Dialer).DialContext(ctx, network, routes[addr])
	}})
	noError(t, errors.Join(client.Set(ctx, "foo", 1, 0).Err(), s.Failover(ctx, "key:foo")))
	if got, err := client.Incr(ctx, "foo").Result(); got != 2 {
		t.Errorf("foo is %d, %v", got, err)
	}
}

func TestAClientMeetsItsConnectTimeout(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient), bounded(t)
	err := s.Partition(ctx, sandbox.Partition{Nodes: []string{"1"}, Clients: true, NoConnect: true})
	if runtime.GOOS != "linux" {
		if !strings.Contains(fmt.Sprint(err), "only on Linux") {
			t.Errorf("got %v, want to hear that it cannot", err)
		}
		return
	}
	noError(t, err)
	client := redis.NewClient(&redis.Options{Addr: s.Addrs()[0], DialTimeout: 50 * time.Millisecond, DialerRetries: 1, MaxRetries: -1})
	defer client.Close()
	err = client.Ping(ctx).Err()
	if failed, ok := errors.AsType[*net.OpError](err); !ok || failed.Op != "dial" || !failed.Timeout() {
		t.Errorf("got %v, want a dial that times out", err)
	}
}
