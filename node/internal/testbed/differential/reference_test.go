package differential_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// reference is a real server in cluster mode that owns all the slots.
type reference struct {
	addr string
	// as is the version of the nodes, and same says that it is the server's own.
	as   flavor.Flavor
	same bool
	// differences are those between it and a node.
	differences []difference
}

func startReference(t *testing.T, program realserver.Program) *reference {
	// At this rate a blocked command times out soon after it is due.
	server := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes", "--hz", "500")
	server.Must("CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	testkit.Eventually(t, func() error { return server.Do("GET", "key").Err() })
	r := &reference{addr: server.Addr(), as: program.As, same: program.Matches(), differences: fromValkey()}
	if !r.same || !r.as.Has(flavor.SetDropsExpired) {
		r.differences = append(r.differences, inEveryRedis()...)
	}
	if r.as == flavor.Redis74 {
		r.differences = append(r.differences, fromRedis74()...)
	}
	if r.as == flavor.Redis88 {
		r.differences = append(r.differences, fromRedis8()...)
	}
	if !r.same {
		r.differences = append(r.differences, fromRedis()...)
	}
	if r.as == flavor.Valkey91 {
		r.differences = append(r.differences, fromValkey91()...)
	}
	return r
}
