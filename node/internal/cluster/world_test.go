package cluster

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	testIP      = "127.0.0.1"
	firstPort   = 30001
	testTimeout = 2 * time.Second
)

var testStart = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// defaultSettings returns Valkey's defaults, for a node at the given client port.
func defaultSettings(port uint16) Settings {
	return Settings{
		Address:               Address{TCPPort: port, BusPort: port + BusPortOffset},
		NodeTimeout:           15 * time.Second,
		ManualFailoverTimeout: 5 * time.Second,
		GossipPercent:         10,
		LogLevel:              config.LogNothing,
		BanTime:               time.Minute,
		ReplicaPingPeriod:     10 * time.Second,
		ValidityFactor:        10,
		MigrationBarrier:      1,
		RequireFullCoverage:   true,
		AllowReplicaMigration: true,
	}
}

func as(version flavor.Flavor) func(*Settings) { return func(s *Settings) { s.Flavor = version } }

// world runs states against each other in virtual time.
type world struct {
	network
	t       testing.TB
	seed    uint64
	now     time.Time
	agenda  agenda
	members []*member
	events  []event.Event
	log     []LogLine
	// realPace holds for every member from its next step on.
	realPace bool
	// replicate stands in for replication, before each step of a replica.
	replicate func(replica, primary *member)
	// afterStep, if set, sees each member that has carried out a batch.
	afterStep func(*member)
}

// member is a node with the little that a state needs around it.
type member struct {
	// State is nil while the node is down.
	*State
	world    *world
	port     int
	settings Settings
	stream   Replication
	// disk is its nodes.conf, and synced is what a power cut would leave of that.
	disk, synced []byte
	saves        int
	wires        map[LinkID]*wire
	last         Batch
	// It takes no step before pausedUntil, and wants one at wakeAt.
	pausedUntil, wakeAt instant
}

// newWorld starts nodes that do not know each other.
func newWorld(t testing.TB, nodes int, tweaks ...func(*Settings)) *world {
	w := &world{t: t, now: testStart}
	w.replicate = w.keepInTouch
	for range nodes {
		w.add(tweaks...)
	}
	return w
}

func (w *world) add(tweaks ...func(*Settings)) *member {
	m := &member{world: w, port: firstPort + len(w.members), wires: map[LinkID]*wire{}}
	m.settings = defaultSettings(uint16(m.port))
	m.settings.NodeTimeout, m.settings.SkipStartupDelay = testTimeout, true
	for _, tweak := range tweaks {
		tweak(&m.settings)
	}
	m.State = New(m.settings, m.newRandom(), w.now)
	w.members = append(w.members, m)
	m.step(func() {})
	return m
}

// newRandom gives one stream for every purpose, as a world's timing repeats exactly.
func (m *member) newRandom() Random {
	return oneStream(m.world.seed<<16|uint64(m.port), uint64(m.world.now.UnixNano()))
}

func oneStream(seed1, seed2 uint64) Random {
	stream := rand.New(rand.NewPCG(seed1, seed2))
	return Random{IDs: stream, Elections: stream, Gossip: stream}
}

// formedWorld starts a cluster as create-cluster would, with the primaries first.
func formedWorld(t testing.TB, primaries, replicas int, tweaks ...func(*Settings)) *world {
	w := newWorld(t, primaries+replicas, tweaks...)
	w.form(primaries)
	return w
}

func (w *world) form(primaries int) {
	for i, m := range w.members {
		m.must(func() error { return m.SetConfigEpoch(uint64(i + 1)) })
		if i < primaries {
			m.must(func() error {
				return m.AddSlots(slot.Range{i * slot.Count / primaries, (i+1)*slot.Count/primaries - 1})
			})
		}
	}
	for _, m := range w.members[1:] {
		w.members[0].step(func() { w.members[0].meet(m) })
	}
	w.run(time.Duration(len(w.members)/10) * 10 * time.Millisecond)
	for i, m := range w.members[primaries:] {
		m.must(func() error { return m.Replicate(m.viewOf(w.members[i%primaries]), false) })
	}
	for _, m := range w.members {
		m.setOffset(100)
	}
	w.run(time.Duration(len(w.members)/10) * 10 * time.Millisecond)
	w.events = nil
}

// node returns a member by its position, from 1.
func (w *world) node(position int) *member { return w.members[position-1] }

// at returns the member with a client port, or nil.
func (w *world) at(port int) *member {
	if at := port - firstPort; at >= 0 && at < len(w.members) {
		return w.members[at]
	}
	return nil
}

func (m *member) meet(other *member) {
	m.Meet(testIP, uint16(other.port), uint16(other.port+BusPortOffset))
}

// viewOf returns what a member believes of another, which may be down.
func (m *member) viewOf(other *member) *Node {
	at := slices.IndexFunc(m.Nodes(), func(n *Node) bool { return n.Port() == other.port })
	if at < 0 {
		return nil
	}
	return m.Nodes()[at]
}

func (m *member) setOffset(offset int64) {
	m.stream = Replication{Offset: offset, LastContact: m.world.now}
	m.do(func() {})
}

// keepInTouch is replication that moves no offset, so that a test can set them.
func (w *world) keepInTouch(replica, primary *member) {
	if replica.stream.Offset != 0 && w.reaches(replica, primary) {
		replica.stream.LastContact = w.now
	}
}

// do gives the member an input, and delivers all the frames that follow from it.
func (m *member) do(input func()) {
	m.step(input)
	m.world.settle()
}

func (m *member) try(command func() error) (err error) {
	m.do(func() { err = command() })
	return err
}

func (m *member) must(command func() error) {
	m.world.t.Helper()
	if err := m.try(command); err != nil {
		m.world.t.Fatalf("%d: %v", m.port, err)
	}
}

// step runs one step and carries out its batch.
func (m *member) step(input func()) {
	w := m.world
	if primary := m.Myself().Primary(); primary != nil {
		w.replicate(m, w.at(primary.Port()))
	}
	m.Advance(w.now, m.stream)
	m.SetRealPace(w.realPace)
	input()
	m.last = m.Flush()
	m.save(m.last.Save)
	if m.last.Upstream != nil && m.last.Upstream.DiscardHistory {
		m.stream.Offset = 0
	}
	w.events = append(w.events, m.last.Events...)
	w.log = append(w.log, m.last.Log...)
	for _, dial := range m.last.Dial {
		m.dial(dial)
	}
	for i := range m.last.Send {
		m.transmit(&m.last.Send[i])
	}
	for _, id := range m.last.Close {
		m.hangUp(id)
	}
	m.wakeAt = instantOf(m.last.Deadline)
	if w.afterStep != nil {
		w.afterStep(m)
	}
}

func (m *member) save(d Durability) {
	if d >= Written {
		m.disk = m.AppendConfig(m.disk[:0])
		m.saves++
	}
	if d == Synced {
		m.synced = append(m.synced[:0], m.disk...)
	}
}

func (m *member) kill() {
	m.State, m.wakeAt, m.pausedUntil = nil, never, 0
	for _, id := range slices.Sorted(maps.Keys(m.wires)) {
		m.hangUp(id)
	}
	m.world.settle()
}

// revive restarts a member from its disk. Its place in the stream is lost.
func (m *member) revive() {
	m.world.t.Helper()
	m.settings.SkipStartupDelay, m.stream = false, Replication{}
	var err error
	if m.State, err = Load(m.disk, m.settings, m.newRandom(), m.world.now); err != nil {
		m.world.t.Fatal(err)
	}
	m.do(func() {})
}

// find returns the first event of a kind on a node, or on any if m is nil.
func (w *world) find(m *member, kind event.Kind) (event.Event, bool) {
	for _, e := range w.events {
		if e.Kind == kind && (m == nil || e.Node == m.port) {
			return e, true
		}
	}
	return event.Event{}, false
}

// await runs until there is such an event, and returns it.
func (w *world) await(m *member, kind event.Kind) (e event.Event) {
	w.t.Helper()
	if !w.runUntil(time.Minute, func() (found bool) { e, found = w.find(m, kind); return found }) {
		w.t.Fatalf("no %s event in a minute, after:\n%s", kind, story(w.events, testStart))
	}
	return e
}

// never fails the test if there is such an event.
func (w *world) never(m *member, kind event.Kind) {
	w.t.Helper()
	if e, found := w.find(m, kind); found {
		w.t.Fatalf("unexpected: %s", e.Text)
	}
}
