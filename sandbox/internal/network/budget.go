package network

import "github.com/shardlab/shardlab/node/host"

// All nodes draw on the descriptors of one process, so the clients of one could
// leave another unable to save nodes.conf. Clients get only what the nodes, with
// every one of them up, leave over.
const (
	// spareDescriptors are for the process itself, and for files that are open briefly.
	spareDescriptors = 32
	// filesPerNode are a log and an AOF.
	filesPerNode = 2
	// fewestClients are let in however the sum comes out, as it errs on the safe side.
	fewestClients = 8
)

// overBudget reports whether there are more clients than descriptors for them.
func (n *Network) overBudget() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	var nodes, clients, needed int
	for _, ports := range n.ports {
		for _, p := range ports {
			if needed++; p.traffic == host.Bus && !p.borrowed {
				nodes++
				clients += len(p.host.clients)
			}
		}
	}
	needed += spareDescriptors + filesPerNode*nodes
	if !n.config.InMemory {
		// Both ends of the bus's mesh, and of a link for replication or MIGRATE from each node.
		needed += 2*nodes*(nodes-1) + 2*nodes
	}
	return clients > max(n.descriptors-needed, fewestClients)
}

// Surplus tells the node to refuse the client, as host.Network describes.
func (c *conn) Surplus() bool { return c.surplus }
