package app_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/google/go-cmp/cmp"
	"github.com/muesli/termenv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
	"github.com/shardlab/shardlab/tui/internal/model"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".golden")
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, _ := os.ReadFile(path)
	if diff := cmp.Diff(strings.ReplaceAll(string(want), "\r\n", "\n"), got); diff != "" {
		t.Errorf("%s differs; if that is meant, run the test with -update\n%s", path, diff)
	}
}

// tour calls look at every view and page, and leaves the user at the first.
func (u *user) tour(look func(name string)) {
	for _, stop := range []struct {
		name string
		keys []string
	}{
		{"cluster", []string{"1"}}, {"election", []string{"2"}}, {"earlier election", []string{"{"}},
		{"beliefs", []string{"}", "3"}}, {"bus", []string{"4"}}, {"events", []string{"5"}}, {"explanation", []string{"e"}},
		{"node", []string{"6"}}, {"sequence", []string{"7"}}, {"sequence in the past", []string{"up", "up", "up", "up"}}, {"frame", []string{"e"}},
		{"help", []string{"esc", "end", "?"}},
	} {
		u.press(stop.keys...)
		look(stop.name)
	}
	u.press("1")
}

func TestViews(t *testing.T) {
	for _, nodes := range []int{6, 100} {
		u := sitDown(t, nodes, noColor, true)
		u.crisis()
		for _, size := range [][2]int{{80, 24}, {200, 50}} {
			u.resize(size[0], size[1])
			var screens strings.Builder
			u.tour(func(name string) {
				if nodes == 6 || name != "help" {
					fmt.Fprintf(&screens, "=== %s\n%s", name, u.screen())
				}
			})
			golden(t, fmt.Sprintf("%d-nodes-%dx%d", nodes, size[0], size[1]), screens.String())
		}
	}
}

func TestColours(t *testing.T) {
	for name, u := range map[string]*user{
		"dark": sitDown(t, 6, termenv.ANSI256, true), "light": sitDown(t, 6, termenv.ANSI256, false), "no-color": newUser(t),
	} {
		u.crisis()
		golden(t, name, u.app.View()+"\n")
	}
}

var (
	anyStyle     = regexp.MustCompile(`\x1b\[[0-9;]*m`)
	boldOrInvert = regexp.MustCompile(`\x1b\[(0|1|7|1;7)m`)
)

func TestNoColorLeavesOnlyBoldAndReverse(t *testing.T) {
	u := newUser(t)
	u.crisis()
	u.tour(func(name string) {
		if code := anyStyle.FindString(boldOrInvert.ReplaceAllString(u.app.View(), "")); code != "" {
			t.Errorf("%s has %q", name, code)
		}
	})
}

func TestTextFromClientsCannotDriveTheTerminal(t *testing.T) {
	const text, spelt = "\x1b]0;x\a\x1b[2J\u009b\r", `\\x1b\]0;x\\a\\x1b\[2J\\u009b`
	u := newUser(t)
	inert := func(name string) {
		t.Helper()
		if view := boldOrInvert.ReplaceAllString(u.app.View(), ""); strings.ContainsAny(view, "\x1b\a\u009b\r") {
			t.Errorf("%s has %q", name, view)
		}
	}
	u.app.Teach(app.Teaching{Title: text})
	u.send(app.Told{Passage: presets.Passage{Kind: presets.Output, Text: text}})
	u.Kill(30001)
	u.At(30001).Cause, u.At(30001).ID, u.NotReady, u.Faults = text, text, text, []sandbox.Fault{{Text: text}}
	u.Emit(event.Event{Kind: event.Kind(text), Rule: event.Rule(text)}, "%s", text)
	u.Send(node.Frame{Type: text, From: 30002}, 30003)
	news := u.Update()
	news.Log = &model.LogText{Port: 30001, Text: text + "\n", Fresh: true}
	u.app.Update(news)
	u.backend.reply = node.Reply{Type: node.ErrorReply, Text: text}
	u.press("c", "GET "+text, "enter", "esc")
	u.sees(`\(error\) ` + spelt)
	u.tour(inert)
	u.resize(200, 50)
	u.tour(inert)

	u.backend.err = errors.New(text)
	u.press("h")
	u.sees(`heal: ` + spelt)
	inert("an action's error")
	u.app.Update(model.Update{Err: errors.New(text)})
	inert("the sandbox's error")
}

func TestEverySizeIsFilledAndNotOverrun(t *testing.T) {
	for _, nodes := range []int{6, 100} {
		u := sitDown(t, nodes, noColor, true)
		u.crisis()
		for _, withLesson := range []bool{false, true} {
			if withLesson {
				u.app.Teach(app.Teaching{Title: "A lesson"})
				u.send(app.Told{Passage: presets.Passage{Text: strings.Repeat("Words. ", 200)}})
			}
			for _, size := range [][2]int{{1, 1}, {49, 13}, {50, 14}, {63, 15}, {129, 14}, {130, 31}, {142, 16}, {300, 90}} {
				u.resize(size[0], size[1])
				u.tour(func(name string) {
					rows := strings.Split(u.app.View(), "\n")
					for _, row := range rows {
						if len(rows) != size[1] || ansi.StringWidth(row) > size[0] {
							t.Fatalf("%s at %v has %d rows, and the row %q", name, size, len(rows), row)
						}
					}
				})
			}
		}
	}
}

func BenchmarkDrawAHundredNodes(b *testing.B) {
	u := sitDown(b, 100, termenv.ANSI256, true)
	u.crisis()
	u.resize(200, 50)
	for b.Loop() {
		u.app.View()
	}
}
