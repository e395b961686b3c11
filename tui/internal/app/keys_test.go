package app_test

import (
	"errors"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
)

func TestKeysActOnTheSelectedNode(t *testing.T) {
	u := newUser(t)
	u.press("down", "down", "x", "r", "z", "p", "h", "f", "s", "enter", "t", "space", ".", "+", "-")
	u.hasAskedFor("kill 30002", "revive", "pause 30002", "partition 30002", "heal", "failover 30002",
		"reshard --to 30002 --count 1000", "load --no-wait", "clock pause", "clock step", "clock speed 2", "clock speed 0.5")
}

func TestKeysUndoWhatIsInForce(t *testing.T) {
	u := newUser(t)
	u.Kill(30001)
	u.At(30004).State, u.Clock.Paused, u.Load = sandbox.Paused, true, new(sandbox.LoadStats)
	u.Reshard = &sandbox.ReshardStatus{Held: true}
	u.refresh()
	u.press("r", "down", "z", "t", "space", "s", "enter")
	u.hasAskedFor("revive 30001", "resume 30004", "load --stop", "clock resume", "reshard --finish")
}

func TestAPasteIsNotTakenForKeys(t *testing.T) {
	u := newUser(t)
	paste := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("pause 2"), Paste: true}
	u.send(paste)
	u.press(":")
	u.send(paste)
	u.press("enter")
	u.hasAskedFor("pause 2")
}

func TestTheMouse(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.click("30006")
	u.click("x kill")
	u.hasAskedFor("kill 30006")
	u.click("5 Events")
	u.click("will stand")
	u.sees("The replica with the most data goes first")
}

func TestThePromptCompletesAndRemembers(t *testing.T) {
	u := newUser(t)
	u.press(":", "fai", "tab", "tab", "tab", "enter", ":", "heal", "enter", ":", "up", "up", "enter")
	u.hasAskedFor("failover 30002", "heal", "failover 30002")
	u.press(":", `key "a`, "enter")
	u.sees("a quote is not closed")
	u.press(":", "kill 1", "esc")
	u.hasAskedFor()
}

func TestAnErrorStaysUntilAKeyIsPressed(t *testing.T) {
	u := newUser(t)
	u.backend.err = errors.New("30001 has no replica")
	u.press("f")
	u.refresh()
	u.sees("✗ failover 30001: 30001 has no replica")
	u.press("esc")
	u.doesNotSee("no replica")
}

func TestTheConsole(t *testing.T) {
	u := newUser(t)
	u.backend.reply = node.Reply{Type: node.StatusReply, Text: "OK"}
	u.press("c", `SET a "b c"`, "enter", "tab", "quit", "enter")
	u.hasAskedFor("30001> SET|a|b c", "30002> quit")
	u.sees(`30001> SET a "b c"\n +OK`)
	u.press("tab", "tab", "tab", "tab", "tab", "PING", "enter")
	u.hasAskedFor("30001> PING")
}

func TestEventsAreFilteredAndExplained(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.press("5", "/", "vote-granted", "enter")
	u.sees(`30002 \(\+1\) votes for 30004`)
	u.doesNotSee("suspects")
	u.press("enter")
	u.sees("One vote in each epoch")
	u.press("esc", "esc")
	u.sees("suspects")
}

func TestHeartbeatsAreHiddenUntilAskedFor(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.press("4")
	u.doesNotSee("PING")
	u.press("b")
	u.sees("PING .* I cannot reach 30001")
}

func TestBeliefsFollowTheSelection(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.press("3")
	u.sees(`as 30001 believes them.*\n.*\n +└─+ 30001 `)
	u.press("down", "down")
	u.sees(`as 30003 believes them.*\n.*\n +└─+ 30004 `)
}

func TestOnlyWhatIsShownIsAskedFor(t *testing.T) {
	u := newUser(t)
	for key, want := range map[string]model.Focus{"1": {}, "3": {}, "4": {Frames: true}, "6": {LogOf: 30001}} {
		if u.press(key); u.backend.focus != want {
			t.Errorf("view %s asks for %+v", key, u.backend.focus)
		}
	}
}

func TestASandboxThatHasGoneCanStillBeRead(t *testing.T) {
	u := newUser(t)
	u.app.Update(model.Update{Err: sandbox.ErrNotRunning})
	u.press("x", ":", "t")
	u.hasAskedFor()
	u.sees(`(?s)✗ GONE.*30006 +replica`)
	u.doesNotSee("x kill")
	if u.press("q"); !u.hasQuit {
		t.Error("q did not quit")
	}
}

func TestALogIsFollowedAgainOnceTheUserHasLookedAway(t *testing.T) {
	for _, away := range [][]string{{"right", "left"}, {"1", "6"}, {"?", "esc"}} {
		u := newUser(t)
		u.app.Update(model.Update{Log: &model.LogText{Port: 30001, Fresh: true, Text: "a\nb\nc\n"}})
		u.press("6", "up", "up")
		u.sees("Log, 2 lines newer")
		u.press(away...)
		u.doesNotSee("newer")
	}
}
