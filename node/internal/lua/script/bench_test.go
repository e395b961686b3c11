package script

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

func BenchmarkEvalSHA(b *testing.B) {
	for name, source := range map[string]string{
		"constant": "return 1",
		"get":      "return redis.call('GET', KEYS[1])",
		"limiter": `local used = tonumber(redis.call('GET', KEYS[1]) or 0)
			if used + ARGV[1] > tonumber(ARGV[2]) then return {0, used} end
			return {1, redis.call('INCRBY', KEYS[1], ARGV[1])}`,
		"loop": "local t, sum = {}, 0 for i = 1, 1000 do t[i] = i end for i = 1, #t do sum = sum + t[i] end return sum",
	} {
		b.Run(name, func(b *testing.B) {
			s := start(b)
			s.Engine.Hooks.Effects = nil
			s.Send("SCRIPT", "LOAD", source)
			args := []string{"EVALSHA", digest(source), "1", "key", "1", "1e18"}
			b.ReportAllocs()
			s.Turn(func() {
				session := s.Engine.NewSession(engine.Client, nil)
				for b.Loop() {
					if err := session.Apply(args...); err != nil {
						b.Fatal(err)
					}
					session.Out.Reset()
				}
			})
		})
	}
}

func BenchmarkFirstScript(b *testing.B) {
	s := start(b)
	b.ReportAllocs()
	for b.Loop() {
		s.Run("SCRIPT FLUSH \n EVAL return 0")
	}
}
