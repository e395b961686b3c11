package sandbox_test

import (
	"errors"
	"net"
	"syscall"
	"testing"
	"time"
)

func TestNoConnectLeavesADialUnanswered(t *testing.T) {
	l := newLab(t, patient)
	primary, replica, open := l.node("1"), l.port("replica-of:1"), l.direct("1")
	dial := func(patience time.Duration) error {
		conn, err := (&net.Dialer{Timeout: patience}).DialContext(l.ctx, "tcp", primary.Addr)
		if err == nil {
			conn.Close()
		}
		return err
	}
	wantSilence := func(when string) {
		l.Helper()
		if timeout, ok := errors.AsType[net.Error](dial(100 * time.Millisecond)); !ok || !timeout.Timeout() {
			l.Fatalf("%s: got %v, want a timeout", when, timeout)
		}
	}
	l.wantError(l.try("partition 1 --no-connect"), "goes with --clients")
	cut := "partition 1," + replica + " --clients --no-connect"
	l.run(cut)
	wantSilence("while it runs")
	// A machine may lack ::1, but where it has that, it must not let a client in.
	if conn, err := (&net.Dialer{Timeout: 100 * time.Millisecond}).DialContext(l.ctx, "tcp", "[::1]:"+nameOf(primary)); err == nil {
		conn.Close()
		l.Error("a client connects over IPv6")
	}

	// Its own side of the partition still connects.
	l.run("restart " + replica)
	l.until("the replica has synced", func() bool { return l.node(replica).LinkUp })
	l.run("heal")
	l.must(dial(0))
	l.must(open.Ping(l.ctx).Err())

	l.run(cut, "kill 1")
	wantSilence("once it is killed")
	l.run("heal")
	if err := dial(0); !errors.Is(err, syscall.ECONNREFUSED) {
		l.Errorf("down and healed: got %v, want a refusal", err)
	}
	l.run(cut)
	wantSilence("if it was down already")
	l.run("revive")
	wantSilence("once it is revived")
	l.run("heal")
	l.must(l.direct("1").Ping(l.ctx).Err())
}
