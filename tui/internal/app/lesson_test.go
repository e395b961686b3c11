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
	answer := make(chan int, 1)
	u.send(app.Told{Passage: presets.Passage{Text: text, Page: page, Pages: 3}})
	u.send(app.Awaiting{Answer: answer})
	return func() bool { return len(answer) > 0 }
}

func TestAQuestionTakesOnlyOneOfItsChoices(t *testing.T) {
	u := newUser(t)
	u.app.Teach(app.Teaching{Title: "Guess"})
	answer := make(chan int, 1)
	for _, p := range []presets.Passage{{Kind: presets.Question, Text: "Will it?", Page: 1, Pages: 2}, {Kind: presets.Choice, Text: "yes"}, {Kind: presets.Choice, Text: "no"}} {
		u.send(app.Told{Passage: p})
	}
	u.send(app.Awaiting{Answer: answer})
	u.sees(`(?s)\? Will it\?\n +a  yes\n +b  no\n.*Choose: a to b`)
	if u.press("enter", "d"); len(answer) > 0 {
		t.Fatal("it took a key that is no choice")
	}
	if u.press("b"); len(answer) == 0 || <-answer != 1 {
		t.Error("b did not choose the second")
	}
}

func TestATaskGivesHintsAndLeadsOn(t *testing.T) {
	u := newUser(t)
	help := make(chan struct{}, 1)
	u.app.Teach(app.Teaching{Title: "Mend", Help: help, InCourse: true, Next: "comeback"})
	u.send(app.Told{Passage: presets.Passage{Kind: presets.Task, Text: "Mend it.", Page: 1, Pages: 1}})
	u.sees(`(?s)▶ Mend it.*Your turn`)
	if u.press("H"); len(help) != 1 {
		t.Error("H asked for no hint")
	}
	u.send(app.Told{Passage: presets.Passage{Kind: presets.Passed, Text: "Solved."}})
	u.send(app.Ended{})
	u.sees(`(?s)✓ Solved.*The end.*Enter: comeback`)
	u.press("enter")
	if exit, _ := u.app.Outcome(); exit != app.ToNext {
		t.Errorf("Enter led to exit %d", exit)
	}
}

func TestLessonPane(t *testing.T) {
	u := newUser(t)
	u.app.Teach(app.Teaching{Title: "How a write is lost"})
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
	u.app.Teach(app.Teaching{Title: "Long"})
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
	u.app.Teach(app.Teaching{Title: "Early"})
	u.narrate("A page of a few words.", 1)
	u.resize(80, 24)
	u.sees("Enter: go on")
}

func TestALessonPointsAtANodeThatHasJustJoined(t *testing.T) {
	u := newUser(t)
	u.app.Teach(app.Teaching{Title: "Look"})
	u.send(app.Told{Passage: presets.Passage{Kind: presets.Look, Text: "node", Node: 30007}})
	u.Nodes = append(u.Nodes, sandbox.NodeStatus{Port: 30007, State: sandbox.Running})
	u.refresh()
	u.sees(`(?s)\[6 Node\].*▸30007`)
}

func TestThePromptIsFreeDuringALesson(t *testing.T) {
	u := newUser(t)
	u.app.Teach(app.Teaching{Title: "Free"})
	hasGoneOn := u.narrate("Try something.", 1)
	u.press(":", "kill 2", "enter")
	if u.hasAskedFor("kill 2"); hasGoneOn() {
		t.Error("the prompt's Enter went to the lesson")
	}
	u.send(app.Ended{Err: errors.New("failover:12: 30002 is down")})
	u.sees("The lesson cannot go on: failover:12: 30002 is down")
}
