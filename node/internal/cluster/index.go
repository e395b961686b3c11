package cluster

import (
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// index finds nodes by ID. It is a hash table that is at most half full, with a
// power of two of cells. A map would hold every ID again, at three times the size.
type index []*Node

func indexOf(nodes []*Node) index {
	x := make(index, 2<<bits.Len(uint(len(nodes))))
	for _, n := range nodes {
		*x.cell(&n.id) = n
	}
	return x
}

// cell returns where the node with an ID is, or would be put.
func (x index) cell(id *bus.ID) **Node {
	for at := xxhash.Sum64(id[:]); ; at++ {
		if cell := &x[at&uint64(len(x)-1)]; *cell == nil || (*cell).id == *id {
			return cell
		}
	}
}

func (x index) get(id bus.ID) *Node { return *x.cell(&id) }

// add takes in a node that has just become one of all.
func (x *index) add(n *Node, all []*Node) {
	if 2*len(all) > len(*x) {
		*x = indexOf(all)
	} else {
		*x.cell(&n.id) = n
	}
}
