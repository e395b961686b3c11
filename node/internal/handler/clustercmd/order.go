package clustercmd

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// order is how a node lists nodes and shards. A real server walks hash tables
// with a seed of its own, so each has another order and myself may be anywhere.
// A client that counts on more must fail here too.
type order uint64

// compare orders IDs by a multiplicative hash, which holds as others come and go.
func (o order) compare(a, b bus.ID) int {
	hash := func(id bus.ID) uint64 { return binary.LittleEndian.Uint64(id[:]) * uint64(o|1) }
	return cmp.Compare(hash(a), hash(b))
}

func (o order) nodes(s *cluster.State) []*cluster.Node {
	return slices.SortedFunc(slices.Values(s.Nodes()), func(a, b *cluster.Node) int { return o.compare(a.ID(), b.ID()) })
}

func (o order) shards(s *cluster.State) [][]*cluster.Node {
	return slices.SortedFunc(slices.Values(s.Shards()), func(a, b []*cluster.Node) int { return o.compare(a[0].Shard(), b[0].Shard()) })
}
