package cluster

import (
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// fault is something that the simulator does to a cluster. strike reports
// whether it found a node to do it to.
type fault struct {
	name   string
	strike func(*simulation) bool
}

var faults = []fault{
	{"crash", func(s *simulation) bool { return s.crash(s.anyNode(isAny), s.span()) }},
	{"crash of a primary", func(s *simulation) bool { return s.crash(s.anyNode((*Node).Votes), s.span()) }},
	{"crash for the rest of the storm", func(s *simulation) bool { return s.crash(s.anyNode(isAny), s.untilCalm()) }},
	{"crash after a vote", (*simulation).ambushVoters},
	{"pause", (*simulation).pause},
	{"partition", (*simulation).partition},
	{"slow node", (*simulation).slowDown},
	{"loss of frames", (*simulation).loseFrames},
	{"reset link", (*simulation).resetLink},
	{"manual failover", func(s *simulation) bool { return s.failOver(Coordinated) }},
	{"forced failover", func(s *simulation) bool { return s.failOver(Force) }},
	{"takeover", func(s *simulation) bool { return s.failOver(Takeover) }},
	{"shutdown with failover", (*simulation).handOver},
	{"change of version", (*simulation).changeVersion},
	{"reshard", (*simulation).reshard},
	{"change of primary", (*simulation).moveReplica},
}

// weather is the state of the network. Each fault in it knows when it ends.
type weather struct {
	jitter time.Duration
	// heldUntil says, by sender and receiver, when a partition lets bytes through.
	heldUntil [][]instant
	// slowUntil is by sender.
	slowUntil []instant
	losses    [bus.TypeCount]loss
	// ambushes is how many of the next voters crash.
	ambushes int
}

type loss struct {
	oneIn int
	until instant
}

func (m *member) index() int { return m.port - firstPort }

func (m *member) String() string { return strconv.Itoa(m.port) }

func (s *simulation) startWeather() {
	s.jitter = pick(s.random, []time.Duration{time.Millisecond, 10 * time.Millisecond, s.timeout / 20})
	s.slowUntil = make([]instant, len(s.members))
	for range s.members {
		s.heldUntil = append(s.heldUntil, make([]instant, len(s.members)))
	}
	s.latency, s.replicate = s.delay, s.catchUp
	s.onSend = func(_ *member, send *Send) bool {
		l := s.losses[send.Frame.Type]
		return s.isOver(l.until) || !s.oneIn(l.oneIn)
	}
}

func (s *simulation) isOver(t instant) bool { return t <= instantOf(s.now) }

func (s *simulation) delay(from, to *member) time.Duration {
	d := s.upTo(s.jitter)
	if !s.isOver(s.slowUntil[from.index()]) {
		d += s.upTo(s.timeout)
	}
	return d + time.Duration(max(s.heldUntil[from.index()][to.index()]-instantOf(s.now), 0))
}

// span returns how long a fault lasts: a blink, or long enough to be noticed.
func (s *simulation) span() time.Duration {
	d := s.upTo(pick(s.random, []time.Duration{s.timeout / 10, 2 * s.timeout, 4*s.timeout + 3*time.Second}))
	return min(d, s.untilCalm())
}

func (s *simulation) untilCalm() time.Duration { return time.Duration(s.calmAt - instantOf(s.now)) }

func (s *simulation) isRunning(m *member) bool {
	return m != nil && m.State != nil && s.isOver(m.pausedUntil)
}

func isAny(*Node) bool { return true }

// anyNode returns a running member that holds itself to be of a kind, or nil.
func (s *simulation) anyNode(kind func(*Node) bool) *member {
	chosen := slices.DeleteFunc(slices.Clone(s.members), func(m *member) bool { return !s.isRunning(m) || !kind(m.Myself()) })
	if len(chosen) == 0 {
		return nil
	}
	return pick(s.random, chosen)
}

// crash kills a node for a while. Some crashes are power cuts, which take with
// them what was written but not synced.
func (s *simulation) crash(m *member, d time.Duration) bool {
	if !s.isRunning(m) {
		return false
	}
	if s.oneIn(4) {
		s.note("%d loses power for %s", m.port, seconds(d))
		m.disk = append(m.disk[:0], m.synced...)
		s.excusePowerCut(m)
	} else {
		s.note("%d crashes for %s", m.port, seconds(d))
	}
	s.after(d, func() {
		s.note("%d restarts", m.port)
		m.revive()
		m.stream.Offset = s.random.Int64N(2) // it may have data on disk
	})
	m.kill()
	return true
}

// ambushVoters starts rival elections, and restarts voters between their requests.
func (s *simulation) ambushVoters() bool {
	s.ambushes += 2
	s.slowDown()
	if !s.failOver(Force) {
		return false
	}
	return s.failOver(Force) // its rival
}

func (s *simulation) ambush(voter *member) {
	if s.ambushes > 0 && !s.isOver(s.calmAt.add(-s.jitter)) {
		s.ambushes--
		s.after(0, func() { s.crash(voter, s.upTo(s.jitter)) })
	}
}

func (s *simulation) pause() bool {
	m, d := s.anyNode(isAny), s.span()
	if m != nil {
		s.note("%d is paused for %s", m.port, seconds(d))
		m.pausedUntil = instantOf(s.now).add(d)
	}
	return m != nil
}

// partition holds back all that one group sends to another, and mostly what
// comes back too. A node that is in neither group still reaches both.
func (s *simulation) partition() bool {
	order, d := slices.Clone(s.members), s.span()
	s.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	split := 1 + s.random.IntN(len(order)/2)
	these, those, bothWays := order[:split], order[split:], !s.oneIn(4)
	if s.oneIn(3) {
		those = those[s.random.IntN(len(those)):]
	}
	s.note("%v cannot reach %v for %s (both ways: %t)", these, those, seconds(d), bothWays)
	until := instantOf(s.now).add(d)
	hold := func(from, to *member) {
		s.heldUntil[from.index()][to.index()] = max(s.heldUntil[from.index()][to.index()], until)
	}
	for _, a := range these {
		for _, b := range those {
			if hold(a, b); bothWays {
				hold(b, a)
			}
		}
	}
	return true
}

func (s *simulation) slowDown() bool {
	m, d := pick(s.random, s.members), s.span()
	s.note("what %d sends is slow for %s", m.port, seconds(d))
	s.slowUntil[m.index()] = instantOf(s.now).add(d)
	return true
}

func (s *simulation) loseFrames() bool {
	kinds := []bus.Type{bus.Ping, bus.Pong, bus.Fail, bus.AuthRequest, bus.AuthAck, bus.Update, bus.MFStart}
	if s.oneIn(2) {
		kinds = []bus.Type{pick(s.random, kinds)}
	}
	oneIn, d := 1+s.random.IntN(4), s.span()
	s.note("one in %d of the frames %v is lost for %s", oneIn, kinds, seconds(d))
	for _, kind := range kinds {
		s.losses[kind] = loss{oneIn, instantOf(s.now).add(d)}
	}
	return true
}

func (s *simulation) resetLink() bool {
	m := s.anyNode(isAny)
	if m == nil {
		return false
	}
	peer := pick(s.random, m.Nodes())
	l := pick(s.random, []*link{peer.in, peer.out})
	if l != nil {
		s.note("a link between %d and %v is reset", m.port, peer)
		m.hangUp(l.id)
		m.step(func() { m.LinkDown(l.id) })
	}
	return l != nil
}
