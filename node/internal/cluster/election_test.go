package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// ballot is a voter, 30002, that holds 30001 to have failed, and two replicas
// of 30001 whose requests a test can forge.
type ballot struct {
	*world
	voter, candidate, rival *member
}

func newBallot(t *testing.T, tweaks ...func(*Settings)) ballot {
	w := formedWorld(t, 3, 4, tweaks...)
	w.node(2).verdict(w.node(3), w.node(1))
	return ballot{w, w.node(2), w.node(4), w.node(7)}
}

// ask returns the rule under which the voter refuses, or "granted", or "silent".
func (b ballot) ask(from *member, epoch uint64, alter ...func(*bus.Frame)) event.Rule {
	f := frameFrom(from, bus.AuthRequest)
	f.CurrentEpoch = epoch
	for _, change := range alter {
		change(f)
	}
	b.events = nil
	acks := b.voter.Stats().Sent[bus.AuthAck]
	b.voter.hear(from, f)
	if b.voter.Stats().Sent[bus.AuthAck] > acks {
		return "granted"
	}
	if denied, ok := b.find(b.voter, event.VoteDenied); ok {
		return denied.Rule
	}
	return "silent"
}

func TestNoVoteInAPastEpoch(t *testing.T) {
	b := newBallot(t)
	want(t, "answer", b.ask(b.candidate, 6), event.StaleEpoch)
}

func TestOneVoteInAnEpoch(t *testing.T) {
	b := newBallot(t)
	want(t, "first answer", b.ask(b.candidate, 8), "granted")
	want(t, "second answer", b.ask(b.rival, 8), event.AlreadyVoted)
}

func TestOneVoteInAnEpochAcrossARestart(t *testing.T) {
	b := newBallot(t)
	b.onSend = func(from *member, send *Send) bool {
		if send.Frame.Type == bus.AuthAck {
			want(t, "save before the vote", from.last.Save, Synced)
		}
		return true
	}
	want(t, "first answer", b.ask(b.candidate, 8), "granted")
	b.voter.kill()
	b.voter.revive()
	want(t, "second answer", b.ask(b.rival, 8), event.AlreadyVoted)
}

func TestNoVoteForAPrimary(t *testing.T) {
	b := newBallot(t)
	want(t, "answer", b.ask(b.node(3), 8), event.NotAReplica)
}

func TestNoVoteWhileThePrimaryIsUpUnlessTheFailoverIsManual(t *testing.T) {
	b := newBallot(t)
	want(t, "answer", b.ask(b.node(6), 8), event.PrimaryNotFailed)
	want(t, "manual answer", b.ask(b.node(6), 8, func(f *bus.Frame) { f.ForceAck = true }), "granted")
}

func TestNoSecondVoteAboutAPrimaryForTwoNodeTimeouts(t *testing.T) {
	b := newBallot(t)
	want(t, "first answer", b.ask(b.candidate, 8), "granted")
	b.run(2*testTimeout - time.Millisecond)
	want(t, "early answer", b.ask(b.rival, 9), event.VotedRecently)
	b.run(time.Millisecond)
	want(t, "late answer", b.ask(b.rival, 10), "granted")
}

func TestNoVoteForAStaleClaim(t *testing.T) {
	b := newBallot(t)
	want(t, "answer", b.ask(b.candidate, 8, func(f *bus.Frame) { f.ConfigEpoch = 0 }), event.StaleSlots)
}

func TestReplicasDoNotVote(t *testing.T) {
	b := newBallot(t)
	b.voter = b.node(5)
	b.voter.verdict(b.node(3), b.node(1))
	want(t, "answer", b.ask(b.candidate, 8), "silent")
}

func TestCandidateSyncsItsEpochBeforeItAsks(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(4)
	m.step(func() { want(t, "error", m.Failover(Force), nil) })
	want(t, "frame", m.last.Send[0].Frame.Type, bus.AuthRequest)
	want(t, "save", m.last.Save, Synced)
}

func TestElectionDelayGrowsWithRank(t *testing.T) {
	w := formedWorld(t, 3, 4)
	w.node(7).setOffset(200)
	w.run(testTimeout)
	w.node(1).kill()
	for rank, m := range []*member{w.node(7), w.node(4)} {
		scheduled := w.await(m, event.ElectionScheduled).Time
		c, _ := m.Candidacy()
		want(t, "rank", c.Rank, rank)
		least := longestUnit + time.Duration(rank)*time.Second
		if delay := c.StartsAt.Sub(scheduled); delay < least || delay >= least+longestUnit {
			t.Errorf("rank %d waits %v", rank, delay)
		}
	}
}

func TestEqualOffsetsAreRankedByID(t *testing.T) {
	w := formedWorld(t, 3, 4)
	first, second := w.node(4), w.node(7)
	if first.Myself().id.Compare(second.Myself().id) > 0 {
		first, second = second, first
	}
	want(t, "ranks", [2]int{first.rank(), second.rank()}, [2]int{0, 1})
}

func TestOnlyFreshVotesOfDistinctVotersCount(t *testing.T) {
	w := formedWorld(t, 3, 3)
	w.drop(bus.AuthAck)
	w.node(1).kill()
	candidate := w.node(4)
	epoch := w.await(candidate, event.ElectionStarted).Epoch
	vote := func(from *member, epoch uint64) {
		f := frameFrom(from, bus.AuthAck)
		f.CurrentEpoch = epoch
		candidate.hear(from, f)
	}
	vote(w.node(2), epoch)
	vote(w.node(2), epoch)
	vote(w.node(5), epoch)
	vote(w.node(3), epoch-1)
	w.never(nil, event.Promoted)
	vote(w.node(3), epoch)
	want(t, "configEpoch", w.await(candidate, event.Promoted).Epoch, epoch)
}

func TestVotesAfterTheElectionHasExpiredDoNotCount(t *testing.T) {
	w := formedWorld(t, 3, 3)
	w.drop(bus.AuthAck)
	w.node(1).kill()
	started, expired := w.await(nil, event.ElectionStarted), w.await(nil, event.ElectionExpired)
	want(t, "window", expired.Time.Sub(started.Time), 2*testTimeout)
	for _, voter := range w.members[1:3] {
		w.node(4).hear(voter, frameFrom(voter, bus.AuthAck))
	}
	w.never(nil, event.Promoted)
}

func TestReplicaWithOldDataStandsOnlyIfTheValidityFactorAllows(t *testing.T) {
	for factor, kind := range map[int]event.Kind{10: event.ElectionBlocked, 100: event.Promoted, 0: event.Promoted} {
		w := formedWorld(t, 3, 3, func(s *Settings) { s.ValidityFactor = factor })
		w.node(1).kill()
		w.node(4).stream.LastContact = w.now.Add(-time.Minute)
		w.await(w.node(4), kind)
	}
}

func TestReplicaThatNeverSyncedDoesNotStand(t *testing.T) {
	w := formedWorld(t, 3, 3)
	w.node(1).kill()
	w.node(4).stream = Replication{}
	want(t, "rule", w.await(w.node(4), event.ElectionBlocked).Rule, event.StaleData)
	w.run(time.Minute)
	w.never(nil, event.ElectionStarted)
}

func TestNoFailoverReplicaStandsOnlyWhenToldTo(t *testing.T) {
	w := formedWorld(t, 3, 3, func(s *Settings) { s.NoFailover = true })
	w.node(1).kill()
	want(t, "rule", w.await(w.node(4), event.ElectionBlocked).Rule, event.NoFailover)
	w.run(time.Minute)
	w.never(nil, event.ElectionStarted)
	w.node(4).must(func() error { return w.node(4).Failover(Force) })
	w.await(w.node(4), event.Promoted)
}

func TestPrimaryHoldsWritesUntilItIsReplaced(t *testing.T) {
	w := formedWorld(t, 3, 3)
	primary, replica := w.node(1), w.node(4)
	primary.setOffset(150)
	replica.must(func() error { return replica.Failover(Coordinated) })
	want(t, "paused", primary.last.PauseWrites, true)
	want(t, "replica watches its offset", replica.AwaitsOffset(), true)
	w.never(nil, event.ElectionStarted)
	replica.setOffset(150)
	want(t, "paused afterwards", primary.last.PauseWrites, false)
	want(t, "old primary follows", primary.Myself().Primary(), primary.viewOf(replica))
	want(t, "its offset, kept for a partial sync", primary.Myself().Offset(), 150)
}

func TestShardWithoutSlotsFailsOverToo(t *testing.T) {
	w := formedWorld(t, 3, 0)
	empty, replica := w.add(), w.add()
	w.node(1).do(func() { w.node(1).meet(empty); w.node(1).meet(replica) })
	replica.must(func() error { return replica.Replicate(replica.viewOf(empty), false) })
	replica.setOffset(1)
	empty.kill()
	w.await(replica, event.Promoted)
	empty.revive()
	want(t, "successor", w.await(empty, event.Demoted).Peer, replica.port)
}

func TestManualFailoverAfterALostElectionWaitsOutTheRetryTime(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(4)
	force := func() { m.must(func() error { return m.Failover(Force) }) }
	w.drop(bus.AuthRequest)
	force()
	lost := w.await(m, event.ElectionStarted)
	w.run(m.settings.ManualFailoverTimeout)
	w.drop()
	force()
	want(t, "wait", w.await(m, event.Promoted).Time.Sub(lost.Time), 4*testTimeout)
}

func TestMorePingsChangeNeitherAnElectionsDelayNorTheNextID(t *testing.T) {
	outcome := func(idle time.Duration) (delay time.Duration, id bus.ID) {
		w := formedWorld(t, 3, 3)
		m := w.node(4)
		m.random.IDs, m.random.Elections = oneStream(1, 0).IDs, oneStream(2, 0).Elections
		w.run(idle)
		w.node(1).kill()
		scheduled := w.await(m, event.ElectionScheduled)
		delay = w.await(m, event.ElectionStarted).Time.Sub(scheduled.Time)
		m.must(func() error { return m.Reset(true, false) })
		return delay, m.Myself().id
	}
	delay, id := outcome(0)
	laterDelay, laterID := outcome(time.Minute)
	want(t, "delay", laterDelay, delay)
	want(t, "ID", laterID, id)
}
