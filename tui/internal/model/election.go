package model

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

const maxContests, maxBids = 100, 12

// Elections remembers each attempt to replace a primary. The votes take a
// millisecond, so they can only be read afterwards.
type Elections struct {
	Contests []*Contest

	// verdicts has the first Fail event about each node that is still held failed.
	verdicts map[int]event.Event
	// manualSteps has each node's last step in a manual failover.
	manualSteps map[int]event.Event
	// latest has each node's last bid.
	latest map[int]*Bid
}

// Contest is the replicas of one primary trying to take its place.
type Contest struct {
	// Seq identifies it. It is that of its first event.
	Seq     uint64
	Primary int
	// Manual reports whether CLUSTER FAILOVER asked for it.
	Manual bool
	// Cause is the event that opened it: a Fail, or a step of a manual failover.
	Cause event.Event
	Bids  []*Bid
	// End is the Promoted event, or the one that called it off. It is nil until then.
	End *event.Event
	// Voters and Quorum are empty if it was over before the sandbox was watched.
	Voters []int
	Quorum int
}

// Bid is one replica's candidacy, for one epoch.
type Bid struct {
	Node int
	// Each of these has a Seq of 0 until it happens.
	Blocked, Scheduled, Reranked, Started, Expired event.Event
	// Ballots are the VoteGranted and VoteDenied events.
	Ballots []event.Event
	// Seen is the candidate's own last word on it, or nil, and Offset is how much data it had.
	Seen   *sandbox.Election
	Offset int64

	contest *Contest
}

// Won reports whether this bid made its node the primary.
func (b *Bid) Won() bool {
	end := b.contest.End
	return end != nil && end.Kind == event.Promoted && end.Node == b.Node && b.Started.Seq != 0 && end.Epoch == b.Started.Epoch
}

// Granted returns the voters that have voted for it, whether or not the vote has arrived.
func (b *Bid) Granted() (voters []int) {
	for _, ballot := range b.Ballots {
		if ballot.Kind == event.VoteGranted {
			voters = append(voters, ballot.Node)
		}
	}
	return voters
}

// Counted returns the voters whose votes are known to have reached it.
func (b *Bid) Counted() []int {
	if b.Seen != nil && !b.Won() {
		return b.Seen.Voters
	}
	return b.Granted()
}

// Delay returns how long it waits, or waited, before it asks for votes.
func (b *Bid) Delay() (delay time.Duration, known bool) {
	switch {
	case b.Scheduled.Seq == 0:
		return 0, false
	case b.Started.Seq != 0:
		return b.Started.Time.Sub(b.Scheduled.Time), true
	case b.Seen != nil:
		return b.Seen.StartsAt.Sub(b.Scheduled.Time), true
	}
	return 0, false
}

// Open returns the contest for a primary's place that has not ended, or nil.
func (el *Elections) Open(primary int) *Contest {
	for _, c := range slices.Backward(el.Contests) {
		if c.Primary == primary && c.End != nil {
			break
		} else if c.Primary == primary {
			return c
		}
	}
	return nil
}

func (el *Elections) add(e event.Event) {
	if el.latest == nil {
		el.latest, el.verdicts, el.manualSteps = map[int]*Bid{}, map[int]event.Event{}, map[int]event.Event{}
	}
	switch e.Kind {
	case event.Fail:
		if _, known := el.verdicts[e.Peer]; !known {
			el.verdicts[e.Peer] = e
		}
	case event.FailCleared:
		delete(el.verdicts, e.Peer)
		if b := el.latest[e.Node]; b != nil && b.contest == el.Open(e.Peer) {
			b.contest.End = &e
		}
	case event.ManualFailover:
		el.manualSteps[e.Node] = e
	case event.ElectionScheduled:
		if b := el.waitingBid(e); b.Scheduled.Seq == 0 {
			b.Scheduled = e
		} else {
			b.Reranked = e
		}
	case event.ElectionBlocked:
		el.waitingBid(e).Blocked = e
	case event.ElectionStarted:
		el.waitingBid(e).Started = e
	case event.ElectionExpired:
		if b := el.latest[e.Node]; b != nil {
			b.Expired = e
		}
	case event.VoteGranted, event.VoteDenied:
		if b := el.latest[e.Peer]; b != nil && b.Started.Epoch == e.Epoch {
			b.Ballots = append(b.Ballots, e)
		}
	case event.Promoted:
		el.contest(e).End = &e
	}
}

// contest returns the open contest for e.Peer's place, which e opens if there is none.
func (el *Elections) contest(e event.Event) *Contest {
	c := el.Open(e.Peer)
	switch {
	case e.Rule == event.Takeover:
		c = &Contest{Primary: e.Peer, Manual: true}
	case e.Rule == event.ByCommand:
		c = &Contest{Primary: e.Peer, Manual: true, Cause: el.manualSteps[e.Node]}
	case c == nil || c.Manual && e.Kind != event.Promoted:
		c = &Contest{Primary: e.Peer, Cause: el.verdicts[e.Peer]}
	default:
		return c
	}
	c.Seq = e.Seq
	el.Contests = keepLast(el.Contests, c, maxContests)
	return c
}

// waitingBid returns e.Node's bid that has yet to ask for votes, or a new one.
func (el *Elections) waitingBid(e event.Event) *Bid {
	c := el.contest(e)
	b := el.latest[e.Node]
	if b == nil || b.contest != c || b.Started.Seq != 0 {
		b = &Bid{Node: e.Node, contest: c}
		el.latest[e.Node] = b
		c.Bids = keepLast(c.Bids, b, maxBids)
	}
	return b
}

func (el *Elections) observe(c Cluster) {
	for _, m := range c.Members {
		b := el.latest[m.Port]
		if b == nil || b.contest.End != nil || m.Election == nil || m.Election.Epoch != b.Started.Epoch {
			continue
		}
		b.Seen, b.Offset = m.Election, m.ReplicationOffset
		b.contest.Voters, b.contest.Quorum = c.Voters, m.Election.Quorum
	}
}
