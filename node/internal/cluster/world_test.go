package cluster

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/bus"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	testIP      = "127.0.0.1"
	firstPort   = 30001
	testTimeout = 2 * time.Second
)

var testStart = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// world runs states against each other in virtual time. Frames take no time to
// arrive, and pass through their encoding.
type world struct {
	t       testing.TB
	now     time.Time
	members []*member
	// inFlight are the deliveries and the answers to dials that are yet to happen.
	inFlight []func()
	events   []event.Event
	// onSend sees each frame, which is lost if it returns false.
	onSend func(from *member, send *Send) bool
	// cutOff are the nodes that the others cannot reach.
	cutOff  []*member
	decoder bus.Decoder
}

// member is a node with the little that a state needs around it.
type member struct {
	// State is nil while the node is down.
	*State
	world    *world
	port     int
	settings Settings
	stream   Replication
	disk     []byte
	saves    int
	wires    map[LinkID]wireEnd
	last     Batch
}

// wireEnd is the far end of a link.
type wireEnd struct {
	member *member
	link   LinkID
}

// newWorld starts nodes that do not know each other.
func newWorld(t testing.TB, nodes int, tweaks ...func(*Settings)) *world {
	w := &world{t: t, now: testStart}
	for range nodes {
		w.add(tweaks...)
	}
	return w
}

func (w *world) add(tweaks ...func(*Settings)) *member {
	m := &member{world: w, port: firstPort + len(w.members), wires: map[LinkID]wireEnd{}}
	m.settings = DefaultSettings(uint16(m.port))
	m.settings.NodeTimeout, m.settings.SkipStartupDelay = testTimeout, true
	for _, tweak := range tweaks {
		tweak(&m.settings)
	}
	m.State = New(m.settings, m.newRandom(), w.now)
	w.members = append(w.members, m)
	m.step(func() {})
	return m
}

func (m *member) newRandom() *rand.Rand {
	return rand.New(rand.NewPCG(uint64(m.port), uint64(m.world.now.UnixNano())))
}

// formedWorld starts a cluster as create-cluster would, with the primaries first.
func formedWorld(t testing.TB, primaries, replicas int, tweaks ...func(*Settings)) *world {
	w := newWorld(t, primaries+replicas, tweaks...)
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
	return w
}

// node returns a member by its position, from 1.
func (w *world) node(position int) *member { return w.members[position-1] }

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
	if primary := m.Myself().Primary(); primary != nil && m.stream.Offset != 0 && w.reachable(m, primary.Port()) != nil {
		m.stream.LastContact = w.now
	}
	m.Advance(w.now, m.stream)
	input()
	m.last = m.Flush()
	if m.last.Save != Unchanged {
		m.disk = m.AppendConfig(m.disk[:0], Valkey8)
		m.saves++
	}
	if m.last.Upstream != nil && m.last.Upstream.DiscardHistory {
		m.stream = Replication{}
	}
	w.events = append(w.events, m.last.Events...)
	for _, dial := range m.last.Dial {
		m.later(func() { m.connect(dial) })
	}
	for i := range m.last.Send {
		m.transmit(&m.last.Send[i])
	}
	for _, id := range m.last.Close {
		m.hangUp(id)
	}
}

// later queues an input, which is lost if the member has been killed by then.
func (m *member) later(input func()) {
	life := m.State
	m.world.inFlight = append(m.world.inFlight, func() {
		if m.State == life && life != nil {
			m.step(input)
		}
	})
}

func (w *world) isCut(a, b *member) bool {
	return slices.Contains(w.cutOff, a) != slices.Contains(w.cutOff, b)
}

func (w *world) reachable(from *member, port int) *member {
	if at := port - firstPort; at >= 0 && at < len(w.members) && w.members[at].State != nil && !w.isCut(from, w.members[at]) {
		return w.members[at]
	}
	return nil
}

func (m *member) connect(dial Dial) {
	peer := m.world.reachable(m, int(dial.BusPort)-BusPortOffset)
	if peer == nil {
		m.LinkDown(dial.Link)
		return
	}
	if m.links[dial.Link] != nil {
		accepted := peer.Accept(testIP, testIP)
		m.wires[dial.Link], peer.wires[accepted] = wireEnd{peer, accepted}, wireEnd{m, dial.Link}
		m.LinkUp(dial.Link, testIP, testIP)
	}
}

func (m *member) transmit(send *Send) {
	w := m.world
	end, open := m.wires[send.Link]
	if !open || w.isCut(m, end.member) || w.onSend != nil && !w.onSend(m, send) {
		return
	}
	encoded := bus.Append(nil, &send.Frame)
	end.member.later(func() {
		f, err := w.decoder.Decode(encoded)
		if err != nil {
			w.t.Fatalf("%d sent a frame that does not decode: %v", m.port, err)
		}
		end.member.Receive(end.link, f)
	})
}

func (m *member) hangUp(id LinkID) {
	end, open := m.wires[id]
	if delete(m.wires, id); open {
		delete(end.member.wires, end.link)
		end.member.later(func() { end.member.LinkDown(end.link) })
	}
}

func (m *member) kill() {
	m.State = nil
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

func (w *world) settle() {
	for len(w.inFlight) > 0 {
		next := w.inFlight[0]
		w.inFlight = w.inFlight[1:]
		next()
	}
}

// run lets time pass. A member gets a step only when it has asked for one, so a
// rule that forgets its deadline never fires.
func (w *world) run(d time.Duration) { w.runUntil(d, func() bool { return false }) }

func (w *world) runUntil(limit time.Duration, done func() bool) bool {
	end := w.now.Add(limit)
	for w.settle(); !done(); w.settle() {
		var next *member
		for _, m := range w.members {
			if m.State != nil && (next == nil || m.last.Deadline.Before(next.last.Deadline)) {
				next = m
			}
		}
		if next == nil || next.last.Deadline.After(end) {
			w.now = end
			return false
		}
		if next.last.Deadline.After(w.now) {
			w.now = next.last.Deadline
		}
		next.step(func() {})
	}
	return true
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

func (w *world) drop(kinds ...bus.Type) {
	w.onSend = func(_ *member, send *Send) bool { return !slices.Contains(kinds, send.Frame.Type) }
}
