package cluster

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func logAt(level config.LogLevel) func(*Settings) { return func(s *Settings) { s.LogLevel = level } }

func (w *world) logText() string {
	var text strings.Builder
	for _, line := range w.log {
		text.WriteString(regexp.MustCompile(`[0-9a-f]{40}`).ReplaceAllString(line.Text, "ID") + "\n")
	}
	return text.String()
}

func (w *world) wantLogged(patterns ...string) {
	w.t.Helper()
	text := w.logText()
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)^" + pattern).MatchString(text) {
			w.t.Errorf("no line %q in:\n%s", pattern, text)
		}
	}
}

func TestAFailoverIsLoggedInARealServersWords(t *testing.T) {
	for version, own := range map[flavor.Flavor][]string{
		flavor.Valkey80: {`Start of election delayed for \d{3} milliseconds \(rank #0, offset 100\)`, `NODE ID \(\) possibly failing`},
		flavor.Valkey91: {
			`Start of election delayed for 0 milliseconds \(rank #0, primary rank #0, offset 100\)`, "This is the best ranked replica",
			`NODE ID \(127.0.0.1:30001\) possibly failing`, "Cluster is currently down: At least one hash slot",
		},
	} {
		w := formedWorld(t, 3, 3, as(version), logAt(config.LogVerbose))
		w.log = nil
		w.node(1).kill()
		w.await(nil, event.Promoted)
		w.wantLogged(own...)
		w.wantLogged("Node ID .* reported node ID .* as not reachable", `Marking node ID .* as failing \(quorum reached\)`,
			"FAIL message received from ID", "Cluster state changed: fail", "Starting a failover election for epoch 7",
			"Failover auth granted to ID .* for epoch 7", "Failover election won", "Cluster state changed: ok")
	}
}

func TestOnlyTheDebugLevelLogsHeartbeats(t *testing.T) {
	for _, level := range []config.LogLevel{config.LogDebug, config.LogVerbose} {
		w := formedWorld(t, 2, 0, logAt(level))
		w.log = nil
		w.run(2 * time.Second)
		if level == config.LogDebug {
			w.wantLogged("Sending ping packet to node ID .* on outbound link", "Sending pong packet to node ID .* on inbound link")
		} else {
			want(t, "log", w.logText(), "")
		}
	}
}
