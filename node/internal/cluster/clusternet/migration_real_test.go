package clusternet_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

func withRealServer(t *testing.T, test func(*testing.T, dialect, realserver.Program)) {
	t.Helper()
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		for _, d := range []dialect{valkeyDialect, redisDialect} {
			if d.as == program.As.String() {
				test(t, d, program)
			}
		}
	})
}

func joinReal(t *testing.T, program realserver.Program, m *member, settings ...string) *realserver.Server {
	t.Helper()
	s := program.StartIn(t, t.TempDir(), append([]string{"--cluster-enabled", "yes", "--repl-diskless-sync-delay", "0"}, settings...)...)
	s.Must("cluster", "meet", "127.0.0.1", strconv.Itoa(m.port))
	awaitReal(t, s, "cluster_state:ok", "cluster", "info")
	return s
}

// Each primary has a replica of the other make, so the replication stream is checked both ways too.
func TestMigrationToARealServerAndBack(t *testing.T) {
	withRealServer(t, func(t *testing.T, d dialect, program realserver.Program) {
		settings := []string{"as", d.as, "cluster-allow-replica-migration", "no"}
		ours, ourReplica := form(t, 1, 0, settings...)[0], start(t, settings...)
		theirs := joinReal(t, program, ours, "--cluster-allow-replica-migration", "no")
		theirReplica := joinReal(t, program, ours, "--cluster-allow-replica-migration", "no")
		theirID := theirs.Must("cluster", "myid").Text
		ours.ok("cluster meet 127.0.0.1 %d", ourReplica.port)
		ourReplica.await("OK", "cluster replicate %s", theirID)
		awaitReal(t, theirReplica, "OK", "cluster", "replicate", ours.id())
		awaitReal(t, theirReplica, "master_link_status:up", "info", "replication")
		ourReplica.await("master_link_status:up", "info replication")
		ours.await(theirID, "cluster nodes")

		for _, write := range []string{
			"set Ta 1", "set Tttl 1 pxat 4000000000000", "rpush Tlist a b", "sadd Tset a b", "zadd Tzset 1.5 a", "hset Thash f v g w",
			"hpexpireat Thash 4000000000000 fields 1 f", "xadd Tstream 1-1 f v", "xgroup create Tstream group 0",
		} {
			if reply := ours.do("%s", strings.Replace(write, "T", inSlot0, 1)); strings.HasPrefix(reply, "ERR") {
				t.Fatalf("%s: %s", write, reply)
			}
		}
		const keys = "7"
		onTheirs := func(line string) string { return enginetest.Format(theirs.Do(strings.Fields(line)...)) }
		onOurs := func(line string) string { return ours.do("%s", line) }
		migrate := func(onSource, onTarget func(string) string, targetID string) {
			if d.pulls {
				onSource = onTarget
			}
			if reply := onSource(d.command(targetID, 0, 1)); strings.Contains(reply, "ERR") {
				t.Fatal(reply)
			}
		}

		ours.ok("debug slotmigration prevent-pause 1")
		migrate(onOurs, onTheirs, theirID)
		ours.awaitHeld()
		ours.want("2", "incr %sa", inSlot0)
		ourReplica.awaitStored(1)
		ourReplica.want("0", "dbsize")
		ours.ok("debug slotmigration prevent-pause 0")
		ours.awaitMovedTo(theirs.Port)
		awaitReal(t, theirs, keys, "dbsize")
		ourReplica.await(keys, "dbsize")
		awaitReal(t, theirReplica, "0", "dbsize")

		migrate(onTheirs, onOurs, ours.id())
		count := 2
		for theirs.Do("incr", inSlot0+"a").Err() == nil {
			if count++; strings.Contains(fmt.Sprint(ours.migrationEvents()), "failed") || count == 1e6 {
				t.Fatalf("no handover after %d writes: %v", count, ours.migrationEvents())
			}
		}
		ours.want(strconv.Itoa(count), "get %sa", inSlot0)
		ours.want("4000000000000", "pexpiretime %sttl", inSlot0)
		ours.want("[4000000000000 -1]", "hpexpiretime %shash fields 2 f g", inSlot0)
		ours.want("[a b]", "lrange %slist 0 -1", inSlot0)
		ours.want("[a 1.5]", "zrange %szset 0 -1 withscores", inSlot0)
		ours.want(fmt.Sprintf("[[%sstream [[1-1 [f v]]]]]", inSlot0), "xreadgroup group group me streams %sstream >", inSlot0)
		awaitReal(t, theirReplica, keys, "dbsize")
		awaitReal(t, theirs, "0", "dbsize")
		ourReplica.awaitStored(0)
		ours.wantLosses()
	})
}

func TestMigrationIsRefusedAsByARealServer(t *testing.T) {
	withRealServer(t, func(t *testing.T, d dialect, program realserver.Program) {
		theirs, m := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes"), start(t, "as", d.as)
		ours, theirID := dial(t, m.port), theirs.Must("cluster", "myid").Text
		for line := range strings.Lines(`cluster addslotsrange 0 16382
			cluster migrateslots slotsrange 0
			cluster migrateslots slots 0 1
			cluster migrateslots slotsrange x 1
			cluster migrateslots slotsrange 0 16384
			cluster migrateslots slotsrange 2 1
			cluster migrateslots slotsrange 0 5 3 6
			cluster migrateslots slotsrange 16383 16383
			cluster migrateslots slotsrange 0 1 node
			cluster migrateslots slotsrange 0 1 node x
			cluster migrateslots slotsrange 0 1 node ME
			cluster cancelslotmigrations
			cluster getslotmigrations
			cluster migration import 0 1 2
			cluster migration import 0 x
			cluster migration import 2 1
			cluster migration import 0 5 3 6
			cluster migration import 16383 16383
			cluster migration import 0 1
			cluster migration status all
			cluster migration status id
			cluster migration status some
			cluster migration cancel all x
			cluster migration cancel id x
			cluster migration start now
			acl whoami
			cluster syncslots ack`) {
			command := func(id string) []string { return strings.Fields(strings.ReplaceAll(line, "ME", id)) }
			got, want := enginetest.Format(ours.do(command(m.id())...)), enginetest.Format(theirs.Do(command(theirID)...))
			if got != want {
				t.Errorf("%s:\n got %s\nwant %s", strings.TrimSpace(line), got, want)
			}
		}
	})
}
