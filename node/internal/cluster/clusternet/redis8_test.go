package clusternet_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestRedis8ChoosesItsSlotMetrics(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 0, "as", "redis-8.8", "cluster-slot-stats-enabled", "mem")[0]
	m.ok("set foo bar")
	m.want("[[12182 [key-count 1 memory-bytes "+m.do("memory usage foo")+"]]]", "cluster slot-stats orderby memory-bytes limit 1")
	m.ok("config set cluster-slot-stats-enabled cpu")
	m.want("[[0 [key-count 0 cpu-usec 0]]]", "cluster slot-stats slotsrange 0 0")
	m.await("memory tracking cannot be enabled at runtime", "config set cluster-slot-stats-enabled yes")
}

func TestARealServerSharesTheSecret(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.As.Has(flavor.SharedSecret) {
			t.Skip("it has no secret")
		}
		theirs := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes")
		members := []*member{start(t, "as", program.As.String()), start(t, "as", program.As.String()), start(t)}
		for _, m := range members {
			theirs.Must("cluster", "meet", "127.0.0.1", strconv.Itoa(m.port))
		}
		for _, m := range members[:2] {
			testkit.Until(t, "one secret", func() bool { return m.do("debug internal_secret") == theirs.Must("debug", "internal_secret").Text })
		}
		valkey := members[2]
		valkey.await(theirs.Addr()+"@", "cluster nodes")
		if saved := configOn(t, valkey.disk); strings.Contains(saved, "client-ipv4") {
			t.Errorf("a node of another version has saved\n%s", saved)
		}
	})
}
