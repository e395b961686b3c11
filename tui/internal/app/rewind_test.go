package app_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
	"github.com/shardlab/shardlab/tui/internal/diagram"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/model/modeltest"
)

var check = testkit.NoError

// moment returns every view, less what says whether it is the present, and less the log, which no history has.
func (u *user) moment() (views []string) {
	const title, footer, details = len(" shardlab"), 4, 7
	u.press("7", "left", "left", "left", "left", "left")
	for _, key := range "1234567" {
		u.press(string(key))
		rows := strings.Split(u.screen()[title:], "\n")
		if rows = rows[:len(rows)-footer]; key == '6' {
			rows = rows[:details-1]
		}
		views = append(views, strings.Join(rows, "\n"))
	}
	return views
}

func TestAReplayedMomentDrawsAsItDidLive(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithAPI())
	remote, err := sandbox.Open(t.Context(), dir)
	check(t, err)
	defer remote.Close()

	live, heard, drawn := sitDownAtNothing(t), new(model.Tape), map[uint64][]string{}
	hear := func(entries []sandbox.Entry) {
		heard.Append(entries...)
		live.app.Update(model.Update{Entries: entries})
	}
	act := func(line string) []sandbox.Entry {
		check(t, remote.Run(t.Context(), strings.Fields(line), nil))
		news, err := remote.History(t.Context(), heard.End())
		check(t, err)
		return news.Entries
	}
	hear(act("clock speed 20"))
	hear(act("clock pause"))
	hear(act("kill 1"))
	for promoted := false; !promoted; {
		promoted = slices.ContainsFunc(heard.Entries, func(e sandbox.Entry) bool { return e.Event != nil && e.Event.Kind == event.Promoted })
		// The clock has stood still until the step, so all that comes before that is still the moment on the screen.
		news := act("clock step")
		step := slices.IndexFunc(news, func(e sandbox.Entry) bool { return e.Event != nil && e.Event.Verb == "clock" })
		hear(news[:step])
		heard.Append(news[step])
		drawn[heard.Wind(heard.End(), -1, model.ByFrame)] = live.moment()
		live.app.Update(model.Update{Entries: news[step : step+1]})
		hear(news[step+1:])
	}

	path := filepath.Join(t.TempDir(), "run.shardlab")
	check(t, s.Run(t.Context(), []string{"record", path}, nil))
	recording, err := sandbox.ReadRecording(path)
	check(t, err)
	replay, tape := sitDownAtNothing(t), &model.Tape{Recording: *recording}
	replay.app.Replay(recording)
	for at := tape.End(); len(drawn) > 0; replay.press(",") {
		if want, ok := drawn[at]; ok {
			delete(drawn, at)
			if diff := cmp.Diff(want, replay.moment()); diff != "" {
				t.Errorf("entry %d: -live +replayed\n%s", at, diff)
			}
		}
		if earlier := tape.Wind(at, -1, model.ByFrame); earlier != at {
			at = earlier
		} else {
			t.Fatalf("%d moments that were drawn live cannot be reached", len(drawn))
		}
	}
}

func TestThePastIsMarkedAndCannotBeActedOn(t *testing.T) {
	u := newUser(t)
	u.crisis()
	present := u.screen()
	u.press(strings.Repeat("[", 8))
	u.sees(`(?s)PAST.*30004: primary in epoch 7.*━●─.*end present`)
	u.press("x", "t", ":", "c")
	u.hasAskedFor()

	past := strings.SplitN(u.screen(), "\n", 20)[:19]
	u.Kill(30003)
	u.refresh()
	if diff := cmp.Diff(past, strings.SplitN(u.screen(), "\n", 20)[:19]); diff != "" {
		t.Errorf("the present has changed the past: %s", diff)
	}
	u.press(strings.Repeat(".", 100))
	u.sees("PAST")
	u.hasAskedFor() // In the present, the same key steps the clock.
	if u.press("end"); u.screen() == present {
		t.Error("the present has not gone on meanwhile")
	}
	u.doesNotSee("PAST")
	u.sees(`30003 +primary +down`)
}

func TestAClickOnTheSliderGoesThere(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.press("7", ",")
	u.click("»━")
	u.sees(`▸» partition 30001`)
}

func TestAFrameOpensFieldByField(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.press("7", "/", "ping", "enter", "up", "up", "enter")
	u.sees(`(?s)PING from 30002 to 30003.*Gossip.*30001 +primary, PFAIL +No pong yet; a ping unanswered for 2s.*currentEpoch +6 +The cluster's`)
}

func TestALostFrameIsMarked(t *testing.T) {
	u := newUser(t)
	u.Partition(30001)
	u.refresh()
	u.Send(node.Frame{Type: frametype.Update, From: 30003, About: 30002}, 30001)
	u.refresh()
	u.press("7")
	u.sees(`│✗─+● .* lost UPDATE`)
	u.press("enter")
	u.sees("did not arrive: a partition cuts 30003 from 30001")
	u.press("4")
	u.sees(`30003 ✗ 30001 +UPDATE .* lost`)
}

func TestEveryListCanBeSearched(t *testing.T) {
	for _, c := range []struct{ view, words, stays, goes string }{
		{"1", "FAIL", `30002 +primary`, `30006 +replica`},
		{"2", "rank", `rank`, `✓ PFAIL`},
		{"3", "30005", `30005 +`, `\n +30006 `},
		{"4", "auth-ack", `AUTH-ACK`, `AUTH-REQUEST`},
		{"5", "votes", `votes for`, `suspects`},
		{"6", "nothing", `Log with`, `cluster_state`},
		{"7", "auth-ack", `AUTH-ACK`, `suspects`},
		{"?", "crash", `Crash it`, `Choose a view`},
	} {
		u := newUser(t)
		u.crisis()
		u.resize(100, 50)
		u.press(c.view)
		u.sees(c.goes)
		u.press("/", c.words, "enter")
		u.sees(`(?i)` + c.stays)
		if regexp.MustCompile(c.goes).MatchString(u.screen()) {
			t.Errorf("view %s still has %s:\n%s", c.view, c.goes, u.screen())
		}
	}
}

func TestTheConsoleWrapsAndScrolls(t *testing.T) {
	u := newUser(t)
	u.backend.reply = node.Reply{Type: node.StringReply, Text: "first\n" + strings.Repeat(strings.Repeat("word ", 20)+"end\n", 20) + "last\n"}
	u.press("c", "cluster nodes", "enter")
	u.sees(`(?s)lines below.*first.*\n +(word )+end\n`)
	u.press("pgdown", "pgdown", "pgdown", "pgdown")
	u.sees("last")
	u.press("pgup")
	u.doesNotSee("last")
	u.press("esc", "home")
	u.sees("30001> cluster nodes")
}

func TestTheConsoleShowsEachHopAndItsCachedMap(t *testing.T) {
	t.Parallel()
	s, u := sandboxtest.Start(t), sitDownAtNothing(t)
	u.backend.Control, u.backend.real = s, true
	var heard uint64
	act := func(line string) {
		check(t, s.Run(t.Context(), strings.Fields(line), nil))
		news, err := s.History(t.Context(), heard)
		check(t, err)
		heard = news.Entries[len(news.Entries)-1].Seq
		u.app.Update(model.Update{Entries: news.Entries})
	}
	act("wait")
	u.resize(80, 40)
	u.press("c", "SET foo 1", "enter")
	u.sees(`MOVED 12182 \S+\n *\n`)
	u.press("ctrl+r", "SET foo 2", "enter")
	u.sees(`MOVED 12182 \S+:(\d+)\n +→ \d+: slot 12182 is here.*\n +OK`)
	u.sees(`The client's slot map ─+\n 0 █`)
	u.press("GET foo", "enter")
	u.sees(`GET foo\n +→ \d+: the cached map has slot 12182 here\n +"2"`)

	act("reshard --key foo --to 2 --hold")
	u.press("GET {foo}new", "enter")
	u.sees(`ASK 12182 \S+\n +→ \d+: after ASKING.*\n +\(nil\)`)
	act("reshard --finish")
	u.sees(`stale, \d+ has 12182 now`)
	u.press("MULTI", "enter", "GET bar", "enter", "EXEC", "enter")
	u.sees(`EXEC\n +1\) \(nil\)\n *\n`)
	u.press("GET foo", "enter")
	u.doesNotSee("stale")
}

// FuzzReplay holds that whatever the reader lets through can be drawn.
func FuzzReplay(f *testing.F) {
	stage := modeltest.New(6)
	entries := stage.Update().Entries
	stage.Partition(30001)
	stage.Fail(30001)
	stage.Stand(30004, 0)
	entries = append(entries, stage.Update().Entries...)
	stage.Win(30004)
	entries = append(entries, stage.Update().Entries...)
	text := fmt.Appendf(nil, `{"format":"shardlab recording","version":1,"entries":%d}`, len(entries))
	for _, e := range entries {
		line, _ := json.Marshal(e)
		text = append(append(text, '\n'), line...)
	}
	f.Add(text)
	f.Fuzz(func(t *testing.T, file []byte) {
		path := filepath.Join(t.TempDir(), "run.shardlab")
		check(t, os.WriteFile(path, file, 0o600))
		recording, err := sandbox.ReadRecording(path)
		if err != nil && bytes.Equal(file, text) {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		d := diagram.New(recording, 1)
		_, _, _ = d.Mermaid(), d.SVG(), d.Text()
		u := sitDownAtNothing(t)
		u.app.Replay(recording)
		u.tour(func(string) { u.screen() })
	})
}
