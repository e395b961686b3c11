package cluster

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// PFAIL is one node's suspicion, and causes no failover. It becomes FAIL when
// a majority of the primaries have shared it within a short time.

// These are multiples of the node timeout.
const (
	reportLifetimes = 2
	failUndoTimes   = 2
)

// failureReport is a primary's gossip that it cannot reach a node.
type failureReport struct {
	from *Node
	at   instant
}

// silentSince is meaningful while a ping is unanswered. Any frame is a sign of
// life, since a pong can be stuck behind much Pub/Sub traffic.
func (n *Node) silentSince() instant { return max(n.pingSent, n.heardAt) }

// suspectIfSilent flags a node PFAIL once a ping has gone unanswered for the
// node timeout.
func (s *State) suspectIfSilent(n *Node) {
	if n.pingSent == 0 || n.Is(unreachable) || !s.reached(s.paced(n.silentSince().add(s.settings.NodeTimeout))) {
		return
	}
	s.setSuspected(n, true)
	s.batch.ViewChanged = true
	s.emitAbout(n, event.Event{Kind: event.PFail},
		"suspects %v (PFAIL): no pong for %s", n, seconds(s.since(n.silentSince())))
	s.failIfAgreed(n)
	if s.myself.Votes() && !n.Is(bus.FlagFail) {
		s.announcement.toVoters = true
	}
}

// excuseSilence handles a step that comes late, because the process was
// stopped or the machine slept. The pongs may be waiting unread, so that time
// does not count against the peers.
func (s *State) excuseSilence(overdue time.Duration) {
	if overdue < s.settings.NodeTimeout/4 {
		return
	}
	for _, n := range s.nodes {
		if n.pingSent != 0 && !n.Is(unreachable) {
			n.pingSent = n.pingSent.add(overdue)
		}
	}
}

// receiveReport notes that a peer cannot reach a node. Only voters are counted.
func (s *State) receiveReport(from, about *Node) {
	if !from.Votes() || about.Is(bus.FlagFail) && s.has(flavor.ReportsEndAtFail) {
		return
	}
	if !about.withdrawReport(from) && s.logs(config.LogVerbose) {
		s.logf(config.LogVerbose, logline.Reported, s.InLog(from), s.InLog(about))
	}
	t := about.troubled()
	t.reports = append(t.reports, failureReport{from: from, at: s.now})
	s.failIfAgreed(about)
}

func (n *Node) withdrawReport(from *Node) (found bool) {
	return n.dropReports(func(r failureReport) bool { return r.from == from })
}

func (n *Node) dropReports(unwanted func(failureReport) bool) (found bool) {
	t := n.troubles
	if t == nil {
		return false
	}
	before := len(t.reports)
	t.reports = slices.DeleteFunc(t.reports, unwanted)
	return len(t.reports) < before
}

// FailureReports counts the other primaries that have lately reported a node
// as unreachable.
func (s *State) FailureReports(n *Node) int {
	lifetime := reportLifetimes * s.settings.NodeTimeout
	n.dropReports(func(r failureReport) bool { return s.since(r.at) > lifetime })
	return len(n.trouble().reports)
}

// failIfAgreed turns this node's own suspicion into FAIL if a majority shares it.
func (s *State) failIfAgreed(n *Node) {
	if !n.Is(bus.FlagPFail) {
		return
	}
	agreeing, voters := s.FailureReports(n), s.Voters()
	if s.myself.Votes() {
		agreeing++
	}
	if agreeing >= majority(voters) {
		s.declareFailed(n, event.Quorum, fmt.Sprintf("%d of %d primaries agree", agreeing, voters))
	}
}

// declareFailed marks a node FAIL, and tells every node.
func (s *State) declareFailed(n *Node, rule event.Rule, reason string) {
	s.markFailed(n)
	s.emitAbout(n, event.Event{Kind: event.Fail, Rule: rule}, "marks %v FAIL: %s", n, reason)
	for _, peer := range s.nodes {
		if peer.isPeer() {
			s.send(peer.route(), bus.Fail).About = n.id
		}
	}
}

// receiveFail accepts a peer's verdict, even on a node that this one can reach.
func (s *State) receiveFail(sender *Node, id bus.ID) {
	if n := s.byID.get(id); n != nil && n.isPeer() && !n.Is(bus.FlagFail) {
		s.markFailed(n)
		s.emit(event.Event{Kind: event.Fail, Peer: n.Port(), Rule: event.FailMessage},
			"marks %v FAIL: %v says that a majority agrees", n, sender)
		s.logf(config.LogNotice, logline.FailReceived, s.InLog(sender), s.InLog(n))
	}
}

func (s *State) markFailed(n *Node) {
	s.setSuspected(n, false)
	n.flags |= bus.FlagFail
	n.troubled().failedAt = s.now
	s.changed(n, Written)
}

// clearFailure handles a pong from a node that may be flagged. A primary with
// slots stays FAIL for a while, so that its replicas get their chance.
func (s *State) clearFailure(n *Node) {
	cleared := func(rule event.Rule) event.Event {
		return event.Event{Kind: event.FailCleared, Peer: n.Port(), Rule: rule}
	}
	switch {
	case n.Is(bus.FlagPFail):
		s.emit(cleared(event.OnlySuspected), "no longer suspects %v: it has answered a ping", n)
	case !n.Is(bus.FlagFail):
		return
	case !n.Votes():
		s.emit(cleared(event.NoSlots), "clears %v's FAIL: it answers again, and serves no slots", n)
	case s.since(n.trouble().failedAt) > failUndoTimes*s.settings.NodeTimeout:
		s.emit(cleared(event.NotReplaced), "clears %v's FAIL: it answers again, and no replica has replaced it", n)
	default:
		return
	}
	s.setSuspected(n, false)
	n.flags &^= bus.FlagFail
	s.changed(n, Written)
}
