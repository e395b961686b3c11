package app_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
)

// narrate returns a function that reports whether the learner has gone on.
func (u *user) narrate(text string, page int) (hasGoneOn func() bool) {
	goOn := make(chan struct{})
	u.send(app.Told{Passage: presets.Passage{Text: text, Page: page, Pages: 3}, GoOn: goOn})
	return func() bool {
		select {
		case <-goOn:
			return true
		default:
			return false
		}
	}
}

func TestLessonPane(t *testing.T) {
	u := newUser(t)
	u.app.Teach("How a write is lost")
	u.narrate("This page has been read.", 1)
	u.press("enter")
	for _, p := range []presets.Passage{
		{Kind: presets.Action, Text: "partition 30001"},
		{Kind: presets.Event, Text: "+2.00s 30001 says cluster_state:fail"},
		{Kind: presets.Command, Text: "SET hello world", Node: 30001},
		{Kind: presets.Output, Text: "(error) CLUSTERDOWN The cluster is down"},
		{Kind: presets.Passed, Text: "30001 refuses"},
	} {
		u.send(app.Told{Passage: p})
	}
	u.narrate("30001 sees that it is in a minority and may be replaced, so it stops serving. To the other side, it just looks dead.", 2)
	narrow := u.screen()
	u.resize(200, 50)
	golden(t, "lesson", narrow+u.screen())
}

func TestALongPageIsReadToItsEndFirst(t *testing.T) {
	u := newUser(t)
	u.app.Teach("Long")
	var page strings.Builder
	for i := range 12 {
		fmt.Fprintln(&page, "row", i+1)
	}
	hasGoneOn := u.narrate(page.String(), 1)
	u.sees(`(?s)row 1\n.*Enter: read on`)
	if u.press("enter"); hasGoneOn() {
		t.Error("it went on with rows unread")
	}
	u.sees(`row 12\n.*Enter: go on`)
	if u.press("enter"); !hasGoneOn() {
		t.Error("it did not go on")
	}
	u.press("<", "<", "<", "<", ">")
	u.sees(`row 12\n`)
}

func TestALessonMaySpeakBeforeTheSizeIsKnown(t *testing.T) {
	u := newUser(t)
	u.resize(0, 0)
	u.app.Teach("Early")
	u.narrate("A page of a few words.", 1)
	u.resize(80, 24)
	u.sees("Enter: go on")
}

func TestALessonPointsAtANodeThatHasJustJoined(t *testing.T) {
	u := newUser(t)
	u.app.Teach("Look")
	u.send(app.Told{Passage: presets.Passage{Kind: presets.Look, Text: "node", Node: 30007}})
	u.Nodes = append(u.Nodes, sandbox.NodeStatus{Port: 30007, State: sandbox.Running})
	u.refresh()
	u.sees(`(?s)\[6 Node\].*▸30007`)
}

func TestThePromptIsFreeDuringALesson(t *testing.T) {
	u := newUser(t)
	u.app.Teach("Free")
	hasGoneOn := u.narrate("Try something.", 1)
	u.press(":", "kill 2", "enter")
	if u.hasAskedFor("kill 2"); hasGoneOn() {
		t.Error("the prompt's Enter went to the lesson")
	}
	u.send(app.Ended{Err: errors.New("failover:12: 30002 is down")})
	u.sees("The lesson cannot go on: failover:12: 30002 is down")
}
