package process

import "math/rand/v2"

// Random is a node's randomness, as a stream for each purpose. How often one is
// drawn from may depend on timing, and that must not change what another gives:
// under one seed, one more ping leaves an election's delay as it was.
type Random struct {
	// Startup is for what is chosen once, as the node starts.
	Startup *rand.Rand
	// NodeIDs, Elections and Gossip are the cluster protocol's.
	NodeIDs, Elections, Gossip *rand.Rand
	// Replication is for replication IDs, and the marks that end snapshots.
	Replication *rand.Rand
	// Commands is for SPOP, RANDOMKEY and their like.
	Commands *rand.Rand
	// Eviction is for sampling keys, and for the LFU counters.
	Eviction *rand.Rand
	// Reports is for estimates, so that to look at a node does not change its course.
	Reports *rand.Rand
}

// NewRandom derives the streams from one source. A new stream goes last, so that
// a seed goes on giving the others as it did.
func NewRandom(source rand.Source) Random {
	next := func() *rand.Rand { return rand.New(rand.NewPCG(source.Uint64(), source.Uint64())) }
	return Random{
		Startup: next(), NodeIDs: next(), Elections: next(), Gossip: next(),
		Replication: next(), Commands: next(), Eviction: next(), Reports: next(),
	}
}
