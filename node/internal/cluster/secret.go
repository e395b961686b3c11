package cluster

import (
	"bytes"
	"cmp"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// The nodes of Redis 8 log in to each other with a secret. Each draws one when it
// starts, sends it in its heartbeats, and takes any lower one that a member sends.
// It is never saved, and outlasts CLUSTER RESET.

// Secret returns the cluster's secret as far as this node knows, or "" in a version that has none.
func (s *State) Secret() string {
	if s.secret.IsZero() {
		return ""
	}
	return string(s.secret[:])
}

func (s *State) drawSecret(f flavor.Flavor) {
	if f.Has(flavor.SharedSecret) {
		s.secret = randomID(cmp.Or(s.random.Secrets, s.random.Gossip))
	}
}

// considerSecret leaves a node without a secret as it is, since none is lower than that.
func (s *State) considerSecret(theirs bus.ID) {
	if !theirs.IsZero() && bytes.Compare(theirs[:], s.secret[:]) < 0 {
		s.secret = theirs
	}
}
