package clusternet_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// The tests move slots 0 and 1, whose keys have these tags, from the first primary to the second.
const inSlot0, inSlot1, staysBehind = "{06S}", "{Qi}", "{hello}"

// dialect is how a version is asked for an atomic migration.
type dialect struct {
	as string
	// pulls says that the target is asked, and tries again after a failure.
	pulls                bool
	cancel, pauseTimeout string
}

var (
	valkeyDialect = dialect{"valkey-9.1", false, "cluster cancelslotmigrations", "cluster-manual-failover-timeout"}
	redisDialect  = dialect{"redis-8.8", true, "cluster migration cancel all", "cluster-slot-migration-write-pause-timeout"}
)

func (d dialect) command(targetID string, first, last int) string {
	if d.pulls {
		return fmt.Sprintf("cluster migration import %d %d", first, last)
	}
	return fmt.Sprintf("cluster migrateslots slotsrange %d %d node %s", first, last, targetID)
}

// shards is two primaries with a replica each.
type shards struct {
	dialect
	t                                            *testing.T
	source, target, sourceReplica, targetReplica *member
}

func inEachDialect(t *testing.T, test func(*shards), settings ...string) {
	t.Helper()
	t.Parallel()
	for _, d := range []dialect{valkeyDialect, redisDialect} {
		t.Run(d.as, func(t *testing.T) {
			t.Parallel()
			test(formShards(t, d, settings...))
		})
	}
}

func formShards(t *testing.T, d dialect, settings ...string) *shards {
	t.Helper()
	c := form(t, 2, 2, append([]string{"as", d.as}, settings...)...)
	s := &shards{d, t, c[0], c[1], c[2], c[3]}
	s.source.ok("set %sa 1", inSlot0)
	s.source.ok("set %sb 2 pxat 4000000000000", inSlot1)
	s.source.ok("set %s 3", staysBehind)
	s.sourceReplica.awaitKeys(3)
	return s
}

// asked is the node that starts and cancels a migration.
func (s *shards) asked() *member {
	if s.pulls {
		return s.target
	}
	return s.source
}

func (s *shards) migrate(first, last int) {
	s.t.Helper()
	if reply := s.asked().do("%s", s.command(s.target.id(), first, last)); strings.HasPrefix(reply, "ERR") {
		s.t.Fatal(reply)
	}
}

// hold takes a migration to just before the source's pause.
func (s *shards) hold() {
	s.t.Helper()
	s.source.ok("debug slotmigration prevent-pause 1")
	s.migrate(0, 1)
	s.source.awaitHeld()
	s.targetReplica.awaitStored(2)
}

// holdInPause takes a migration to just before the target's claim. The pause lasts until the source's clock skips longPause.
func (s *shards) holdInPause() {
	s.t.Helper()
	s.source.ok("config set %s %d", s.pauseTimeout, longPause.Milliseconds()/2) // Valkey doubles it.
	s.target.ok("debug slotmigration prevent-failover 1")
	s.migrate(0, 1)
	s.target.awaitHeld()
	s.targetReplica.awaitStored(2)
}

const longPause = 20 * time.Minute

func (s *shards) release() { s.source.ok("debug slotmigration prevent-pause 0") }

func (m *member) awaitHeld() {
	m.t.Helper()
	testkit.Until(m.t, "the migration to be held", func() bool {
		return slices.ContainsFunc(m.Snapshot().Migrations, func(x node.Migration) bool { return x.Held })
	})
}

func (m *member) awaitKeys(count int) {
	m.t.Helper()
	testkit.Until(m.t, fmt.Sprintf("%d to show %d keys", m.port, count), func() bool { return m.Snapshot().Keys == count })
}

// awaitStored waits for a count of the keys in slots 0 and 1, which may be hidden.
func (m *member) awaitStored(count int) {
	m.t.Helper()
	testkit.Until(m.t, fmt.Sprintf("%d to store %d keys", m.port, count), func() bool {
		digests := strings.Fields(strings.Trim(m.do("debug digest-value %sa %sb", inSlot0, inSlot1), "[]"))
		return len(slices.DeleteFunc(digests, func(digest string) bool { return strings.Trim(digest, "0") == "" })) == count
	})
}

// migrationEvents returns each as kind/rule.
func (m *member) migrationEvents() (told []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, e := range m.events {
		if kind, is := strings.CutPrefix(string(e.Kind), "migration-"); is {
			told = append(told, kind+"/"+string(e.Rule))
		}
	}
	return told
}

func (m *member) awaitFailure(rules ...event.Rule) {
	m.t.Helper()
	testkit.Eventually(m.t, func() error {
		told := m.migrationEvents()
		if slices.ContainsFunc(rules, func(rule event.Rule) bool { return slices.Contains(told, "failed/"+string(rule)) }) {
			return nil
		}
		return fmt.Errorf("%d has told of %v, and of no failure by %v", m.port, told, rules)
	})
}

func (m *member) awaitMovedTo(port int) {
	m.t.Helper()
	m.await(fmt.Sprintf("MOVED 0 127.0.0.1:%d", port), "get %sa", inSlot0)
}

func TestMigrationUnderLoadKeepsEveryWrite(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		const filler = 1200 // more than one turn's worth
		for i := range filler {
			s.source.ok("set %s%d x", inSlot1, i)
		}
		s.migrate(0, 1)
		count := 0
		for reply := ""; !strings.HasPrefix(reply, "MOVED"); count++ {
			if reply = s.source.do("rpush %slog %d", inSlot0, count); reply != strconv.Itoa(count+1) && !strings.HasPrefix(reply, "MOVED") {
				s.t.Fatalf("write %d got %s", count, reply)
			}
			s.source.do("del %s%d", inSlot1, filler-1-count%2)
		}
		s.target.want(strconv.Itoa(count-1), "llen %slog", inSlot0)
		s.target.want("4000000000000", "pexpiretime %sb", inSlot1)
		s.target.want("x", "get %s0", inSlot1)
		s.targetReplica.await(s.target.do("debug digest"), "debug digest")
		s.source.want("1", "dbsize")
		s.sourceReplica.awaitKeys(1)
		s.targetReplica.awaitKeys(s.target.Snapshot().Keys)

		for m, want := range map[*member]string{
			s.source: "started/exported synced/exported paused/ done/exported",
			s.target: "started/imported synced/imported done/imported",
		} {
			if got := strings.Join(m.migrationEvents(), " "); got != want || m.Snapshot().Migrations != nil {
				s.t.Errorf("%d has told of %s, and runs %v", m.port, got, m.Snapshot().Migrations)
			}
			m.wantLosses()
		}
	})
}

func TestMigrationHidesItsKeysUntilTheHandover(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.hold()
		s.source.want("2", "incr %sa", inSlot0)
		late := start(s.t, "as", s.as)
		s.target.ok("cluster meet 127.0.0.1 %d", late.port)
		late.await("OK", "cluster replicate %s", s.target.id())
		late.awaitStored(2)
		for _, m := range []*member{s.target, s.targetReplica, late} {
			m.want("0", "dbsize")
			m.want("[]", "keys *")
			m.want("[0 []]", "scan 0")
			m.want("nil", "randomkey")
			if got := m.Snapshot(); got.Keys != 0 || got.StrayKeys != 0 {
				s.t.Errorf("%d has %d keys and %d strays", m.port, got.Keys, got.StrayKeys)
			}
		}
		s.target.awaitMovedTo(s.source.port)
		want := fmt.Sprintf("false %s [0-1] streaming 2", s.source.id())
		if x := s.target.Snapshot().Migrations[0]; fmt.Sprint(x.Outgoing, " ", x.PeerID, " ", x.Slots, " ", x.Stage, " ", x.Keys) != want {
			s.t.Errorf("got %+v, want %s", x, want)
		}
		if s.pulls && !strings.Contains(s.target.do("cluster info"), "cluster_slot_migration_active_tasks:1") {
			s.t.Error("CLUSTER INFO counts no task")
		}
		if reply := s.source.do("cluster setslot 0 migrating %s", s.target.id()); !strings.HasPrefix(reply, "ERR Slot") {
			s.t.Errorf("SETSLOT got %s", reply)
		}

		s.release()
		s.source.awaitMovedTo(s.target.port)
		s.target.want("2", "get %sa", inSlot0)
		late.awaitKeys(2)
	})
}

func TestMigrationThatIsCancelledLeavesNothingOnTheTarget(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.hold()
		s.asked().do("%s", s.cancel)
		s.asked().awaitFailure(event.ByCommand)
		s.target.awaitStored(0)
		s.targetReplica.awaitStored(0)
		s.source.want("2", "incr %sa", inSlot0)
		testkit.Until(s.t, "both ends to give up", func() bool {
			return s.source.Snapshot().Migrations == nil && s.target.Snapshot().Migrations == nil
		})
	})
}

func TestMigrationWhoseSourceCrashes(t *testing.T) {
	t.Parallel()
	for when, hold := range map[string]func(*shards){"before the pause": (*shards).hold, "in the pause": (*shards).holdInPause} {
		t.Run(when, func(t *testing.T) {
			inEachDialect(t, func(s *shards) {
				hold(s)
				s.source.Kill()
				s.target.awaitFailure(event.LinkLost)
				s.target.ok("debug slotmigration prevent-failover 0")
				s.targetReplica.awaitStored(0)
				s.target.awaitMovedTo(s.source.port)
				s.sourceReplica.ok("cluster failover takeover")
				if s.source = s.sourceReplica; !s.pulls {
					s.target.awaitMovedTo(s.source.port)
					s.migrate(0, 1)
				}
				s.source.awaitMovedTo(s.target.port)
				s.target.want("1", "get %sa", inSlot0)
				s.targetReplica.awaitKeys(2)
			})
		})
	}
}

func TestMigrationWhoseSourceFailsOver(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.hold()
		s.sourceReplica.ok("cluster failover")
		s.source.awaitFailure(event.OwnerChanged, event.LinkLost)
		owner := s.sourceReplica
		if s.pulls {
			owner = s.target
		}
		owner.await("1", "exists %sa", inSlot0)
		s.source.awaitMovedTo(owner.port)
		s.source.wantLosses()
	})
}

func TestMigrationWhoseTargetFailsOver(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.hold()
		s.targetReplica.ok("cluster failover")
		s.source.awaitFailure(event.LinkLost)
		for _, m := range []*member{s.target, s.targetReplica} {
			m.awaitFailure(event.FailedOver)
			m.awaitStored(0)
		}
		s.source.want("2", "incr %sa", inSlot0)

		s.target, s.targetReplica = s.targetReplica, s.target
		s.release()
		s.migrate(0, 1)
		s.targetReplica.awaitKeys(2)
	})
}

func TestMigrationWhoseTargetCrashes(t *testing.T) {
	for _, appendOnly := range []string{"yes", "no"} {
		t.Run("appendonly "+appendOnly, func(t *testing.T) {
			inEachDialect(t, func(s *shards) {
				s.hold()
				s.target.ok("save")
				s.target.Kill()
				s.source.awaitFailure(event.LinkLost)
				s.source.want("2", "incr %sa", inSlot0)

				back := startOn(s.t, s.target.disk, "as", s.as, "appendonly", appendOnly)
				back.awaitFailure(event.Restarted)
				back.awaitStored(0)
				if got := back.Snapshot(); got.Importing != nil || got.StrayKeys != 0 {
					s.t.Errorf("it imports %v, and has %d strays", got.Importing, got.StrayKeys)
				}
			}, "appendonly", appendOnly)
		})
	}
}

// The source cannot know that no claim is on its way, so it sees its pause out.
func TestMigrationWhoseTargetCrashesInThePause(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.holdInPause()
		writer := dial(s.t, s.source.port)
		writer.send("incr", inSlot0+"a")
		s.source.await("blocked_clients:1", "info clients")
		s.target.ok("save")
		s.target.Kill()
		s.targetReplica.ok("cluster failover takeover")
		s.targetReplica.awaitStored(0)
		back := startOn(s.t, s.target.disk, "as", s.as)
		back.awaitStored(0)
		s.source.want("1", "get %sa", inSlot0)

		s.source.clock.skip(longPause)
		writer.want("2")
		s.source.awaitFailure(event.PauseExpired)
		s.targetReplica.awaitMovedTo(s.source.port)
		s.sourceReplica.await(s.source.do("debug digest"), "debug digest")
		s.source.wantLosses()
	}, "cluster-node-timeout", "3600000", "repl-timeout", "3600")
}

func TestMigrationCarriesHugeValuesThatChange(t *testing.T) {
	t.Parallel()
	s := formShards(t, valkeyDialect, "cluster-databases", "4")
	element := strings.Repeat("x", 100<<10)
	for _, database := range []int{1, 3} {
		s.source.ok("select %d", database)
		s.source.ok("set %ssmall %d", inSlot1, database)
		for i := range 3 {
			s.source.do("hset %shash %d %s", inSlot0, i, element)
			s.source.do("rpush %slist %s", inSlot0, element)
		}
		s.source.want("1", "pexpireat %slist 4000000000000", inSlot0)
	}
	s.source.want("1", "move %ssmall 2", inSlot1)
	s.source.ok("config set rdb-key-save-delay 1000")
	s.source.ok("debug slotmigration prevent-pause 1")
	s.migrate(0, 8191)
	for i := 0; !slices.Contains(s.source.migrationEvents(), "synced/exported"); i++ {
		s.source.do("hincrby %shash count 1", inSlot0)
		s.source.do("rpush %slist %d", inSlot0, i)
	}
	want := s.source.do("debug digest")
	s.release()
	s.source.ok("select 0")
	s.source.awaitMovedTo(s.target.port)
	s.target.want(want, "debug digest")
	s.target.ok("select 1")
	s.target.want("4000000000000", "pexpiretime %slist", inSlot0)
}

func TestMigrationHoldsWritesForTheHandover(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.holdInPause()
		s.source.want("1", "get %sa", inSlot0)
		moving, staying := dial(s.t, s.source.port), dial(s.t, s.source.port)
		moving.send("incr", inSlot0+"a")
		staying.send("incr", staysBehind)
		s.source.await("blocked_clients:2", "info clients")

		s.target.ok("debug slotmigration prevent-failover 0")
		moving.want(fmt.Sprintf("-MOVED 0 127.0.0.1:%d", s.target.port))
		staying.want("4")
		s.target.want("1", "get %sa", inSlot0)
	})
}

func TestMigrationGivesUpWhenItsPauseEnds(t *testing.T) {
	t.Parallel()
	s := formShards(t, redisDialect, redisDialect.pauseTimeout, "20") // Valkey waits for 2 s at least.
	s.target.ok("debug slotmigration prevent-failover 1")
	s.migrate(0, 1)
	s.source.awaitFailure(event.PauseExpired)
	s.target.awaitFailure(event.LinkLost)
	s.target.want("1", "%s", s.cancel)
	s.source.want("2", "incr %sa", inSlot0)
	s.target.awaitStored(0)
}

func TestMigrationOfTheLastSlotsLosesNothing(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.migrate(0, 8191)
		for _, m := range []*member{s.source, s.sourceReplica} {
			testkit.Until(s.t, "the empty shard to follow the target", func() bool {
				got := m.Snapshot()
				return got.PrimaryID == s.target.id() && got.LinkUp && got.Keys == 3
			})
			m.wantLosses()
		}
	})
}

func TestMigrationFailsWhenTheTargetIsFull(t *testing.T) {
	inEachDialect(t, func(s *shards) {
		s.hold()
		s.target.ok("config set maxmemory-policy allkeys-random maxmemory 1")
		s.source.want("2", "incr %sa", inSlot0)
		s.target.awaitFailure(event.OutOfMemory)
		s.target.await("evicted_keys:0", "info stats")
		s.source.want("2", "get %sa", inSlot0)
	})
}

func TestMigrationCarriesEveryDatabase(t *testing.T) {
	t.Parallel()
	s := formShards(t, valkeyDialect, "cluster-databases", "4")
	s.source.ok("select 3")
	s.source.ok("set %searly 3", inSlot0)
	s.hold()
	s.source.want("1", "copy %searly %[1]scopy db 2", inSlot0)
	s.source.ok("cluster flushslot 1")
	s.source.ok("select 0")
	s.source.ok("set %slate 0", inSlot0)
	s.release()
	s.source.awaitMovedTo(s.target.port)
	for database, want := range []string{"[1 0 nil nil]", "[nil nil nil nil]", "[nil nil nil 3]", "[nil nil 3 nil]"} {
		s.target.ok("select %d", database)
		s.target.want(want, "mget %sa %[1]slate %[1]searly %[1]scopy", inSlot0)
	}
	s.targetReplica.awaitKeys(4)
	s.source.awaitKeys(1)
}

func TestMigrationsInOppositeDirectionsBothFinish(t *testing.T) {
	t.Parallel()
	s := formShards(t, valkeyDialect)
	s.target.ok("set {6ZJ} back") // slot 16383
	s.hold()
	s.target.ok("debug slotmigration prevent-pause 1")
	s.target.ok("%s", s.command(s.source.id(), 16383, 16383))
	s.target.awaitHeld()
	s.release()
	s.target.ok("debug slotmigration prevent-pause 0")
	s.target.await("1", "exists %sa", inSlot0)
	s.source.await("back", "get {6ZJ}")
	s.source.wantLosses()
	s.target.wantLosses()
}

func TestMigrationStartsAsValkeyCLIAsksForIt(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 0, "as", valkeyDialect.as)
	c[0].ok("CLUSTER MIGRATESLOTS SLOTSRANGE\x00 0 0 NODE %s", c[1].id())
	c[0].awaitMovedTo(c[1].port)
}

func TestMigrationToAVersionWithoutItSaysWhy(t *testing.T) {
	t.Parallel()
	source, target := form(t, 1, 0, "as", valkeyDialect.as)[0], start(t)
	source.ok("cluster meet 127.0.0.1 %d", target.port)
	source.await("OK", "%s", valkeyDialect.command(target.id(), 0, 1))
	source.await("failed message Received error during handshake to target: -ERR unknown subcommand", "cluster getslotmigrations")
	source.awaitFailure(event.Refused)
}
