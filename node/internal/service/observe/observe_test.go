package observe

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// start adds a GET that claims to have taken as many hours as its key is long.
func start(t *testing.T) *enginetest.Server {
	return enginetest.New(t, Register, clientcmd.Register, configcmd.Register, listcmd.Register, func(e *engine.Engine) {
		e.Handle(map[string]engine.Handler{"get": func(c *engine.Call) error {
			c.Duration = time.Duration(len(c.Args[1])) * time.Hour
			c.Reply.Null()
			return nil
		}})
	})
}

func TestMonitorHidesPasswordsAndAdminCommands(t *testing.T) {
	s := start(t)
	monitor := s.Connect()
	monitor.Run("MONITOR => OK")
	s.Run("ECHO \"a\\nb\"\nCONFIG GET port\nHELLO 2 AUTH me secret")
	const from = `1000000000.000000 [0 127.0.0.1:50000] `
	monitor.Run(`=> ` + from + `"ECHO" "a\nb" ` + from + `"HELLO" "2" "AUTH" "(redacted)" "(redacted)"`)
}

func TestMonitorShowsABlockedCommandOnceWhenItArrives(t *testing.T) {
	s := start(t)
	monitor := s.Connect()
	monitor.Run("MONITOR => OK")
	s.Connect().Run("BLPOP l 0 =>")
	const from = `1000000000.000000 [0 127.0.0.1:50000] `
	monitor.Run(`=> ` + from + `"BLPOP" "l" "0"`)
	s.Run("LPUSH l a")
	monitor.Run(`=> ` + from + `"LPUSH" "l" "a"`)
}

func TestSlowlogKeepsTheLatestAbridged(t *testing.T) {
	s := start(t)
	s.Run("CONFIG SET slowlog-max-len 2 slowlog-log-slower-than 3000000000\nGET a\nPING\nGET b\nGET " + strings.Repeat("c", 130) + "\nSLOWLOG LEN => 2")
	want := regexp.MustCompile(`^\[\[2 1000000000 \d+ \["GET" "c{128}\.\.\. \(2 more bytes\)"\] "127.0.0.1:50000" ""\]\]$`)
	if got := s.Do("SLOWLOG GET 1"); !want.MatchString(got) {
		t.Errorf("got %s", got)
	}
}

func TestSpikesKeepTheWorstOfEachSecond(t *testing.T) {
	s := start(t)
	s.Run("CONFIG SET latency-monitor-threshold 3000000\nGET aa\nGET a")
	s.Clock.Advance(time.Second)
	s.Run("GET a")
	want := regexp.MustCompile(`^\[\[1000000000 72\d{5}\] \[1000000001 36\d{5}\]\]$`)
	if got := s.Do("LATENCY HISTORY fast-command"); !want.MatchString(got) {
		t.Errorf("got %s", got)
	}
	s.Run("LATENCY RESET => 1\nLATENCY LATEST => []")
}

func TestHistogramIsWithinAnEighth(t *testing.T) {
	for d := 10 * time.Nanosecond; d <= time.Second; d += d/7 + 1 {
		var h histogram
		h.add(d)
		if got := h.percentile(50); got <= d || got > d+d/8 {
			t.Fatalf("%v came back as %v", d, got)
		}
	}
	var h histogram
	for _, d := range []time.Duration{time.Microsecond, 3 * time.Microsecond, 4 * time.Microsecond} {
		h.add(d)
	}
	var w resp.Writer
	h.write(&w)
	if got := string(w.Bytes()); !strings.HasSuffix(got, "*4\r\n:1\r\n:1\r\n:4\r\n:3\r\n") {
		t.Errorf("got %q", got)
	}
}
