package differential_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// pair is one client of the node and one of the real server.
type pair struct{ ours, theirs *conn }

func (p pair) do(args ...string) (ours, theirs reply) {
	p.ours.t.Helper()
	p.ours.send(args)
	p.theirs.send(args)
	return p.ours.read(), p.theirs.read()
}

// session is a run of commands that both servers must answer alike, and that
// must cause the same keyspace notifications.
type session struct {
	*reference
	*shard
	t        *testing.T
	protocol string
	client   pair
	listener pair
	history  []string
}

// newSession empties the real server and starts a new shard, and gives both the directives.
func (r *reference) newSession(t *testing.T, protocol string, directives map[string]string) *session {
	directives["notify-keyspace-events"] = "EAn"
	if r.as.Has(flavor.EventDetails) {
		directives["notify-keyspace-events"] += "oc"
	}
	run := &session{reference: r, shard: startShard(t, r.as, directives), t: t, protocol: protocol}
	run.client, run.listener = run.connect(), run.connect()
	run.client.theirs.must("FLUSHALL")
	for name, value := range directives {
		run.client.theirs.must("CONFIG", "SET", name, value)
	}
	run.listener.do("PSUBSCRIBE", "*")
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("in RESP%s, after\n%s", protocol, strings.Join(run.history[max(len(run.history)-*historyLen, 0):], "\n"))
		}
	})
	return run
}

func (s *session) connect() pair {
	return pair{dial(s.t, s.primary.addr, s.protocol), dial(s.t, s.addr, s.protocol)}
}

// send gives both servers a command, and returns their replies unjudged.
func (s *session) send(args ...string) (ours, theirs reply) {
	s.t.Helper()
	s.history = append(s.history, fmt.Sprintf("%.80q", args))
	ours, theirs = s.client.do(args...)
	s.history[len(s.history)-1] += fmt.Sprintf(" => %.200s", ours)
	return ours, theirs
}

// agree gives both servers a command, and ends the test unless they answer alike.
func (s *session) agree(args ...string) (ours, theirs reply) {
	s.t.Helper()
	ours, theirs = s.send(args...)
	s.judgeWhole(args, ours, theirs)
	return ours, theirs
}

func (s *session) judgeWhole(args []string, ours, theirs reply) {
	s.t.Helper()
	// Decoding hides which of RESP's three nulls was sent.
	if identical(ours.Value, theirs.Value) && ours.raw != theirs.raw {
		s.t.Fatalf("%.80q\n%s", args, contrast(resp.Quote(ours.raw), resp.Quote(theirs.raw)))
	}
	s.judge(args, ours.Value, theirs.Value)
}

func (s *session) judge(args []string, ours, theirs resp.Value) {
	s.t.Helper()
	if identical(ours, theirs) {
		return
	}
	x := exchange{args, ours, theirs}
	for _, d := range s.differences {
		if d.reconcile != nil {
			d.reconcile(&x)
		}
	}
	if !equivalent(args, x.ours, x.theirs) {
		s.t.Fatalf("%.80q\n%s", args, contrast(enginetest.Format(x.ours), enginetest.Format(x.theirs)))
	}
}

// avoids reports whether a command would leave the two servers with different data.
func (s *session) avoids(args []string) bool {
	return slices.ContainsFunc(s.differences, func(d difference) bool { return d.avoid != nil && d.avoid(args) })
}

func (s *session) avoidsNested(args []string) bool {
	return slices.ContainsFunc(s.differences, func(d difference) bool { return d.avoidNested != nil && d.avoidNested(args) })
}

func (s *session) avoidsInScript(args []string) bool {
	return slices.ContainsFunc(s.differences, func(d difference) bool { return d.avoidInScript != nil && d.avoidInScript(args) })
}

// agreeOnNotifications compares those that were published since it was last called.
func (s *session) agreeOnNotifications() {
	s.t.Helper()
	ours, theirs := s.notifications()
	for _, d := range s.differences {
		if d.unheard != nil {
			ours, theirs = slices.DeleteFunc(ours, d.unheard), slices.DeleteFunc(theirs, d.unheard)
		}
	}
	if !slices.Equal(ours, theirs) {
		s.t.Fatalf("notifications\n got: %q\nwant: %q", ours, theirs)
	}
}

// notifications returns each as "event key".
func (s *session) notifications() (ours, theirs []string) {
	s.t.Helper()
	drain := func(c *conn) (events []string) {
		for r := c.do("PING"); len(r.Items) == 4; r = c.read() {
			events = append(events, strings.TrimPrefix(r.Items[2].Text, "__keyevent@0__:")+" "+r.Items[3].Text)
		}
		return events
	}
	return drain(s.listener.ours), drain(s.listener.theirs)
}

// contrast shows two texts from a little before where they part.
func contrast(got, want string) string {
	const lead = 100
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	from := max(same-lead, 0)
	return fmt.Sprintf(" got: %.400s\nwant: %.400s", got[from:], want[from:])
}
