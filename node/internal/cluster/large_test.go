package cluster

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

func TestALargeClusterPingsInBurstsAndLeavesNobodyOut(t *testing.T) {
	t.Parallel()
	w := formedWorld(t, 40, 40)
	m := w.node(2) // Unlike the first, it has pinged on all of its links.
	// A burst has 32 pings, or fewer if their gossip is long.
	for percent, wanted := range map[int]string{10: "[32 32 15]", 40: "[16 16 16 16 15]"} {
		for _, n := range m.nodes {
			n.pingSent, n.pongReceived = 0, 0
		}
		m.settings.NoRandomPing, m.settings.GossipPercent = true, percent
		m.Configure(m.settings)
		var bursts []int
		pinged := map[int]bool{}
		for batch := m.Flush(); len(batch.Send) > 0; batch = m.Flush() {
			for _, send := range batch.Send {
				pinged[send.To] = true
			}
			bursts = append(bursts, len(batch.Send))
			m.stale = true
			want(t, "pings in the pause", len(m.Flush().Send), 0)
			m.Advance(m.now.add(burstPause).time(), Replication{})
		}
		want(t, "bursts", fmt.Sprint(bursts), wanted)
		want(t, "peers pinged", len(pinged), 79)
	}
}

func TestOnlyTheFirstHeartbeatOnALinkOfALargeClusterIsShort(t *testing.T) {
	t.Parallel()
	w := formedWorld(t, 25, 25)
	m := w.node(1)
	peer := m.viewOf(w.node(2))
	for _, c := range []struct {
		realPace bool
		gossip   string
	}{{false, "[0 5]"}, {true, "[5 5]"}} {
		w.realPace, peer.out.greeted = c.realPace, false
		var gossip []int
		for range 2 {
			m.step(func() { m.ping(peer) })
			gossip = append(gossip, len(m.last.Send[0].Frame.Gossip))
		}
		want(t, "gossip", fmt.Sprint(gossip), c.gossip)
	}
}

func TestALargeClusterFormsWithFewEventsAndFailsOver(t *testing.T) {
	t.Parallel()
	const primaries, nodes = 70, 140
	w := newWorld(t, nodes, func(s *Settings) { s.NodeTimeout = 5 * time.Second })
	m := w.node(2)
	var told, peers, claims int
	w.afterStep = func(stepped *member) {
		if stepped != m {
			return
		}
		if err := m.checkShortcuts(); err != nil {
			t.Fatal(err)
		}
		for _, e := range m.last.Events {
			switch e.Kind {
			case event.Met:
				peers += max(e.Count, 1)
			case event.SlotsMoved:
				claims += max(e.Count, 1)
				if len(m.nodes) > floodAbove {
					told++
				}
			}
		}
	}
	w.form(primaries)
	w.run(moveWindow)
	want(t, "peers in its events", peers, nodes-1)
	want(t, "claims in its events", claims, primaries)
	if told > toldInFlood+1 {
		t.Errorf("with a large table, it took %d events to tell of claims", told)
	}
	w.node(1).kill()
	want(t, "the successor", w.await(nil, event.Promoted).Node, w.node(primaries+1).port)
}

func TestALargeClusterKnowsTheLinkOfAPeerThatPingedAsAStranger(t *testing.T) {
	t.Parallel()
	w := formedWorld(t, 20, 20)
	m, late := w.node(2), w.add()
	late.do(func() {
		late.learnOf(late.myself, &bus.Gossip{ID: m.myself.id, Address: m.toWire(m.myself.address), Flags: bus.FlagPrimary}, 1)
	})
	want(t, "strangers", len(m.strangers), 1)
	m.do(func() {
		address := bus.Address{IP: testIP, Port: uint16(late.port), BusPort: uint16(late.port + BusPortOffset)}
		m.learnOf(m.myself, &bus.Gossip{ID: late.myself.id, Address: address, Flags: bus.FlagPrimary}, 1)
	})
	want(t, "links with it", len(m.viewOf(late).Links()), 2)
	want(t, "strangers", len(m.strangers), 0)
}

func TestALargeClusterBeginsEveryHandshakeAtOnce(t *testing.T) {
	t.Parallel()
	const strangers = 3 * maxBurst
	m := newWorld(t, 1).node(1)
	for i := range uint16(strangers) {
		m.Meet(testIP, 1000+i, 2000+i)
	}
	want(t, "dials", len(m.Flush().Dial), strangers)
}

func TestAFrameThatNamesALargeClusterIsAFloodFromItsFirstNode(t *testing.T) {
	t.Parallel()
	w := formedWorld(t, 2, 0)
	m, gossip := w.node(1), make([]bus.Gossip, floodAbove+1)
	for i := range gossip {
		gossip[i] = bus.Gossip{ID: randomID(m.random.IDs), Address: bus.Address{IP: testIP, Port: uint16(1000 + i)}}
	}
	m.readGossip(m.viewOf(w.node(2)), gossip)
	want(t, "events", len(m.Flush().Events), toldInFlood)
}

func TestTheIndexFindsTheNodesOfTheTableAndNoOthers(t *testing.T) {
	t.Parallel()
	m := newWorld(t, 1).node(1)
	var gone []bus.ID
	for i := range 300 {
		m.addNode(randomID(m.random.IDs), bus.FlagPrimary)
		switch n := m.nodes[1+m.random.Gossip.IntN(len(m.nodes)-1)]; i % 50 {
		case 10:
			gone = append(gone, n.id)
			m.removeNode(n)
		case 20:
			gone = append(gone, n.id)
			m.rename(n, randomID(m.random.IDs))
		}
		for _, n := range m.nodes {
			want(t, "a member is found", m.Node(n.id) == n, true)
		}
		for _, id := range gone {
			want(t, "an old ID is found", m.Node(id) != nil, false)
		}
	}
}

func TestALargeClusterIsIntroducedInOneRound(t *testing.T) {
	t.Parallel()
	for silent, name := range []string{"all answer", "one is silent"} {
		w := newWorld(t, 2*maxBurst)
		hub, rounds := w.node(1), 0
		w.afterStep = func(m *member) {
			if m == hub && slices.ContainsFunc(m.last.Send, func(s Send) bool { return s.Frame.Type == bus.Pong && len(s.Frame.Gossip) > maxBurst }) {
				rounds++
			}
		}
		hub.do(func() {
			for _, m := range w.members[1:] {
				hub.Meet(testIP, uint16(m.port), uint16(m.port+BusPortOffset))
			}
			for range silent {
				hub.Meet(testIP, 1, 2)
			}
		})
		w.run(time.Duration(silent)*tick + tick/2)
		want(t, name+": rounds", rounds, 1)
		want(t, name+": nodes that another knows", len(w.node(2).nodes), len(w.members))
	}
}

func TestALinksPlaceIsUsedAgainOnlyInALaterStep(t *testing.T) {
	t.Parallel()
	m := newWorld(t, 1).node(1)
	first := m.Accept(testIP, testIP)
	m.LinkDown(first)
	want(t, "shared in one step", m.Accept(testIP, testIP).Place() == first.Place(), false)
	m.Flush()
	later := m.Accept(testIP, testIP)
	want(t, "place", later.Place(), first.Place())
	m.LinkDown(first)
	want(t, "open after old news of its place", m.links.get(later).isUp(), true)
}
