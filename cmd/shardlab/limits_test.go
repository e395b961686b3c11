package main

import (
	"bufio"
	"io"
	"net"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// cappedLab is a cluster whose process dies if it takes 400 MB or 60 s of CPU.
func cappedLab(t *testing.T) *lab {
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux's limit on a process's data")
	}
	l := newLab(t)
	up := exec.Command("sh", "-c", `ulimit -d 409600 && ulimit -t 60 && exec "$@"`, "sh",
		binary(t), "up", "-d", "--port", "0", "--nodes", "2", "--set", "maxclients=100")
	up.Dir = l.dir
	if out, err := up.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return l
}

// sendRaw returns the connection on which it has sent some bytes.
func sendRaw(t *testing.T, addr, request string) *bufio.Reader {
	t.Helper()
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	_, _ = io.WriteString(conn, request) // the node may hang up before the end
	return bufio.NewReader(conn)
}

func (l *lab) wantUnharmed() {
	l.t.Helper()
	if stops := l.events(event.Stopped); len(stops) > 0 || !l.status().Ready {
		l.t.Errorf("the cluster is not as it was: %v", stops)
	}
}

func TestARequestPastALimitIsRefusedCheaply(t *testing.T) {
	t.Parallel()
	l := cappedLab(t)
	addr := l.node("1").Addr
	long := strings.Repeat("a", 60_000)
	for _, setup := range []string{"sadd set a", "hset hash a 1", "zadd zset 1 a", "rpush list a", "set {k}long " + long, "set " + long + " 1"} {
		if reply, err := sendRaw(t, addr, setup+"\r\n").ReadString('\n'); err != nil || reply[0] == '-' {
			t.Fatalf("%.20s: %q, %v", setup, reply, err)
		}
	}
	const huge = "4000000000000"
	for request, want := range map[string]string{
		"*2147483648":                       "invalid multibulk length",
		"*1\r\n$536870913":                  "invalid bulk length",
		"*1\r\n*1":                          "expected '$'",
		"setrange k 536870912 x":            "exceeds maximum allowed size",
		"setbit k 4294967296 1":             "out of range",
		"bitfield k set u8 #" + huge + " 1": "out of range",
		"lcs {k}long {k}long":               "Insufficient memory",
		"srandmember set -" + huge:          "-ERR",
		"hrandfield hash -" + huge:          "-ERR",
		"zrandmember zset -" + huge:         "-ERR",
		"zunion " + huge + " zset":          "-ERR",
		"eval 'return 1' " + huge:           "-ERR",

		// These are within their rights, and cost what the data does.
		"srandmember set " + huge:                        "*1",
		"lpop list " + huge:                              "*1",
		"scan 0 count " + huge:                           "*2",
		"cluster getkeysinslot 0 " + huge:                "*0",
		"keys " + strings.Repeat("a*", 500) + "b":        "*0",
		"sort set limit 0 " + huge + " alpha":            "*1",
		"georadius zset 0 0 1 km count " + huge + " any": "*0",

		`eval "local function f() return 1 + f() end return f()" 0`:                         "stack overflow",
		`eval "return string.rep('x', 2^40)" 0`:                                             "-ERR",
		`eval "return cjson.decode(string.rep('[', 1e6))" 0`:                                "-ERR",
		`eval "return cmsgpack.unpack(string.char(221, 255, 255, 255, 255))" 0`:             "-ERR",
		`eval "return unpack({}, 1, 1e9)" 0`:                                                "-ERR",
		`eval "return ` + strings.Repeat("(", 20_000) + strings.Repeat(")", 20_000) + `" 0`: "-ERR",
	} {
		if reply, err := sendRaw(t, addr, request+"\r\n").ReadString('\n'); !strings.Contains(reply, want) {
			t.Errorf("%.60q got %.200q, %v", request, reply, err)
		}
	}
	l.wantUnharmed()
}

func TestNothingIsAllocatedOnALengthsWord(t *testing.T) {
	t.Parallel()
	l := cappedLab(t)
	n := l.node("1")
	bus := net.JoinHostPort("127.0.0.1", strconv.Itoa(n.BusPort))
	for range 20 {
		// The answer to PING shows that what came with it has been read.
		for _, promise := range []string{"*2147483647\r\n$1\r\n", "*2\r\n$3\r\nget\r\n$536870912\r\nx"} {
			if reply, err := sendRaw(t, n.Addr, "ping\r\n"+promise).ReadString('\n'); reply != "+PONG\r\n" {
				t.Fatalf("got %q, %v", reply, err)
			}
		}
		const publishOf1GB = "RCmb\x40\x00\x00\x00\x00\x01\x00\x00\x00\x04\x00\x00"
		sendRaw(t, bus, publishOf1GB)
	}
	const pingOf4GB = "RCmb\xff\xff\xff\xff\x00\x01\x00\x00\x00\x00\x00\x00"
	if _, err := io.ReadAll(sendRaw(t, bus, pingOf4GB)); err != nil {
		t.Errorf("the bus did not hang up on a frame that is too large: %v", err)
	}
	l.wantUnharmed()
}
