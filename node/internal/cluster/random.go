package cluster

import (
	"math/rand/v2"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Random is where the protocol's choices come from. The first two are drawn
// from equally often in every run, however its frames are timed.
type Random struct {
	// IDs gives the IDs that this node takes.
	IDs *rand.Rand
	// Elections gives the delay before each.
	Elections *rand.Rand
	// Gossip gives whom to ping and to tell of, and IDs that stand in for unknown ones.
	Gossip *rand.Rand
	// Secrets gives what must not follow from a seed. Without it, Gossip does.
	Secrets *rand.Rand
}

func randomID(random *rand.Rand) (id bus.ID) {
	for i := 0; i < len(id); i += 8 {
		bits := random.Uint32()
		for j := range 8 {
			id[i+j] = "0123456789abcdef"[bits>>(4*j)&15]
		}
	}
	return id
}
