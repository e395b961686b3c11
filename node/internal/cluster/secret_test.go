package cluster

import (
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

func TestTheLowestSecretBecomesEveryones(t *testing.T) {
	w := formedWorld(t, 3, 3, func(s *Settings) {
		if s.Address.TCPPort != 30006 {
			s.Flavor = flavor.Redis88
		}
	})
	secret := w.node(1).Secret()
	want(t, "its length", len(secret), 40)
	for n := 2; n <= 5; n++ {
		want(t, "another's secret", w.node(n).Secret(), secret)
	}
	want(t, "the secret of a version that has none", w.node(6).Secret(), "")

	lowest := slices.Repeat([]byte("0"), 40)
	copy(w.node(2).secret[:], lowest)
	w.run(w.node(1).settings.NodeTimeout)
	want(t, "the secret after a lower one", w.node(1).Secret(), string(lowest))
}
