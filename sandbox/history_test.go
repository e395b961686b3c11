package sandbox_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/sandbox"
)

func (l *lab) history() []sandbox.Entry {
	l.Helper()
	r, err := l.s.History(l.ctx, 0)
	l.must(err)
	return r.Entries
}

func TestTheHistoryHasTheStateThatEachDecisionLeft(t *testing.T) {
	l := newLab(t)
	dead, heir := l.node("1").Port, l.node("replica-of:1").Port
	l.run("kill 1", "wait promoted", "wait")
	var m sandbox.Moment
	var votes, roles []string
	entries := l.history()
	for i, e := range entries {
		if e.Change != nil {
			m.Apply(e.Change)
		}
		if e.Frame != nil && e.Frame.Type == frametype.AuthAck {
			n, _ := m.Status.Node(heir)
			votes = append(votes, string(n.Role))
		}
		if i == 0 || entries[i-1].Event == nil {
			continue
		}
		switch decided := entries[i-1].Event; {
		case decided.Kind == event.PFail && decided.Peer == dead:
			if !slices.ContainsFunc(m.Views[decided.Node], func(b node.Belief) bool { return b.Port == dead && (b.PFail || b.Fail) }) {
				t.Errorf("%s, and then believes no such thing", decided.Text)
			}
		case decided.Kind == event.Promoted:
			n, _ := m.Status.Node(heir)
			roles = append(roles, string(n.Role))
		}
	}
	if !slices.Equal(votes, []string{"replica", "replica"}) || !slices.Equal(roles, []string{"primary"}) {
		t.Errorf("as the votes were sent the winner was %v, and once it had won %v", votes, roles)
	}
}

func TestTheHistoryEndsWithThePresentWhateverWasDone(t *testing.T) {
	l := newLab(t)
	for _, action := range []string{"save start", "add-node", "pause 5", "partition 6", "heal", "resume 5", "wait", "del-node 7", "kill 4", "reset start"} {
		l.run(action)
		l.until("the history agrees with the status after "+action, func() bool {
			var m sandbox.Moment
			for _, e := range l.history() {
				if e.Change != nil {
					m.Apply(e.Change)
				}
			}
			views, _ := l.s.Views(l.ctx)
			return cmp.Equal(l.status(), m.Status, cmpopts.IgnoreTypes(time.Time{})) &&
				cmp.Equal(views, m.Views, cmpopts.SortSlices(func(a, b node.Belief) bool { return a.ID < b.ID }))
		})
	}
}

func TestALargeClusterKeepsItsElectionAndASampleOfHeartbeats(t *testing.T) {
	l := newLab(t, sandbox.WithNodes(26), sandbox.WithReplicas(1))
	l.run("failover replica-of:1")
	l.until("heartbeats are sampled", func() bool {
		return slices.ContainsFunc(l.history(), func(e sandbox.Entry) bool { return e.Routine && e.Skipped > 0 })
	})
	votes := slices.DeleteFunc(l.history(), func(e sandbox.Entry) bool { return e.Frame == nil || e.Frame.Type != frametype.AuthAck })
	if len(votes) < 7 {
		t.Errorf("%d votes are kept, of 13 primaries'", len(votes))
	}
}

func TestARecordingHoldsNoPasswordOrValue(t *testing.T) {
	l := newLab(t, sandbox.WithPassword("hush-start"))
	l.run("inject error hush-error --command SET", "inject delay 1ms --command APPEND")
	client := l.client()
	for _, command := range [][]any{{"SET", "foo", "hush-refused"}, {"SET", "foo", "hush-stored"}, {"APPEND", "foo", "hush-appended"}, {"PUBLISH", "hush-channel", "hush-message"}} {
		client.Do(l.ctx, command...)
	}
	client.Do(l.ctx, "CLUSTER", "REPLICATE", "hush-argument")
	send(t, l.s, "4", "CONFIG", "SET", "masterauth", "hush-wrong")
	l.run("kill 1")

	path := filepath.Join(t.TempDir(), "run.shardlab")
	l.run("record " + path)
	file, err := os.Open(path)
	l.must(err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	l.must(err)
	text, err := io.ReadAll(unpacked)
	l.must(err)
	for line := range strings.Lines(string(text)) {
		if strings.Contains(line, "hush") {
			t.Fatalf("it has %s", line)
		}
	}
	for _, kept := range []string{"APPEND foo", "inject error", `"type":"publish"`} {
		if !strings.Contains(string(text), kept) {
			t.Errorf("it does not have %s", kept)
		}
	}
}
