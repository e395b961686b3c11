package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestEachClientWorksInItsOwnDatabase(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	other, monitor := n.Dial(), n.Dial()
	monitor.Run("monitor")
	n.Run("select 2 \n set key two")
	if lines := monitor.Read() + monitor.Read(); strings.Count(lines, " [2 ") != 2 {
		t.Errorf("MONITOR shows %s", lines)
	}
	other.Run(`
		get key => nil
		debug populate 3
		eval "redis.call('select', 2) return redis.call('get', 'key')" 0 => "two"
		dbsize => 3
		eval "return redis.call('dbsize')" 0 => 3`)
	n.WantInfo("db0:keys=3,expires=0,avg_ttl=0", "db2:keys=1,expires=0,avg_ttl=0")
	if info := n.Do("client info"); !strings.Contains(info, " db=2 ") {
		t.Errorf("CLIENT INFO gives %s", info)
	}
	n.Run(`
		debug reload
		keys * => ["key"]
		flushdb
		reset
		dbsize => 3`)
}

func TestTheDigestTellsDatabasesApart(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("set key value")
	before := n.Digest()
	if n.Run("move key 1 \n select 1"); n.Digest() == before {
		t.Error("a key that has moved leaves the digest as it was")
	}
}

func TestBlockedClientsAndWatchersStayWithTheirNumber(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	waiter, watcher := n.Dial(), n.Dial()
	waiter.Run("select 1")
	waiter.Send("blpop queue 0")
	n.AwaitInfo("blocked_clients:1")
	watcher.Run("select 1 \n watch queue \n select 0")
	n.Run("rpush queue job \n flushdb \n rpush queue job \n llen queue => 1")
	watcher.Run("multi \n exec => [] \n select 1 \n watch queue \n select 0")
	n.Run("swapdb 0 1")
	waiter.Run(`=> ["queue" "job"]`)
	watcher.Run("multi \n exec => nil")
}

func TestSwappingAnExpiredKeyForNoneIsNoChangeToAWatcher(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("debug set-active-expire 0 \n set key old px 1")
	n.Clock.Advance(time.Second)
	n.Run("watch key \n swapdb 0 1 \n swapdb 0 1 \n multi \n exec => []")
}

func TestKeysAndFieldsExpireUnaskedInEveryDatabase(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-7.4", "notify-keyspace-events EA")
	n.Run("set late v px 900 \n select 3 \n set key v px 100 \n hset hash field v \n hpexpire hash 200 fields 1 field \n move hash 4")
	listener := n.Dial()
	listener.Run("psubscribe *expired")
	for _, want := range []string{`"__keyevent@3__:expired" "key"`, `"__keyevent@4__:hexpired" "hash"`} {
		n.Clock.Advance(110 * time.Millisecond)
		listener.Run(`=> ["pmessage" "*expired" ` + want + "]")
	}
	n.Run("select 0 \n exists late => 1")
}

func TestEvictionReachesEveryDatabase(t *testing.T) {
	t.Parallel()
	for _, policy := range []string{"allkeys-lru", "allkeys-random", "volatile-lfu", "volatile-ttl"} {
		n := nodetest.Start(t, "maxmemory-policy "+policy)
		n.Run("set a v ex 100 \n select 1 \n set b v ex 100 \n select 2 \n set c v ex 100 \n select 3 \n config set maxmemory 1 \n ping")
		n.WantInfo("evicted_keys:3", "used_memory_dataset:0")
	}
}

func TestMigrateNamesTheTargetsDatabase(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	target := n.StartPeer()
	n.Run("select 1 \n set key value \n migrate 127.0.0.1 " + target.Info("tcp_port") + " key 2 5000 => OK \n dbsize => 0")
	target.Run("dbsize => 0 \n select 2 \n get key => \"value\"")
}

func TestACLsKeepAUserToItsDatabases(t *testing.T) {
	t.Parallel()
	nodetest.Start(t).Refuses("acl setuser app db=1", "Syntax error")
	n := nodetest.Start(t, "as valkey-9.1", "databases 4")
	n.Refuses("acl setuser app db=1,", "Syntax error")
	n.Refuses("acl setuser app db=-1", "out of range")
	n.Run("acl setuser app on nopass ~* +@all db=0 db=2,1,2 (~* +select +get db=3) (resetdbs)")
	if list := n.Do("acl list"); !strings.Contains(list, "db=1,2 +@all (~* resetchannels db=3 -@all +select +get) (resetchannels resetdbs -@all)") {
		t.Errorf("ACL LIST gives %s", list)
	}
	const denied = "-NOPERM No permissions to access database"
	n.Dial().Run(`
		auth app any
		ping       => PONG
		get key    => ` + denied + `
		select 9   => -ERR DB index is out of range
		select 0   => ` + denied + `
		multi
		select 1
		set key v  => QUEUED
		exec       => [OK OK]
		move key 0 => ` + denied + `
		flushall   => ` + denied + `
		swapdb 1 2
		select 3
		get key    => nil
		del key    => -NOPERM User app has no permissions to run the 'del' command`)
	n.WantInfo("acl_access_denied_db:4")
	n.Run(`
		acl dryrun app swapdb 1 0 => "User app has no permissions to access database 0"
		acl setuser app db=0,1,2,3
		acl dryrun app flushall => OK`)
}
