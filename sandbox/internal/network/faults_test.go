package network

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestWhoIsCutFromWhom(t *testing.T) {
	parties := []party{1, 2, 3, 4, outsideServer, client}
	// A row is what one party sends, and an x is where that does not arrive.
	tests := map[string]struct {
		partition Partition
		want      [6]string
	}{
		"one group": {
			Partition{Groups: [][]int{{1, 2}}},
			[6]string{"..xxx.", "..xxx.", "xx....", "xx....", "xx....", "......"},
		},
		"two groups and the rest": {
			Partition{Groups: [][]int{{1}, {2, 3}}},
			[6]string{".xxxx.", "x..xx.", "x..xx.", "xxx...", "xxx...", "......"},
		},
		"one way": {
			Partition{Groups: [][]int{{1}, {2}}, OneWay: true},
			[6]string{".xxxx.", "......", "......", "......", "......", "......"},
		},
		"clients": {
			Partition{Groups: [][]int{{1}, {2}}, Clients: true},
			[6]string{".xxxxx", "x.xxx.", "xx....", "xx....", "xx....", "x....."},
		},
		"clients one way": {
			Partition{Groups: [][]int{{1}}, Clients: true, OneWay: true},
			[6]string{".xxxxx", "......", "......", "......", "......", "......"},
		},
	}
	for name, test := range tests {
		rules := compile(Faults{Partitions: []Partition{test.partition}})
		for i, from := range parties {
			for j, to := range parties {
				if got := rules.blocks(from, to); got != (test.want[i][j] == 'x') {
					t.Errorf("%s: blocks(%d, %d) = %v", name, from, to, got)
				}
			}
		}
	}
}

func TestPartitionHoldsBytesAndClosesUntilHealed(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Replication)
		closed, open := n.link(n.b, n.a, host.Bus)
		n.isolate(n.a, Partition{})
		n.send(near, "one ")
		n.send(near, "two ")
		n.send(far, "back")
		n.send(closed, "bye")
		closed.Close()
		n.wantHeld(near, "one two ")
		n.wantHeld(far, "back")
		n.wantHeld(closed, "byeEOF")
		n.wantPassage(n.link(n.b, n.c, host.Bus))
		n.wantPassage(n.visit(n.a.clientPort))

		n.heal()
		n.send(near, "three")
		n.wantText(far, "one two three")
		n.wantText(near, "back")
		n.wantText(open, "bye")
		n.wantReadError(open, time.Minute, io.EOF)
	})
}

func TestALinkThatBothEndsCloseLeavesNothing(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		n.isolate(n.a, Partition{})
		n.send(near, "ping")
		near.Close()
		far.Close()
		if left := n.stalledConns(); len(left) > 0 {
			n.Errorf("%d connections are kept", len(left))
		}
	})
}

func TestPartitionHoldsDialsAndRefusals(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		wantNoAnswer := func(from station, port int) {
			ctx, giveUp := context.WithCancel(n.Context())
			defer giveUp()
			if _, err := from.Dial(n.whenHeld(ctx, giveUp), host.Bus, local(port)); !errors.Is(err, context.Canceled) {
				n.Errorf("dialling %d: %v", port, err)
			}
		}
		n.a.clientPort.Close()
		n.isolate(n.a, Partition{OneWay: true})
		wantNoAnswer(n.a, n.b.BusPort())
		wantNoAnswer(n.b, n.a.Port())
		near, far := n.link(n.b, n.a, host.Bus)
		n.wantPassage(near, far)
		n.send(far, "lost")
		n.wantHeld(far, "lost")

		healed := n.keep(n.a.Dial(n.whenHeld(n.Context(), n.heal), host.Bus, local(n.b.BusPort())))
		n.wantPassage(healed, n.keep(n.b.busPort.Accept()))
		if _, err := n.b.Dial(n.Context(), host.Replication, local(n.a.Port())); !errors.Is(err, syscall.ECONNREFUSED) {
			n.Errorf("dialling a closed port: %v", err)
		}
	})
}

func TestPartitionFromClients(t *testing.T) {
	n := newTestNet(t, Config{})
	outside, inside := n.visit(n.a.clientPort)
	read := make(chan string)
	go func() { read <- string(must(io.ReadAll(inside))) }()
	testkit.Until(t, "the Read waits on its socket", func() bool {
		stacks := make([]byte, 1<<20)
		return bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("(*conn).readSocket"))
	})

	n.isolate(n.a, Partition{Clients: true})
	n.send(outside, "request")
	_ = outside.(*net.TCPConn).CloseWrite()
	n.send(inside, "reply")
	n.keep(net.Dial("tcp", local(n.a.Port())))
	accepted := make(chan net.Conn)
	go func() { accepted <- must(n.a.clientPort.Accept()) }()
	n.wantHeld(inside, "reply")
	door := n.a.clientPort.(*listener)
	testkit.Until(t, "the reply, the Read and the new client are held up", func() bool {
		n.mu.Lock()
		defer n.mu.Unlock()
		return n.stalled[inside.(*conn)] == 2 && len(door.queue) == 1
	})
	if must(door.dequeue()) != nil {
		t.Fatal("the node may accept a client")
	}
	select {
	case got := <-read:
		t.Fatalf("the node read %q", got)
	case <-accepted:
		t.Fatal("the node accepted a client")
	default:
	}

	n.heal()
	n.wantText(outside, "reply")
	if got := <-read; got != "request" {
		t.Errorf("the node read %q", got)
	}
	(<-accepted).Close()
}

func TestPartitionFromServersOutside(t *testing.T) {
	n := newTestNet(t, Config{})
	server := must(net.Listen("tcp", "127.0.0.1:0"))
	defer server.Close()
	dialled := n.keep(n.a.Dial(t.Context(), host.Replication, server.Addr().String()))
	ends := map[net.Conn]net.Conn{n.keep(server.Accept()): dialled}
	outside, inside := n.visit(n.a.busPort)
	ends[outside] = inside
	for _, request := range []string{
		"*3\r\n$8\r\nREPLCONF\r\n$14\r\nlistening-port\r\n$4\r\n7000\r\n",
		"*2\r\n$6\r\nSELECT\r\n$1\r\n0\r\n*4\r\n$14\r\nRESTORE-ASKING\r\n",
	} {
		outside, inside = n.visit(n.a.clientPort)
		n.send(outside, request)
		n.wantText(inside, request)
		ends[outside] = inside
	}

	n.isolate(n.a, Partition{})
	for outside, inside := range ends {
		n.send(outside, "in")
		n.send(inside, "out")
		n.wantDeaf(inside)
		n.wantHeld(inside, "out")
	}
	n.heal()
	for outside, inside := range ends {
		n.wantText(inside, "in")
		n.wantText(outside, "out")
	}
}

func TestDelaySlowsOneKindOfTrafficOneWay(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		n.SetFaults(Faults{Delays: []Delay{{Node: n.a.Port(), By: time.Hour, On: []host.Traffic{host.Replication}}}})
		replica, primary := n.link(n.b, n.a, host.Replication)
		n.send(primary, "late")
		n.wantHeld(primary, "late")
		n.wantPassage(replica, primary)
		n.wantPassage(n.link(n.a, n.b, host.Bus))
		n.heal()
		n.wantText(replica, "late")
	})
}

func TestBusDelayIsInProtocolTimeAndKeepsOrder(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		n.SetFaults(Faults{Delays: []Delay{{Node: n.a.Port(), By: 100 * time.Second, Jitter: 40 * time.Second}}})
		start := n.clock.Now()
		const text = "abcdefghijklmnopqrstuvwxyz"
		for _, letter := range text {
			n.send(near, string(letter))
		}
		n.clock.SetSpeed(5000)
		n.wantText(far, text[:1])
		if took := n.clock.Now().Sub(start); took < time.Minute {
			n.Errorf("arrived after %v", took)
		}
		n.wantText(far, text[1:])
	})
}

func TestPausedClockStopsOnlyTheBus(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		n.clock.Pause()
		n.send(near, "ping")
		n.wantDeaf(far)
		n.wantPassage(n.link(n.a, n.b, host.Replication))
		n.wantPassage(n.visit(n.a.clientPort))
		time.AfterFunc(10*time.Millisecond, n.clock.Resume)
		n.wantText(far, "ping")
	})
}

func TestTimeWaitsUntilAFrameIsDealtWith(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		n.send(near, "ping")
		n.clock.SetSpeed(10_000)
		// A clock that did not wait would pass 200 s in each idle.
		start, wall := n.clock.Now(), time.Now()
		n.idle(near)
		n.wantText(far, "ping")
		n.idle(near)
		if passed := n.clock.Now().Sub(start); passed > time.Since(wall)+time.Second {
			n.Errorf("%v passed while the frame waited", passed)
		}
		n.idle(far)
		if passed := n.clock.Now().Sub(start); passed < 10*time.Second {
			n.Errorf("only %v passed once the node came back for more", passed)
		}
	})
}

func TestDisconnectResetsOnlyClients(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		outside, inside := n.visit(n.a.clientPort)
		_, left := n.visit(n.a.clientPort)
		left.Close()
		replica, primary := n.link(n.b, n.a, host.Replication)
		if count := n.a.Disconnect(); count != 1 {
			n.Errorf("reset %d connections, want 1", count)
		}
		n.wantReadError(outside, time.Minute, syscall.ECONNRESET)
		n.wantReadError(inside, time.Minute, syscall.ECONNRESET)
		n.wantPassage(replica, primary)
	})
}
