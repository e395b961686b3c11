package node_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// These payloads are the real Valkey 9.1's: {a: 1, b: 2}, and the same where a expires.
const (
	valkeyHash         = `"\x04\x02\x01a\xc0\x01\x01b\xc0\x02P\x00\xd8>\xf3\au\xf5:\xa8"`
	valkeyExpiringHash = `"\x16\x02\x01a\xc0\x01\x00@\x94R\xa3\x03\x00\x00\x01b\xc0\x02\xff\xff\xff\xff\xff\xff\xff\xffP\x00\xd7\xc8\xef\xadKc+\xce"`
)

func TestAPayloadOfAnotherVersionIsRefusedAndNamed(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	for _, payload := range []string{valkeyHash, valkeyExpiringHash, strings.Replace(valkeyHash, "a", "spoilt", 1)} {
		n.Refuses("restore h 0 "+payload, "ERR DUMP payload version or checksum are wrong")
	}
	if got, want := fmt.Sprint(n.Snapshot().Lacking), "[{RESTORE of RDB 80 2 [valkey-9.1] use --as valkey-9.1}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if told := n.Events(event.CommandLacking); len(told) != 1 {
		t.Errorf("the events are %v", told)
	}
}

func TestValkeySendsAnOlderReplicaAnOlderFormat(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "as valkey-9.1")
	primary.Run(nodetest.Sample)
	for _, as := range []string{"as valkey-8.0", "as redis-7.2", "as redis-8.8"} {
		primary.StartReplica(as).WantDigest(primary.Digest())
	}

	primary.Run("restore h 0 " + valkeyExpiringHash)
	primary.StartReplica("as valkey-9.1").WantDigest(primary.Digest())
	older := primary.StartPeer(fmt.Sprint("replicaof 127.0.0.1 ", primary.Port))
	const why = `key "h" has fields that expire, which RDB version 11 cannot hold: use --as valkey-9.1`
	testkit.Until(t, "both to say why", func() bool { return strings.Contains(older.Log(), why) && strings.Contains(primary.Log(), why) })
	older.Run("dbsize => 0")
}

func TestAnAOFThatRestoresAnotherVersionsPayloadNamesIt(t *testing.T) {
	t.Parallel()
	args, _ := resp.SplitArgs("restore h 0 " + valkeyHash)
	disk := nodetest.DiskWith(nodetest.Files{"appendonly.aof": string(resp.AppendRequest(nil, args...))})
	const want = `key "h" has version 80, which valkey-8.0 cannot read: use --as valkey-9.1`
	if err := nodetest.New(t, disk, "appendonly yes").Boot(); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAReloadLeavesOutExpiredFields(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as valkey-9.1")
	n.Run(`debug set-active-expire 0
		hset mixed stays 1
		hsetex mixed px 5 fields 1 goes 1
		hsetex gone px 5 fields 2 a 1 b 2`)
	n.Clock.Advance(time.Second)
	n.Run(`hlen mixed  => 2
		debug reload
		hlen mixed     => 1
		exists gone    => 0`)
	n.WantInfo("expired_fields:3", "db0:keys=1,expires=0,avg_ttl=0,keys_with_volatile_items=0")
}
