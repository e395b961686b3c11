package cluster

import (
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// LogLine is a line that a real server would write to its log.
type LogLine struct {
	Level config.LogLevel
	Text  string
}

func (s *State) logs(level config.LogLevel) bool { return level >= s.settings.LogLevel }

func (s *State) logf(level config.LogLevel, format string, args ...any) {
	if s.logs(level) {
		s.batch.Log = append(s.batch.Log, LogLine{level, fmt.Sprintf(format, args...)})
	}
}

// InLog names a node as a real server's log does.
func (s *State) InLog(n *Node) string {
	name := n.Names().Nodename
	if name == "" && s.has(flavor.ExplicitLog) {
		host := n.address.IP
		if strings.Contains(host, ":") {
			host = "[" + host + "]"
		}
		name = fmt.Sprint(host, ":", n.address.ClientPort(s.settings.TLS))
	}
	return n.id.String() + " (" + name + ")"
}

// emitAbout records a decision about a peer, and logs it in a real server's words too.
func (s *State) emitAbout(peer *Node, e event.Event, format string, args ...any) {
	e.Peer = peer.Port()
	s.emit(e, format, args...)
	if s.logs(config.LogWarning) {
		s.logEvent(peer, e)
	}
}

func (s *State) logEvent(peer *Node, e event.Event) {
	name := s.InLog(peer)
	switch {
	case e.Kind == event.PFail:
		s.logf(config.LogNotice, logline.PossiblyFailing, name)
	case e.Kind == event.Fail && e.Rule == event.Quorum:
		s.logf(config.LogNotice, logline.QuorumReached, name)
	case e.Kind == event.Forgot && e.Rule == event.AddressLost:
		s.logf(config.LogNotice, logline.WrongSender, name, peer.shard)
	case e.Kind == event.ElectionStarted:
		s.logf(config.LogNotice, logline.ElectionStarted, e.Epoch)
	case e.Kind == event.ElectionExpired && e.Rule == event.ByCommand:
		s.logf(config.LogWarning, logline.ElectionReset, e.Epoch)
	case e.Kind == event.ElectionExpired && e.Rule == "":
		s.logf(config.LogNotice, logline.ElectionExpired)
	case e.Kind == event.Promoted && e.Rule == event.Elected:
		s.logf(config.LogNotice, logline.ElectionWon)
	case e.Kind == event.VoteGranted:
		s.logf(config.LogNotice, logline.VoteGranted, name, e.Epoch)
	case e.Kind == event.VoteDenied && e.Rule == event.StaleSlots:
		s.logf(config.LogWarning, logline.VoteDeniedSlots, name, e.Slots[0][0], e.Grounds.OwnerEpoch, e.Grounds.ClaimEpoch)
	case e.Kind == event.VoteDenied:
		s.logf(config.LogWarning, logline.VoteDenied, name, e.Epoch, e.Reason())
	case e.Kind == event.ReplicaMigrated:
		s.logf(config.LogNotice, logline.MigratingReplica, name, peer.shard)
	}
}

func (s *State) logSchedule() {
	e := &s.election
	delay := -s.since(e.startsAt).Milliseconds()
	if !s.has(flavor.QuickElections) {
		s.logf(config.LogNotice, logline.ElectionDelayed, delay, e.rank, s.myself.offset)
		return
	}
	if e.best {
		s.logf(config.LogNotice, logline.BestRanked)
	}
	s.logf(config.LogNotice, logline.QuickElectionDelayed, delay, e.rank, e.shardRank, s.myself.offset)
}

// logHealth is called before cluster_state, or the reason why it is fail, changes.
func (s *State) logHealth(rule event.Rule) {
	switch ok := rule == event.Healthy; {
	case ok:
		s.logf(config.LogNotice, logline.StateChanged, "ok")
	case s.health.ok:
		s.logf(config.LogWarning, logline.StateChanged, "fail")
	}
	switch {
	case !s.has(flavor.ExplicitLog):
	case rule == event.Uncovered:
		s.logf(config.LogWarning, logline.DownUncovered)
	case rule == event.Minority:
		s.logf(config.LogWarning, logline.DownInMinority)
	}
}

// logSuccession is called when a primary says that it has been replaced, before
// its successor has said so.
func (s *State) logSuccession(old, successor *Node, epoch uint64) {
	name, shard := s.InLog(successor), successor.shard
	if !old.slots.Empty() {
		s.logf(config.LogNotice, logline.ShardFailedOver, shard, s.InLog(old), old.slots.Count(), name, epoch)
	}
	if count := s.importing.countWith(old); count > 0 {
		s.logf(config.LogNotice, logline.SourcesFailedOver, count, name, shard)
	}
	if count := s.migrating.countWith(old); count > 0 {
		s.logf(config.LogNotice, logline.TargetsFailedOver, count, name, shard)
	}
	if old == s.myself.primary {
		s.logf(config.LogNotice, logline.SubReplica, successor.id, old.id)
	}
}

// logIfEmptied is called when this primary has lost slots, and stays a primary.
func (s *State) logIfEmptied(taker *Node) {
	if s.myself.slots.Empty() {
		s.logf(config.LogNotice, logline.EmptyPrimary, s.InLog(taker), taker.shard)
	}
}

func (s *State) logHeartbeat(l *link, kind bus.Type) {
	if !s.logs(config.LogDebug) || !l.isUp() || l.node == nil {
		return
	}
	direction := "outbound"
	if l.inbound {
		direction = "inbound"
	}
	s.logf(config.LogDebug, logline.SendingHeartbeat, kind, s.InLog(l.node), direction)
}
