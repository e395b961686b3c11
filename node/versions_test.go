package node_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func TestANodeAnswersAsItsVersion(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-7.0")
	n.WantInfo("redis_version:7.0.15", "redis_mode:standalone")
	n.Run(`
		config get lazyfree-lazy-expire  => ["lazyfree-lazy-expire" "no"]
		config get *auth                 => ["masterauth" ""]
		config get locale-collate        => []
		set old 1 pxat 1                 => OK
		dbsize                           => 1
		rpush list b a b                 => 3
		lrem list -9223372036854775808 b => 2
		module list                      => []
		eval "return redis.REDIS_VERSION" 0 => "7.0.15"`)
	n.Refuses("config set primaryauth x", "Unknown option")
	n.Refuses("acl setuser u +waitaof", "Unknown command")
	n.Refuses(`eval "return server.call('ping')" 0`, "nonexistent global variable 'server'")
	n.Refuses("auth nobody x", "WRONGPASS")
	for _, line := range []string{"hello", "info", "client info", "acl log"} {
		if reply := n.Do(line); strings.Contains(reply, "valkey") || strings.Contains(reply, "lib-name") || strings.Contains(reply, "entry-id") {
			t.Errorf("%s => %s", line, reply)
		}
	}
}

func TestClusterDatabasesIsGivenOnlyByItsExactName(t *testing.T) {
	t.Parallel()
	nodetest.Start(t).Run(`
		config get cluster-databases => ["cluster-databases" "1"]
		config get cluster-data*     => []`)
}

func TestACommandOfAnotherVersionIsReportedOnce(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-7.0")
	n.Refuses("client setinfo lib-name x", "ERR unknown subcommand 'setinfo'. Try CLIENT HELP.")
	n.Refuses("zrank z m withscore", "ERR wrong number of arguments for 'zrank' command")
	n.Refuses("waitaof 0 0 0", "ERR unknown command 'waitaof', with args beginning with: '0' '0' '0' ")
	n.Refuses(`eval "redis.call('waitaof')" 0`, "Unknown")
	n.Refuses("nonsense", "unknown command")
	var told []string
	for _, e := range n.Events(event.CommandLacking) {
		if told = append(told, e.Grounds.Command); !strings.Contains(e.Text, "which redis-7.0 lacks: use --as valkey-8.0") {
			t.Errorf("the event says %q", e.Text)
		}
	}
	if got := strings.Join(told, ", "); got != "CLIENT SETINFO, ZRANK WITHSCORE, WAITAOF" {
		t.Errorf("the events are about %s", got)
	}
	if lacking := n.Snapshot().Lacking; len(lacking) != 3 || lacking[1].Command != "WAITAOF" || lacking[1].Count != 2 {
		t.Errorf("the snapshot has %+v", lacking)
	}
}

func TestADirectiveOfAnotherVersionNamesIt(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"--as redis-7.0 --availability-zone a": "redis-7.0 has no directive availability-zone: use --as valkey-8.0",
		"--primaryauth a --as=Redis-7.2.4":     "redis-7.2 knows primaryauth only as masterauth",
		"--rdma-port 1":                        "valkey-9.1",
		"--as":                                 "--as needs a version",
	} {
		if _, _, err := node.ParseArgs(strings.Fields(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", line, err, want)
		}
	}
}

func TestDirectivesAreCheckedAsTheirVersionDoes(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as valkey-9.1", "dynamic-hz no")
	n.Run(`
		config get dynamic-hz                          => []
		config set io-threads 200                      => OK
		config set shutdown-on-sigterm "failover safe" => OK
		config set slowlog-max-len 5                   => OK
		config get commandlog-slow*                    => ["commandlog-slow-execution-max-len" "5"]
		config set slot-migration-max-failover-repl-bytes -1 => OK`)
	n = nodetest.Start(t)
	n.Refuses("config set io-threads 2", "immutable")
	n.Refuses("config set shutdown-on-sigterm safe", "default, save, nosave, now, force")
}

func TestAConfigIsWrittenInItsVersionsWords(t *testing.T) {
	t.Parallel()
	cfg, _, err := node.ParseArgs(strings.Fields("--as redis-7.2 --masterauth x --lazyfree-lazy-expire no --repl-backlog-size 1mb"))
	if got := string(cfg.Text()); err != nil || got != "masterauth x\n" {
		t.Errorf("it is written as %q, %v", got, err)
	}
}

func TestAnAOFOfAnotherVersionNamesIt(t *testing.T) {
	t.Parallel()
	disk := nodetest.NewDisk()
	file, _ := disk.OpenFile("appendonly.aof", os.O_WRONLY|os.O_CREATE)
	_, _ = file.Write(resp.AppendRequest(nil, "HPERSIST", "h", "FIELDS", "1", "f"))
	_ = file.Close()
	const want = "valkey-8.0 has no command HPERSIST: use --as "
	if err := nodetest.New(t, disk, "appendonly yes").Boot(); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAReplicaSaysWhenItSkipsAWrite(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	const empty = "REDIS0011\xff\x00\x00\x00\x00\x00\x00\x00\x00" // with no checksum
	stream := fmt.Appendf(nil, "+OK\r\n+OK\r\n+OK\r\n+OK\r\n+FULLRESYNC %040d 0\r\n$%d\r\n%s", 1, len(empty), empty)
	for _, line := range []string{"hpersist h fields 1 f", "hpersist h fields 1 g", "set after 1"} {
		stream = resp.AppendRequest(stream, strings.Fields(line)...)
	}
	go func() { // a primary of a later version
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			_, _ = conn.Write(stream)
			_, _ = io.Copy(io.Discard, conn)
		}
	}()
	n := nodetest.Start(t)
	n.Follow(n.Admit(listener.Addr().String()))
	n.Await("get after", `"1"`)
	if told := n.Events(event.WriteSkipped); len(told) != 1 || told[0].Grounds.Command != "HPERSIST" || !strings.Contains(told[0].Text, "use --as") {
		t.Errorf("the events are %v", told)
	}
}
