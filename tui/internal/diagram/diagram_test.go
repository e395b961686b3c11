package diagram_test

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/diagram"
	"github.com/shardlab/shardlab/tui/internal/model/modeltest"
)

// record acts out a scene, with the nodes' state after each part of it.
func record(nodes int, parts ...func(*modeltest.Stage)) *sandbox.Recording {
	s, r := modeltest.New(nodes), new(sandbox.Recording)
	r.Append(s.Update().Entries...)
	for _, part := range parts {
		part(s)
		r.Append(s.Update().Entries...)
	}
	return r
}

func TestMermaidHasDecisionsNewsAndLosses(t *testing.T) {
	r := record(4, func(s *modeltest.Stage) { s.Kill(30004) }, func(s *modeltest.Stage) { s.Partition(30001) }, func(s *modeltest.Stage) {
		s.Send(node.Frame{Type: frametype.Ping, From: 30002}, 30003)
		s.Send(node.Frame{Type: frametype.Pong, From: 30002, Suspects: []int{30004}, News: node.NewsSuspicion}, 30001, 30003)
		s.Send(node.Frame{Type: frametype.Pong, From: 30002, Suspects: []int{30009}}, 30003)
		s.Emit(event.Event{Kind: event.Met, Rule: event.Gossip, Node: 30003, Peer: 30009}, "learns of 30009")
		for _, port := range []int{30002, 30003} {
			s.Emit(event.Event{Kind: event.StateChanged, Rule: event.Healthy, Node: port}, "says so")
		}
	})
	const want = `sequenceDiagram
    participant n30001 as 30001<br>primary
    participant n30002 as 30002<br>primary
    participant n30003 as 30003<br>replica of 30001
    participant n30004 as 30004<br>replica of 30002
    Note over n30001,n30004: » partition 30001 | the rest
    n30002--xn30001: +0.00s PONG: I cannot reach 30004 (lost)
    n30002->>n30003: PONG
    n30002->>n30003: +0.00s PONG: there is a node 30009
    Note over n30003: +0.00s learns of 30009
    Note over n30002,n30003: +0.00s 30002, 30003: cluster_state:ok
`
	if diff := cmp.Diff(want, diagram.New(r, 1).Mermaid()); diff != "" {
		t.Error(diff)
	}
	if two := diagram.New(r, 2).Mermaid(); !strings.Contains(two, "» kill 30004") {
		t.Errorf("the last two actions are:\n%s", two)
	}
}

func TestNoEffectIsFoldedToBeforeItsCause(t *testing.T) {
	agree := func(s *modeltest.Stage, port int) {
		s.Emit(event.Event{Kind: event.StateChanged, Rule: event.Healthy, Node: port}, "is content")
	}
	text := diagram.New(record(4, func(s *modeltest.Stage) {
		agree(s, 30001)
		s.Send(node.Frame{Type: frametype.Update, From: 30001, About: 30002}, 30003)
		agree(s, 30003)
	}), 0).Text()
	if sent := strings.Index(text, "UPDATE"); sent < 0 || strings.Index(text, "30003 is content") < sent {
		t.Errorf("got:\n%s", text)
	}
}

func TestOfManyNodesThoseThatMatterHaveALane(t *testing.T) {
	text := diagram.New(record(100, func(s *modeltest.Stage) { s.Kill(30040) }, func(s *modeltest.Stage) {
		s.Fail(30040)
		s.Stand(30090, 0)
		s.Win(30090)
	}), 1).Mermaid()
	for _, want := range []string{"as 30040<br>", "as 30090<br>", "n30090->>n0: AUTH-REQUEST ×89", "steps by the other nodes"} {
		if !strings.Contains(text, want) || strings.Count(text, "participant") != 12 {
			t.Fatalf("want 12 lanes and %q in:\n%s", want, text)
		}
	}
}

func TestTextFromARecordingIsNeverSyntax(t *testing.T) {
	const words = "<script>a;b %%{init}%% \x1b[2J\n#&"
	d := diagram.New(record(4, func(s *modeltest.Stage) {
		s.Emit(event.Event{Kind: event.Action}, "%s", words)
		s.Emit(event.Event{Kind: event.Synced, Node: 30001}, "%s", words)
		s.Send(node.Frame{Type: words, From: 30001}, 30002)
	}), 1)
	for _, text := range []string{d.Mermaid(), d.SVG(), d.Text()} {
		if strings.Contains(text, "\x1b") || strings.Contains(text, "\n#") {
			t.Errorf("got %q", text)
		}
	}
	if text := d.Mermaid(); strings.Contains(text, "<s") || strings.Contains(text, "%%") || strings.Contains(text, "a;b") {
		t.Errorf("got %s", text)
	}
	var picture struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(d.SVG()), &picture); err != nil || !strings.Contains(strings.Join(picture.Texts, ""), "<script>a;b") {
		t.Errorf("got %v and %q", err, picture.Texts)
	}
}
