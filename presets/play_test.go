package presets_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// speed is high to show that no story depends on it.
const speed = 50

// play returns the passages of a preset on a cluster of its own, and logs them if the test fails.
func play(t *testing.T, p *presets.Preset) (s *sandbox.Sandbox, told []presets.Passage, err error) {
	t.Helper()
	s = sandboxtest.Start(t, append(p.Options(), sandbox.WithPort(0))...)
	if err := s.SetClockSpeed(t.Context(), speed); err != nil {
		t.Fatal(err)
	}
	err = p.Play(t.Context(), s, func(passage presets.Passage) { told = append(told, passage) })
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("the story:\n" + transcript(told))
		}
	})
	return s, told, err
}

func transcript(told []presets.Passage) string {
	var text strings.Builder
	for _, p := range told {
		fmt.Fprintln(&text, p.Text)
	}
	return text.String()
}

func load(t *testing.T, name string) *presets.Preset {
	t.Helper()
	p, err := presets.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestLessons(t *testing.T) {
	t.Parallel()
	for _, name := range presets.Names() {
		if p := load(t, name); p.HasSteps() {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				_, told, err := play(t, p)
				if err != nil {
					t.Fatal(err)
				}
				if p.Kind() == presets.Lesson && !slices.ContainsFunc(told, func(p presets.Passage) bool { return p.Kind == presets.Question }) {
					t.Error("it asks for no prediction")
				}
			})
		}
	}
}

// The fixture stands for the files that users keep. It must never be edited.
func TestVersion1StillPlays(t *testing.T) {
	t.Parallel()
	s, told, err := play(t, load(t, "testdata/version1.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	status, err := s.Status(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	primary, replica := status.Nodes[0].Port, status.Nodes[3].Port
	told = slices.DeleteFunc(told, func(p presets.Passage) bool { return p.Kind == presets.Event })
	want := []presets.Passage{
		{Kind: presets.Command, Text: `SET hello "for $5"`, Node: primary},
		{Kind: presets.Output, Text: "OK"},
		{Kind: presets.Look, Text: "election", Node: replica},
		{Kind: presets.Narration, Text: fmt.Sprintf("%d has slots 0-5460, and the policy is maxmemory-policy allkeys-lru.", primary), Page: 1, Pages: 2},
		{Kind: presets.Action, Text: fmt.Sprint("kill ", primary)},
		{Kind: presets.Passed, Text: "$b.role == primary"},
		{Kind: presets.Passed, Text: "the cluster is ready"},
		{Kind: presets.Passed, Text: "the epoch has grown"},
		{Kind: presets.Narration, Text: fmt.Sprintf("%d won epoch 7 after a timeout of 1.5 s.", replica), Page: 2, Pages: 2},
	}
	if diff := cmp.Diff(want, told); diff != "" {
		t.Error(diff)
	}
	if status.Clock.Paused || status.Clock.Speed != speed {
		t.Errorf("the clock was left at %+v", status.Clock)
	}
}

func fromText(t *testing.T, text string) *presets.Preset {
	t.Helper()
	name := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, name)
}

func TestFailingStepsNameTheirLine(t *testing.T) {
	t.Parallel()
	for step, want := range map[string]string{
		"check: $1.role == replica":                     "check failed: $1.role == replica came out as primary == replica",
		"check: $1.keys > 0\n    means: it has keys":    "check failed: it has keys ($1.keys > 0 came out as 0 > 0)",
		"check: $1.role > 0":                            "came out as primary > 0",
		"send: GET a\n    to: 1\n    expect: x*":        `GET a: expected "x*", got "(nil)"`,
		"send: NONSENSE\n    to: 1":                     "refuses NONSENSE: ERR unknown command",
		"send: BLPOP a 0\n    to: 1\n    timeout: 10ms": "BLPOP a 0: timed out after 10ms",
		"run: kill 9":                         `kill 9: no node is named "9"`,
		"run: key a\n    expect: nothing":     `key a: expected "nothing"`,
		"say: $9":                             `no node is named "9"`,
		"wait: promoted\n    timeout: 1s":     "no promoted event came in 1s",
		"wait: $1.keys == 1\n    timeout: 1s": "waited 1s until $1.keys == 1, but it came out as 0 == 1",
	} {
		t.Run(step, func(t *testing.T) {
			t.Parallel()
			_, told, err := play(t, fromText(t, "version: 1\nnodes: 1\nreplicas: 0\nsteps:\n  - "+step+"\n  - say: not reached\n"))
			if err == nil || !strings.Contains(err.Error(), "p.yaml:5: ") || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
			if strings.Contains(transcript(told), "not reached") {
				t.Error("the play went on")
			}
		})
	}
}

// However long the reader takes, the cluster stays at the moment that is being told.
func TestTimeStandsStillForTheReader(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	var paused []bool
	err := fromText(t, "version: 1\nsteps:\n- say: at rest\n- run: kill 1\n- say: not at rest").Play(t.Context(), s, func(p presets.Passage) {
		if status, _ := s.Status(t.Context()); p.Kind == presets.Narration {
			paused = append(paused, status.Clock.Paused)
		}
	})
	if err != nil || !slices.Equal(paused, []bool{false, true}) {
		t.Errorf("the clock was paused: %v (%v)", paused, err)
	}
}

func TestWhatChaosPrintsPlays(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	if err := s.SetClockSpeed(t.Context(), speed); err != nil {
		t.Fatal(err)
	}
	printed, err := s.Chaos(t.Context(), sandbox.Chaos{For: 500 * time.Millisecond, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	_, told, err := play(t, fromText(t, printed))
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, printed)
	}
	actions := slices.DeleteFunc(told, func(p presets.Passage) bool { return p.Kind != presets.Action })
	if want := strings.Count(printed, "- run: "); len(actions) != want || want == 0 {
		t.Errorf("%d of %d actions were run", len(actions), want)
	}
}
