package differential_test

import (
	"fmt"
	"maps"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

const databaseCount = 4

func databasePatterns() []string {
	const key, number = " @{a|b|c}", " {0|1|2|3|0|1|2|3|4|-1|x|4294967296}"
	return []string{
		"SELECT" + number, "SELECT" + number, "MOVE" + key + number, "COPY" + key + key + " {|REPLACE} {|DB" + number + "} {|REPLACE}",
		"SWAPDB" + number + number, "{DBSIZE|KEYS @a|DBSIZE|KEYS @b|FLUSHDB}", "SET" + key + " {1|2} {|PXAT 4100000000123}",
		"RPUSH" + key + " {x|y}", "{GET|INCR|DEL|TYPE|PEXPIRETIME}" + key,
		`EVAL "redis.call('select', ARGV[1]) return redis.call('incr', KEYS[1])" 1 @n {0|1|2|3}`,
	}
}

func TestSequencesAcrossDatabases(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		t.Run("standalone", func(t *testing.T) {
			runAcrossDatabases(t, program, map[string]string{"cluster-enabled": "no", "databases": strconv.Itoa(databaseCount)})
		})
		if program.As.Has(flavor.ClusterDatabases) {
			t.Run("cluster", func(t *testing.T) {
				runAcrossDatabases(t, program, map[string]string{"cluster-enabled": "yes", "cluster-databases": strconv.Itoa(databaseCount)})
			})
		}
	})
}

// runAcrossDatabases ends by starting each side on the files of the other.
func runAcrossDatabases(t *testing.T, program realserver.Program, directives map[string]string) {
	maps.Copy(directives, map[string]string{"notify-keyspace-events": "EAn", "appendonly": "yes", "appendfsync": "no"})
	var flags []string
	for name, value := range directives {
		flags = append(flags, "--"+name, value)
	}
	ourDir, theirDir := t.TempDir(), t.TempDir()
	start := func(ourDir, theirDir string) (*session, *realserver.Server) {
		server := program.StartIn(t, theirDir, flags...)
		s := &session{
			reference: &reference{addr: server.Addr(), as: program.As}, t: t, protocol: "2",
			shard: &shard{primary: startMember(t, program.As, directives, host.Dir(ourDir))},
		}
		s.client, s.listener = s.connect(), s.connect()
		for _, c := range []*conn{s.client.ours, s.client.theirs} {
			testkit.Until(t, "the slots to be served", func() bool {
				c.do("CLUSTER", "ADDSLOTSRANGE", "0", "16383")
				return c.do("EXISTS", "key").Err() == nil
			})
		}
		s.listener.do("PSUBSCRIBE", "*")
		return s, server
	}
	s, server := start(ourDir, theirDir)
	for seed := range max(*seeds, 2) {
		g := newGenerator(uint64(seed))
		for range stepsPerSequence / 2 {
			s.stepAcrossDatabases(g)
		}
	}
	want := s.agreeOnDatabases()
	s.agree("SAVE")
	s.primary.Kill()
	server.Kill()

	flags = append(flags, "--cluster-allow-reads-when-down", "yes") // which spares the delay at the start
	for _, appendOnly := range []string{"yes", "no"} {
		directives["appendonly"], flags = appendOnly, append(flags, "--appendonly", appendOnly)
		s, server = start(theirDir, ourDir)
		if got := s.agreeOnDatabases(); got != want {
			t.Errorf("with appendonly %s\n%s", appendOnly, contrast(got, want))
		}
		s.primary.Kill()
		server.Kill()
	}
}

func (s *session) stepAcrossDatabases(g *generator) {
	next := func() { s.agree(g.expand(databasePatterns()...)...) }
	if next(); g.oneIn(6) {
		s.agree(g.expand("WATCH @{a|b|c}")...)
		next()
		next()
		s.agree("MULTI")
		for range g.IntN(5) {
			next()
		}
		s.agree("EXEC")
	}
	s.agreeOnNotifications()
}

// agreeOnDatabases returns what they all hold.
func (s *session) agreeOnDatabases() (held string) {
	for number := range databaseCount {
		s.agree("SELECT", strconv.Itoa(number))
		ours, theirs := contents(s.client.ours), contents(s.client.theirs)
		if ours != theirs {
			s.t.Fatalf("database %d\n%s", number, contrast(ours, theirs))
		}
		held += fmt.Sprintln(number, ours)
	}
	return held
}
