package cluster

import (
	"fmt"

	"github.com/shardlab/shardlab/node/event"
)

// As a cluster forms, each node learns of every other and of its slots. Beyond
// floodAbove nodes, that is more events than a journal keeps or anybody reads. A
// node then tells of a few in each moveWindow, and one more event stands for the rest.
const floodAbove, toldInFlood = 128, 8

// flood counts such news.
type flood struct {
	until instant
	// heard is how much has come in this window.
	heard int

	// These have not been told of.
	peers, claims int
	lastPeer      *Node
	lastClaim     move
}

// inFlood counts a piece of such news, and reports whether it is one too many in a cluster of some size.
func (s *State) inFlood(size int) bool {
	if size <= floodAbove {
		return false
	}
	f := &s.flood
	if s.now >= f.until {
		f.until, f.heard = s.now.add(moveWindow), 0
	}
	f.heard++
	return f.heard > toldInFlood
}

// noteLearned tells of a node that a peer's gossip has made known, among the many that it named.
func (s *State) noteLearned(n, from *Node, named int) {
	if s.inFlood(max(len(s.nodes), named)) {
		s.flood.peers, s.flood.lastPeer = s.flood.peers+1, n
		return
	}
	s.emit(event.Event{Kind: event.Met, Peer: n.Port(), Rule: event.Gossip}, "learns of %v from %v's gossip", n, from)
}

// noteClaim tells of slots that a peer's claim has won.
func (s *State) noteClaim(m move) {
	if m.from == nil && s.inFlood(len(s.nodes)) {
		s.flood.claims, s.flood.lastClaim = s.flood.claims+1, m
		return
	}
	s.noteMove(m)
}

func (s *State) journalFlood() {
	f := &s.flood
	if f.peers+f.claims == 0 || !s.reached(f.until) {
		return
	}
	if n := f.lastPeer; n != nil {
		s.emit(event.Event{Kind: event.Met, Peer: n.Port(), Rule: event.Gossip, Count: f.peers},
			"learns of %v from gossip%s", n, lastOf(f.peers, "nodes"))
	}
	if m := f.lastClaim; m.to != nil {
		e := m.event()
		e.Count = f.claims
		s.emit(e, "learns that %v serves %s%s: %s", m.to, m.slots.Describe(), lastOf(f.claims, "primaries"), m.reason())
	}
	*f = flood{}
}

func lastOf(count int, things string) string {
	if count == 1 {
		return ""
	}
	return fmt.Sprintf(", the last of %d such %s", count, things)
}
