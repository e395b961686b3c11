package differential_test

import (
	"maps"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// shard is a node that owns all the slots, and its replica.
type shard struct{ primary, replica *member }

func startShard(t *testing.T, as flavor.Flavor, directives map[string]string) *shard {
	s := &shard{startMember(t, as, directives, host.Memory()), startMember(t, as, directives, host.Memory())}
	primary, replica := dial(t, s.primary.addr, "2"), dial(t, s.replica.addr, "2")
	primary.must("CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	replica.must("CLUSTER", "MEET", "127.0.0.1", s.primary.ports.of(host.Clients), s.primary.ports.of(host.Bus))
	id := primary.must("CLUSTER", "MYID").Text
	testkit.Until(t, "the nodes to meet", func() bool { return replica.do("CLUSTER", "REPLICATE", id).Err() == nil })
	testkit.Until(t, "the replica to sync", func() bool { return primary.must("WAIT", "1", "10").Int == 1 })
	s.primary.awaitService(t)
	s.replica.awaitService(t)
	return s
}

// reload crashes the shard, and brings the primary back from its disk.
func (s *shard) reload(t *testing.T) {
	s.replica.Kill() // first, or it would dial a port that another test may take
	s.primary.Kill()
	s.primary = startMember(t, s.primary.as, s.primary.directives, s.primary.disk)
	s.primary.awaitService(t)
}

// member is a node on the machine's clock, as the real server is.
type member struct {
	*node.Node
	as         flavor.Flavor
	addr       string
	ports      freePorts
	disk       host.Disk
	directives map[string]string
}

func startMember(t *testing.T, as flavor.Flavor, directives map[string]string, disk host.Disk) *member {
	m := &member{as: as, ports: listen(t), disk: disk, directives: directives}
	m.addr = "127.0.0.1:" + m.ports.of(host.Clients)
	all := map[string]string{
		"bind": "127.0.0.1", "port": m.ports.of(host.Clients), "cluster-port": m.ports.of(host.Bus),
		"cluster-enabled": "yes", "cluster-node-timeout": "3600000", "appendonly": "yes", "save": "",
	}
	maps.Copy(all, directives)
	cfg, err := node.DefaultConfigAs(as.String())
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range all {
		if err := cfg.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	if m.Node, err = node.Start(cfg, node.Env{Network: m.ports, Disk: disk, SkipStartupDelay: true}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Kill)
	return m
}

func (m *member) awaitService(t *testing.T) {
	c := dial(t, m.addr, "2")
	testkit.Until(t, "the node to load its data and serve", func() bool {
		return strings.Contains(c.must("CLUSTER", "INFO").Text, "cluster_state:ok") && c.do("DBSIZE").Err() == nil
	})
}

// freePorts is a network whose ports are bound before the node is told their numbers.
type freePorts struct {
	host.TCP
	listeners map[host.Traffic]net.Listener
}

func listen(t *testing.T) freePorts {
	p := freePorts{listeners: map[host.Traffic]net.Listener{}}
	for _, traffic := range []host.Traffic{host.Clients, host.Bus} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { l.Close() })
		p.listeners[traffic] = l
	}
	return p
}

func (p freePorts) Listen(traffic host.Traffic, _ string) (net.Listener, error) {
	return p.listeners[traffic], nil
}

func (p freePorts) of(traffic host.Traffic) string {
	return strconv.Itoa(p.listeners[traffic].Addr().(*net.TCPAddr).Port)
}
