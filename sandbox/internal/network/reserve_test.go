package network

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"runtime"
	"sync"
	"syscall"
	"testing"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

func TestADownNodesPortRefusesAndCannotBeTaken(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux can hold a port that refuses connections")
	}
	overEachLink(t, func(n *testNet) {
		addr := local(n.a.Port())
		for range 3 {
			_, inside := n.visit(n.a.clientPort)
			inside.Close() // which leaves a socket on the port
			unaccepted := n.keep(n.b.Dial(n.Context(), host.Replication, addr))
			n.a.clientPort.Close()
			if _, err := unaccepted.Read(make([]byte, 1)); err == nil {
				n.Error("a link that was never accepted is still open")
			}
			if _, err := net.Dial("tcp", addr); !errors.Is(err, syscall.ECONNREFUSED) {
				n.Errorf("dialling: %v", err)
			}
			if _, err := net.Listen("tcp", addr); !errors.Is(err, syscall.EADDRINUSE) {
				n.Errorf("taking the port: %v", err)
			}
			n.a.clientPort = must(n.a.Listen(host.Clients, addr))
		}
	})
}

func TestCloseInterruptsAccept(t *testing.T) {
	n := newTestNet(t, Config{})
	go n.a.busPort.Close()
	if _, err := n.a.busPort.Accept(); !errors.Is(err, net.ErrClosed) {
		t.Errorf("Accept: %v", err)
	}
}

func TestReserveNamesTheBusyPortAndKeepsNone(t *testing.T) {
	n := newTestNet(t, Config{})
	n.a.Release()
	n.b.Release()
	defer must(net.Listen("tcp", local(n.b.Port()))).Close()
	_, err := n.Reserve(n.a.Port(), 2)
	want := fmt.Sprintf("port %d is in use", n.b.Port())
	if !errors.Is(err, ErrPortBusy) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	if _, err := n.Reserve(n.a.Port(), 1); err != nil {
		t.Errorf("the first port was not freed: %v", err)
	}
	for _, first := range []int{-1, 55535} {
		if _, err := n.Reserve(first, 2); err == nil {
			t.Errorf("reserved two ports from %d", first)
		}
	}
}

func TestAServerOnEveryAddressAnswersOnLoopback(t *testing.T) {
	n := New(Config{Clock: clock.NewProtocol(), Bind: netip.IPv4Unspecified()})
	defer n.Close()
	h := must(n.Reserve(0, 1))[0]
	addr := netip.MustParseAddrPort(local(h.Port()))
	server := must(h.Listen(host.Clients, fmt.Sprint("0.0.0.0:", h.Port())))
	if !answers(addr) {
		t.Error("it goes unnoticed")
	}
	server.Close()
	if answers(addr) {
		t.Error("it is noticed after it has gone")
	}
}

func TestConcurrentSandboxesNeverSharePorts(t *testing.T) {
	var owners sync.Map
	var wg sync.WaitGroup
	for range 60 {
		n := New(Config{Clock: clock.NewProtocol()})
		defer n.Close()
		wg.Go(func() {
			for _, h := range must(n.Reserve(0, 3)) {
				listenOn(h)
				if _, taken := owners.LoadOrStore(h.Port(), n); taken {
					t.Errorf("port %d was given twice", h.Port())
				}
			}
		})
	}
	wg.Wait()
}

func TestTheBusStaysOnLoopback(t *testing.T) {
	n := New(Config{Clock: clock.NewProtocol(), Bind: netip.MustParseAddr("127.0.0.1")})
	defer n.Close()
	h := must(n.Reserve(0, 1))[0]
	l := must(h.Listen(host.Bus, fmt.Sprint("0.0.0.0:", h.BusPort())))
	if got := l.Addr().String(); got != local(h.BusPort()) {
		t.Errorf("the bus listens on %s", got)
	}
}
