package cluster

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

func TestASecretIsNotTakenForAClientAddress(t *testing.T) {
	w := formedWorld(t, 2, 0, func(s *Settings) { s.Names.ClientIPv4 = "10.0.0.1" })
	w.onSend = func(_ *member, send *Send) bool {
		send.Frame.Extensions.Names.ClientIPv4 = strings.Repeat("5e", 20) // as Redis 8 does
		return true
	}
	w.run(2 * w.node(1).settings.NodeTimeout)
	for _, n := range w.node(1).Nodes() {
		if n != w.node(1).Myself() {
			want(t, "its address", n.IPFor(Viewer{}), n.address.IP)
		}
	}
}

func TestVersionsFailOverTogether(t *testing.T) {
	all := flavor.All()
	for shift := range all {
		w := formedWorld(t, 3, 3, func(s *Settings) { s.Flavor = all[(int(s.Address.TCPPort)+shift)%len(all)] })
		w.node(1).kill()
		want(t, "the primary that is replaced", w.await(w.node(4), event.Promoted).Peer, 30001)
	}
}

func TestRedis70WritesNoNamedFields(t *testing.T) {
	w := formedWorld(t, 2, 0, func(s *Settings) { s.Flavor, s.Names.Hostname = flavor.Redis70, "host" })
	if text := string(w.node(1).AppendConfig(nil)); strings.Contains(text, "=") || strings.Count(text, ",host ") != 2 {
		t.Errorf("nodes.conf is\n%s", text)
	}
}
