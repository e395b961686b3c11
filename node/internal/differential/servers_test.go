package differential_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/realserver"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// reference is a real server in cluster mode that owns all the slots.
type reference struct {
	addr   string
	valkey bool
	// differences are those between it and a node.
	differences []difference
}

func startReference(t *testing.T) *reference {
	// At this rate a blocked command times out soon after it is due.
	server := realserver.Start(t, "--cluster-enabled", "yes", "--hz", "500")
	server.Must("CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	for deadline := time.Now().Add(patience); server.Do("GET", "key").Err() != nil; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the real server never came to serve its slots")
		}
	}
	r := &reference{addr: server.Addr(), differences: fromValkey()}
	if r.valkey = strings.Contains(server.Must("INFO", "server").Text, "valkey_version:"); !r.valkey {
		r.differences = append(r.differences, fromRedis()...)
	}
	return r
}

// shard is a node that owns all the slots, and its replica.
type shard struct {
	sandbox          *sandbox.Sandbox
	primary, replica string
}

func startShard(t *testing.T, directives map[string]string) *shard {
	options := []sandbox.Option{sandbox.WithNodes(2), sandbox.WithNodeTimeout(time.Hour), sandbox.WithNotices(func(string) {})}
	for name, value := range directives {
		options = append(options, sandbox.WithDirective(name, value))
	}
	s := sandboxtest.Start(t, options...)
	return &shard{sandbox: s, primary: s.Addrs()[0], replica: s.Addrs()[1]}
}

// reload crashes the primary, and brings it back from its disk.
func (s *shard) reload(t *testing.T) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	const hurry = 500 // through the two seconds for which a restarted primary serves nothing
	if err := errors.Join(s.sandbox.Kill(ctx, "1"), s.sandbox.Revive(ctx), s.sandbox.SetClockSpeed(ctx, hurry), s.sandbox.WaitReady(ctx)); err != nil {
		t.Fatal(err)
	}
}
