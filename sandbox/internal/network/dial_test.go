package network

import (
	"net"
	"testing"

	"github.com/shardlab/shardlab/node/host"
)

func TestTryDialMakesOnlyTheLinksThatNeedNoWait(t *testing.T) {
	t.Parallel()
	for name, hinder := range map[string]func(*testNet){
		"over TCP":           func(n *testNet) { n.config.InMemory = false },
		"across a partition": func(n *testNet) { n.isolate(n.b, Partition{}) },
		"while dials wait":   func(n *testNet) { n.Cleanup(n.HoldDials()) },
		"to a closed port":   func(n *testNet) { n.b.busPort.Close() },
	} {
		n := newTestNet(t, Config{InMemory: true})
		hinder(n)
		if n.a.TryDial(host.Bus, addrPort(n.b.busPort.Addr())) != nil {
			t.Errorf("a link was made %s", name)
		}
	}
}

func TestLinksThatWaitAreAcceptedTogetherAndInOrder(t *testing.T) {
	t.Parallel()
	n := newTestNet(t, Config{InMemory: true})
	port, texts := n.b.busPort.(*listener), []string{"one", "two", "three"}
	for _, text := range texts {
		n.send(n.keep(n.a.TryDial(host.Bus, addrPort(port.Addr())), nil), text)
	}
	for _, text := range texts {
		n.wantText(n.keep(port.TryAccept(), nil), text)
	}
	if port.TryAccept() != nil {
		t.Fatal("a link was accepted that nobody had dialled")
	}
	accepted := make(chan net.Conn)
	go func() { accepted <- must(port.Accept()) }()
	n.send(n.keep(n.a.TryDial(host.Bus, addrPort(port.Addr())), nil), "later")
	n.wantText(n.keep(<-accepted, nil), "later")
}
