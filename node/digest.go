package node

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// ViewDigest returns a number that is the same for nodes whose Views differ only
// in their order and in Myself. It is cheap while the view stays as it is. A node
// that is stuck, has ended or is in no cluster has none.
func (n *Node) ViewDigest() (digest uint64, ok bool) {
	n.inspect(func(s *server) {
		if ok = s.cluster != nil; ok {
			digest = s.viewDigest()
		}
	})
	return digest, ok
}

// viewDigest is a sum, which does not depend on the order of the table. The
// node's own line is not kept, as it can change with no step of the protocol.
func (s *server) viewDigest() uint64 {
	state := s.cluster.State()
	if s.peersDigest == 0 {
		for _, n := range state.Nodes() {
			if n != state.Myself() {
				s.peersDigest += digestOf(n)
			}
		}
	}
	return s.peersDigest + digestOf(state.Myself())
}

// digestOf covers all that beliefOf does, but for Myself.
func digestOf(n *cluster.Node) uint64 {
	id, primaryID := n.ID(), bus.ID{}
	if primary := n.Primary(); primary != nil {
		primaryID = primary.ID()
	}
	line := append(append(make([]byte, 0, 256), id[:]...), primaryID[:]...)
	for _, is := range [...]bool{n.IsReplica(), n.Is(bus.FlagHandshake), n.Is(bus.FlagPFail), n.Is(bus.FlagFail), n.Connected(), n.Online()} {
		if line = append(line, 0); is {
			line[len(line)-1] = 1
		}
	}
	for _, number := range [...]uint64{uint64(n.Port()), uint64(n.Address().BusPort), n.ConfigEpoch(), uint64(len(n.Slots()))} {
		line = binary.AppendUvarint(line, number)
	}
	for _, r := range n.Slots() {
		line = binary.AppendUvarint(binary.AppendUvarint(line, uint64(r[0])), uint64(r[1]))
	}
	return xxhash.Sum64(append(line, n.Address().IP...))
}
