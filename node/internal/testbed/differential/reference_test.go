package differential_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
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
	testkit.Eventually(t, func() error { return server.Do("GET", "key").Err() })
	r := &reference{addr: server.Addr(), differences: fromValkey()}
	if r.valkey = strings.Contains(server.Must("INFO", "server").Text, "valkey_version:"); !r.valkey {
		r.differences = append(r.differences, fromRedis()...)
	}
	return r
}
