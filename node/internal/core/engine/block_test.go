package engine_test

import (
	"testing"
	"time"
)

func TestBlockedClientsAreServedInOrderAndThenGoOn(t *testing.T) {
	s := start(t)
	first, gone, second, third := s.Connect(), s.Connect(), s.Connect(), s.Connect()
	want(t, first.Write("BLPOP other l 0\nPING\n"), "")
	gone.Run(`BLPOP l 0 =>`)
	second.Run(`BLPOP l 0 =>`)
	third.Run(`BLPOP l 2 =>`)
	s.Turn(gone.Session.Close)

	want(t, s.Write("RPUSH l a b\nLLEN l\n"), "2 0")
	first.Run(`=> ["l" "a"] PONG`)
	second.Run(`=> ["l" "b"]`)
	s.WantEffects("RPUSH l a b", "LPOP l", "LPOP l")

	s.Clock.Advance(1999 * time.Millisecond)
	third.Run(`=>`)
	s.Clock.Advance(time.Millisecond)
	third.Run(`=> nil`)
}

func TestAKeyThatComesAndGoesWithinATransactionWakesNobody(t *testing.T) {
	s := start(t)
	waiter := s.Connect()
	waiter.Run(`BLPOP l 0 =>`)
	s.Run("MULTI\nRPUSH l a\nDEL l\nEXEC\nSET l string")
	waiter.Run(`=>`)
}

func TestDemotionReleasesBlockedClients(t *testing.T) {
	s := start(t)
	s.Run(`BLPOP l 0 =>`)
	s.Turn(func() { s.Engine.SetReplica(true) })
	s.Run(`=> -UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)`)
	if !s.Closed() {
		t.Error("still connected")
	}
}
