package migratecmd_test

import (
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

// aimedAt fills in "MIGRATE @" with a loopback port.
func aimedAt(port int, script string) string {
	return strings.ReplaceAll(script, "@", "127.0.0.1 "+strconv.Itoa(port))
}

// fakeTarget says the same thing on each connection, and then holds it open or hangs up.
func fakeTarget(t *testing.T, says string, hangsUp bool) (port int) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			_, _ = io.WriteString(conn, says)
			if hangsUp {
				_ = conn.(*net.TCPConn).CloseWrite()
			}
			_, _ = io.Copy(io.Discard, conn)
			_ = conn.Close()
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port
}

func TestMigrateToARealServer(t *testing.T) {
	s, target := newServer(t), realserver.Start(t)
	target.Must("SET", "taken", "theirs")
	s.Run(`
		MSET a 1 b 2 c 3 taken ours
		PEXPIREAT a 1000000900000`)
	s.WantEffects("MSET a 1 b 2 c 3 taken ours", "PEXPIREAT a 1000000900000")
	s.Run(aimedAt(target.Port, `
		MIGRATE @ none 0 60000                  => NOKEY
		MIGRATE @ a 0 60000 KEYS b              => -ERR When using MIGRATE KEYS option, the key argument must be set to the empty string
		MIGRATE @ a 0 60000 AUTH2 user          => -ERR syntax error
		MIGRATE @ c 1 60000 COPY                => OK
		MIGRATE @ "" 0 60000 KEYS a taken none b => -ERR Target instance replied with error: BUSYKEY Target key name already exists.
		MGET a b c taken                        => [nil nil "3" "ours"]
		MIGRATE @ taken 0 60000 REPLACE         => OK`))
	s.WantEffects("DEL a b", "DEL taken")
	if got := enginetest.Format(target.Must("MGET", "a", "b", "c", "taken")); got != `["1" "2" nil "ours"]` {
		t.Errorf("the target holds %s", got)
	}
	if ttl := target.Must("PTTL", "a").Int; ttl <= 0 || ttl > 900000 {
		t.Errorf("a has %d ms to live", ttl)
	}
}

func TestMigrateLogsIn(t *testing.T) {
	s, target := newServer(t), realserver.Start(t, "--requirepass", "secret")
	s.Run(aimedAt(target.Port, `
		MSET a 1 b 2
		MIGRATE @ a 0 60000 AUTH wrong => -ERR Target instance replied with error: WRONGPASS invalid username-password pair or user is disabled.
		MIGRATE @ a 0 60000 AUTH secret          => OK
		MIGRATE @ b 0 60000 AUTH2 default secret => OK
		EXISTS a b => 0`))
}

func TestTheConnectionIsKeptUntilItIsIdleOrBroken(t *testing.T) {
	s, target := newServer(t), realserver.Start(t)
	migrateOver := func(connections int) {
		t.Helper()
		s.Run(aimedAt(target.Port, "SET k v\nMIGRATE @ k 0 60000 REPLACE => OK"))
		want := fmt.Sprintf("total_connections_received:%d\r", 1+connections)
		if stats := target.Must("INFO", "stats").Text; !strings.Contains(stats, want) {
			t.Fatalf("want %s in\n%s", want, stats)
		}
	}
	migrateOver(1)
	s.Clock.Advance(9 * time.Second)
	migrateOver(1)
	s.Clock.Advance(9 * time.Second)
	migrateOver(1)
	s.Clock.Advance(10 * time.Second)
	migrateOver(2)
	target.Must("CLIENT", "KILL", "TYPE", "normal")
	migrateOver(3)
}

func TestOnlyAcknowledgedKeysAreDeleted(t *testing.T) {
	const failed = " => -IOERR error or timeout reading to target instance"
	s := newServer(t)
	s.Run(`MSET a 1 b 2`)
	// The time may run out at any step.
	if reply := s.Do(aimedAt(fakeTarget(t, "", false), `MIGRATE @ a 0 20`)); !strings.HasPrefix(reply, "-IOERR error or timeout") {
		t.Errorf("a silent target gave %s", reply)
	}
	s.Run(aimedAt(fakeTarget(t, "220 mail\r\n250 ok\r\n", false), `MIGRATE @ a 0 60000`+failed))
	s.Run(aimedAt(fakeTarget(t, "+OK\r\n+OK\r\n", true), `MIGRATE @ "" 0 60000 KEYS a b`+failed))
	s.Run(`
		MIGRATE 127.0.0.1 65536 b 0 60000 => -IOERR error or timeout connecting to the client
		MGET a b => [nil "2"]`)
	s.WantEffects("MSET a 1 b 2", "DEL a")
}

func BenchmarkMigrateHundredKeys(b *testing.B) {
	s, target := newServer(b), realserver.Start(b)
	command := strings.Fields(aimedAt(target.Port, "MIGRATE @ - 0 60000 COPY REPLACE KEYS"))
	command[3] = ""
	for i := range 100 {
		command = append(command, "key"+strconv.Itoa(i))
		s.Send("SET", command[len(command)-1], "value")
	}
	for b.Loop() {
		if reply := s.Send(command...); reply != "OK" {
			b.Fatal(reply)
		}
	}
}
