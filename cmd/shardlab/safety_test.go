package main

import (
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// A web page can make a browser send such a request to loopback.
func TestANodeHangsUpOnHTTP(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "1", "--replicas", "0")
	addr := l.node("1").Addr
	for _, method := range []string{"POST", "PUT", "GET"} {
		conn, err := net.Dial("tcp", addr)
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		_, err = io.WriteString(conn, method+" / HTTP/1.1\r\nHost: "+addr+"\r\nContent-Length: 9\r\n\r\nSET k v\r\n")
		if err := errors.Join(err, conn.SetReadDeadline(time.Now().Add(patience))); err != nil {
			t.Fatal(err)
		}
		if _, err := io.ReadAll(conn); errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("%s: the connection stays open", method)
		}
		if keys := l.node("1").Keys; keys != 0 {
			t.Fatalf("%s: the body was run", method)
		}
	}
}

func TestDebiansStockConfigLoads(t *testing.T) {
	t.Parallel()
	stock, err := os.ReadFile("/etc/redis/redis.conf")
	if errors.Is(err, os.ErrPermission) {
		t.Skip("only root and the redis group may read Debian's redis.conf")
	}
	testkit.Need(t, "Debian's redis-server", err)
	l := newLab(t)
	up := l.command("up", "-d", "--port", "0", "--config", l.writeFile("redis.conf", string(stock)))
	wantOutput(t, up, `(?s)sets these for itself.*: bind, daemonize, pidfile, logfile, dir\n.*Ready: 3 primaries and 3 replicas`)
	got := strings.Fields(l.run("call", "--node", "1", "config", "get", "appendonly", "dir"))
	if len(got) != 4 || got[1] != "no" || got[3] != l.status().Dir {
		t.Errorf("CONFIG GET gives %q, want the file's appendonly and the sandbox's dir", got)
	}
}
