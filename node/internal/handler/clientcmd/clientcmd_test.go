package clientcmd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func start(t *testing.T) *enginetest.Server {
	return enginetest.New(t, clientcmd.Register, configcmd.Register, listcmd.Register)
}

func TestHelloAndReset(t *testing.T) {
	start(t).Run(`
		HELLO 4                => -NOPROTO unsupported protocol version
		HELLO 3 SETNAME "a b"  => -ERR Client names cannot contain spaces, newlines or special characters.
		HELLO 3 SETNAME me     => {"server" "valkey" "version" "8.0.1" "proto" 3 "id" 1 "mode" "standalone" "role" "master" "modules" []}
		CLIENT GETNAME         => "me"
		RESET                  => RESET
		CLIENT GETNAME         => nil
		HELLO                  => ["server" "valkey" "version" "8.0.1" "proto" 2 "id" 1 "mode" "standalone" "role" "master" "modules" []]`)
}

func TestReplyModes(t *testing.T) {
	start(t).Run(`
		CLIENT REPLY SKIP  =>
		ECHO skipped       =>
		ECHO heard         => "heard"
		CLIENT REPLY OFF   =>
		nonsense           =>
		CLIENT REPLY ON    => OK`)
}

func TestListKillAndUnblock(t *testing.T) {
	s := start(t)
	other := s.Connect()
	other.Run("CLIENT SETINFO lib-name go\nBLPOP l 0 =>")
	line := s.Do("CLIENT LIST ID 2")
	for _, field := range []string{"id=2 ", " flags=b ", " cmd=blpop ", " lib-name=go "} {
		if !strings.Contains(line, field) {
			t.Errorf("no %q in %s", field, line)
		}
	}
	s.Run(`
		CLIENT UNBLOCK 2 ERROR   => 1
		CLIENT UNBLOCK 2         => 0
		CLIENT KILL 10.0.0.1:1   => -ERR No such client
		CLIENT KILL TYPE pubsub  => 0
		CLIENT KILL TYPE normal  => 1`)
	other.Run(`=> -UNBLOCKED client unblocked via CLIENT UNBLOCK`)
	if !other.Closed() || s.Closed() {
		t.Errorf("closed: other %v, self %v", other.Closed(), s.Closed())
	}
}

func TestIdleClientsAreClosedButNotBlockedOnes(t *testing.T) {
	s := start(t)
	blocked := s.Connect()
	blocked.Run(`BLPOP l 0 =>`)
	s.Run(`CONFIG SET timeout 5`)
	s.Clock.Advance(5 * time.Second)
	early := s.Closed()
	s.Clock.Advance(time.Second)
	if early || !s.Closed() || blocked.Closed() {
		t.Errorf("closed: early %v, idle %v, blocked %v", early, s.Closed(), blocked.Closed())
	}
}

func TestARepeatedIDCannotFillMemory(t *testing.T) {
	s := start(t)
	if got := strings.Count(s.Do("CLIENT LIST ID 1 1 9"), "id=1 "); got != 2 {
		t.Errorf("the client is listed %d times, want 2", got)
	}
	s.Send("CLIENT", "SETNAME", strings.Repeat("x", 1<<20))
	s.Run("CLIENT LIST ID" + strings.Repeat(" 1", 1<<10) + " => -" + string(resp.ErrTooLarge))
}
