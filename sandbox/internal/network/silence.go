package network

import (
	"slices"

	"github.com/shardlab/shardlab/node/host"
)

func (n *Network) updateSilence() {
	n.mu.Lock()
	defer n.mu.Unlock()
	var all []*port
	for _, ports := range n.ports {
		all = append(all, ports...)
	}
	for _, p := range all {
		p.updateSilence()
	}
}

// updateSilence has the port ignore attempts to connect, or answer them again, as
// the rules say. The caller has the network's lock, which this may give up for a moment.
func (p *port) updateSilence() {
	wanted := p.traffic == host.Clients && slices.Contains(p.host.network.rules.Load().silent, p.host.Port())
	if wanted == p.silent {
		return
	}
	p.silent = wanted
	p.everSilent.Store(true)
	// A node's dial that is under way would hang, and hold up the clock.
	for l := p.listener; wanted && l != nil && l.dialling > 0 && !l.closed; {
		l.dialled.Wait()
	}
	// CheckNoConnect has tried these calls, so they fail only for a port that has been freed.
	switch down := p.listener == nil; {
	case p.silent && down:
		_ = p.socket.ignoreDials(true)
		_, _ = p.socket.listen()
	case down:
		_ = p.socket.refuse()
		fallthrough
	default:
		_ = p.socket.ignoreDials(p.silent)
	}
}

// stopListening drops the connections that wait in the kernel. A silent port then
// listens again, or else the kernel would answer with a refusal. The caller has the network's lock.
func (p *port) stopListening() error {
	err := p.socket.refuse()
	if err == nil && p.silent {
		_, err = p.socket.listen()
	}
	return err
}
