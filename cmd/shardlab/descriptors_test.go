package main

import (
	"net"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// scarce returns a shardlab command that may open only 256 files.
func (l *lab) scarce(args ...string) *exec.Cmd {
	needUnix(l.t)
	cmd := exec.Command("sh", append([]string{"-c", `ulimit -n 256 && exec "$@"`, "sh", binary(l.t)}, args...)...)
	cmd.Dir = l.dir
	return cmd
}

// crowd connects clients that stay, and counts those that are served. The rest must be refused.
func crowd(t *testing.T, addr string, clients int) (served int) {
	t.Helper()
	for range clients {
		switch reply, err := sendRaw(t, addr, "ping\r\n").ReadString('\n'); {
		case reply == "+PONG\r\n":
			served++
		case !strings.HasPrefix(reply, "-ERR max number of clients"):
			t.Fatalf("after %d clients: %q, %v", served, reply, err)
		}
	}
	return served
}

func TestClientsCannotTakeTheDescriptorsThatNodesNeed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	if out, err := l.scarce("up", "-d", "--port", "0").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	addr := l.node("1").Addr
	if served := crowd(t, addr, 170); served < 100 || served == 170 {
		t.Errorf("%d clients were served", served)
	}
	l.run("failover", "5")
	l.wantUnharmed()

	// What a node frees when it goes is kept for its return.
	l.run("kill", "4", "6")
	crowd(t, addr, 60)
	l.run("revive")
	l.run("wait")
}

func TestALoneServerFitsMaxclientsToItsDescriptors(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	port := strconv.Itoa(freePorts())
	addr := "127.0.0.1:" + port
	server := l.scarce("server", "--bind", "127.0.0.1", "--port", port)
	check(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	testkit.Eventually(t, func() error {
		conn, err := net.Dial("tcp", addr)
		if err == nil {
			t.Cleanup(func() { conn.Close() })
		}
		return err
	})
	replies := sendRaw(t, addr, "config set maxclients 1000\r\n")
	if reply, err := replies.ReadString('\n'); !strings.Contains(reply, "try with 224") {
		t.Errorf("got %q, %v", reply, err)
	}
	if served := crowd(t, addr, 260); served != 224-2 {
		t.Errorf("%d clients were served", served)
	}
}
