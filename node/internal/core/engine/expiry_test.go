package engine_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

func TestKeysThatASearchFindsExpiredMakeNoTransaction(t *testing.T) {
	t.Parallel()
	for request, effects := range map[string]string{
		"SCAN 0":              "UNLINK UNLINK",
		"RANDOMKEY":           "UNLINK UNLINK",
		"MGET {k}a {k}b":      "MULTI UNLINK UNLINK EXEC",
		"MULTI\nSCAN 0\nEXEC": "MULTI UNLINK UNLINK EXEC",
	} {
		t.Run(request, func(t *testing.T) {
			s := start(t)
			s.Engine.SetActiveExpiry(false)
			s.Run("SET {k}a v PX 1\nSET {k}b v PX 1")
			s.Clock.Advance(time.Second)
			var stream []byte
			s.Engine.Hooks.Effects.Add(func(unit engine.Effects) { stream = append(stream, unit.Stream...) })
			s.Run(request)
			want(t, strings.Join(regexp.MustCompile("[A-Z]+").FindAllString(string(stream), -1), " "), effects)
		})
	}
}

func TestAWritableReplicaExpiresItsOwnKeysAndNotItsPrimarys(t *testing.T) {
	t.Parallel()
	s := start(t)
	primary := s.Connect()
	primary.Session.Kind, primary.Session.OnApplied = engine.Primary, func(string) {}
	s.Turn(func() {
		s.Engine.Config.ReplicaReadOnly = false
		s.Engine.SetReplica(true)
	})
	s.Run(`
		SET own v PX 100
		SET {r}old v PX 200
		RENAME {r}old {r}new
		SET later v PX 100
		PEXPIRE later 5000
		SET kept v PX 100
		PERSIST kept
		SET taken v PX 100`)
	primary.Write("SET theirs v PXAT 5\nSET taken v PXAT 5\n")
	s.WantNotified()

	s.Clock.Advance(time.Second)
	s.WantNotified("expired own", "expired {r}new")
	s.Clock.Advance(time.Minute)
	s.WantNotified("expired later")
	s.Run("DBSIZE => 3")
	s.WantEffects()
}
