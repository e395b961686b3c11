package cluster

import (
	"flag"
	"slices"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

var onlyVersion = flag.String("as", "", "simulate clusters of this version alone, such as valkey-9.1")

const mixedSeeds = "seeds with a mix of versions"

// chooseVersions returns those that a seed's nodes may be. The two of Valkey
// come most often, as their rules differ most.
func (s *simulation) chooseVersions() (chosen flavor.Choice) {
	switch roll := s.random.IntN(10); {
	case *onlyVersion != "":
		version, err := flavor.Parse(*onlyVersion)
		if err != nil {
			s.t.Fatal(err)
		}
		chosen = flavor.Choice{version}
	case roll < 3:
		chosen = flavor.Choice{flavor.Valkey80}
	case roll < 6:
		chosen = flavor.Choice{flavor.Valkey91}
	case roll < 7:
		chosen = flavor.Choice{pick(s.random, flavor.Where(func(f flavor.Flavor) bool { return !f.Has(flavor.ValkeyNames) }))}
	case roll < 9:
		chosen = flavor.Choice{flavor.Valkey80, flavor.Valkey91}
	default:
		chosen = flavor.All()
	}
	if len(chosen) > 1 {
		s.tally[mixedSeeds]++
	} else {
		s.tally["seeds as "+chosen.String()]++
	}
	return chosen
}

// sharesShardIDs reports whether the nodes can agree on them. Redis 7.0 tells none.
func (s *simulation) sharesShardIDs() bool {
	return !slices.ContainsFunc(s.versions, func(f flavor.Flavor) bool { return !f.Has(flavor.ShardIDs) })
}

// changeVersion restarts a node as any of the seed's versions, as an upgrade or its undoing would.
func (s *simulation) changeVersion() bool {
	m := s.anyNode(isAny)
	if m == nil || len(s.versions) == 1 {
		return false
	}
	m.settings.Flavor = pick(s.random, s.versions)
	s.note("%d will be %v", m.port, m.settings.Flavor)
	return s.crash(m, s.span())
}

// handOver is SHUTDOWN FAILOVER.
func (s *simulation) handOver() bool {
	heir := s.anyNode(func(n *Node) bool { return n.primary != nil })
	if heir == nil {
		return false
	}
	primary := s.at(heir.Myself().primary.Port())
	if !s.isFed(heir, primary) || !heir.has(flavor.ShutdownHandover) || !primary.has(flavor.ShutdownHandover) {
		return false
	}
	s.command(heir, func() error { return heir.Failover(Force) })
	return s.crash(primary, s.span())
}
