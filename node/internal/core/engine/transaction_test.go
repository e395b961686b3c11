package engine_test

import (
	"testing"
	"time"
)

func TestATransactionRunsWholeAndPropagatesAsOne(t *testing.T) {
	s := start(t)
	s.Run(`
		MULTI        => OK
		SET k v      => QUEUED
		INCR k       => QUEUED
		BLPOP l 0    => QUEUED
		INCR n       => QUEUED
		EXEC         => [OK -ERR value is not an integer or out of range nil 1]
		EXEC         => -ERR EXEC without MULTI`)
	s.WantEffects("MULTI", "SET k v", "INCR n", "EXEC")
}

func TestARefusedCommandDoomsTheTransaction(t *testing.T) {
	s := start(t)
	s.Run(`
		MULTI
		SET k v
		WATCH k  => -ERR Command not allowed inside a transaction
		EXEC     => -EXECABORT Transaction discarded because of previous errors.
		MULTI
		SET k v`)
	s.Turn(func() { s.Engine.SetReplica(true) })
	s.Run(`
		EXEC     => -EXECABORT Transaction discarded because of: READONLY You can't write against a read only replica.
		GET k    => nil`)
}

func TestWatch(t *testing.T) {
	for change, want := range map[string]string{"GET k": "[]", "SET other v": "[]", "SET k v": "nil", "DEL k": "nil", "FLUSHALL": "nil", "EXPIRE k 9": "nil"} {
		s := start(t)
		s.Run("SET k v\nWATCH k")
		s.Connect().Run(change)
		s.Run("MULTI\nEXEC => " + want)
	}
}

func TestWatchSeesAKeyExpireButNotOneThatHadAlready(t *testing.T) {
	s := start(t)
	s.Engine.SetActiveExpiry(false)
	s.Run("SET k v PX 10\nWATCH k")
	s.Clock.Advance(time.Second)
	s.Run(`
		MULTI
		EXEC    => nil
		WATCH k
		GET k   => nil
		MULTI
		EXEC    => []`)
}
