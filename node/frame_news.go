package node

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// News is what a heartbeat tells a node that its sender has not told it before.
// Later releases may add kinds.
type News string

// The kinds of news. A heartbeat that has several is known by the first.
const (
	NewsSuspicion News = "suspicion" // a primary's report that a node is PFAIL
	NewsPause     News = "pause"     // a primary has paused writes for a manual failover
	NewsClaim     News = "claim"     // its sender's role, slots or configEpoch
	NewsBan       News = "ban"       // a node is to be forgotten
)

// informed remembers which peers, by port, have been told what.
type informed struct {
	primary     bus.ID
	configEpoch uint64
	slots       slotset.Set

	ofClaim, ofPause audience
	ofSuspect, ofBan map[bus.ID]*audience
}

// audience is ports in order.
type audience []int

// join reports whether a port is new to the audience.
func (a *audience) join(port int) bool {
	at, present := slices.BinarySearch(*a, port)
	if !present {
		*a = slices.Insert(*a, at, port)
	}
	return !present
}

// tell notes a frame to a peer, and returns its news, if it is a heartbeat with any.
func (in *informed) tell(f *bus.Frame, to int) News {
	if f.Type != bus.Ping && f.Type != bus.Pong || to == 0 {
		return ""
	}
	switch suspicion, pause, claim, ban := in.tellSuspects(f, to), in.tellPause(f, to), in.tellClaim(f, to), in.tellBans(f, to); {
	case suspicion:
		return NewsSuspicion
	case pause:
		return NewsPause
	case claim:
		return NewsClaim
	case ban:
		return NewsBan
	}
	return ""
}

// tellSuspects passes over a replica's suspicions, as the receiver does. Every
// heartbeat names all of its sender's suspects, so one that names none clears them.
func (in *informed) tellSuspects(f *bus.Frame, to int) (news bool) {
	var current map[bus.ID]*audience
	for i := range f.Gossip {
		if g := &f.Gossip[i]; g.Flags.Has(bus.FlagPFail) && int(g.Address.Port) != to && f.Primary.IsZero() {
			news = carryOver(&current, in.ofSuspect, g.ID).join(to) || news
		}
	}
	in.ofSuspect = current
	return news
}

func (in *informed) tellBans(f *bus.Frame, to int) (news bool) {
	var current map[bus.ID]*audience
	for _, ban := range f.Extensions.Forgotten {
		news = carryOver(&current, in.ofBan, ban.ID).join(to) || news
	}
	in.ofBan = current
	return news
}

// carryOver gives a subject that is still spoken of the audience that it had.
func carryOver(current *map[bus.ID]*audience, before map[bus.ID]*audience, subject bus.ID) *audience {
	if *current == nil {
		*current = map[bus.ID]*audience{}
	}
	told := before[subject]
	if told == nil {
		told = new(audience)
	}
	(*current)[subject] = told
	return told
}

func (in *informed) tellPause(f *bus.Frame, to int) bool {
	if !f.Paused {
		in.ofPause = nil
	}
	return f.Paused && in.ofPause.join(to)
}

// tellClaim takes a replica's claim to be only whom it follows: the slots in its header are its primary's news.
func (in *informed) tellClaim(f *bus.Frame, to int) bool {
	if f.Primary != in.primary || f.Primary.IsZero() && (f.ConfigEpoch != in.configEpoch || !f.Slots.Equal(in.slots)) {
		in.primary, in.configEpoch, in.slots, in.ofClaim = f.Primary, f.ConfigEpoch, append(in.slots[:0], f.Slots...), in.ofClaim[:0]
	}
	return in.ofClaim.join(to)
}
