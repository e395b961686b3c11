package presets_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// The fixture stands for the files that users keep. It must never be edited.
func TestVersion2StillPlays(t *testing.T) {
	t.Parallel()
	s, told, err := play(t, load(t, "testdata/version2.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	nodes := statusOf(t, s).Nodes
	first, second := fmt.Sprint(nodes[0].Port), fmt.Sprint(nodes[1].Port)
	want := []presets.Passage{
		{Kind: presets.Question, Text: "Which node will have the message?", Page: 1, Pages: 3},
		{Kind: presets.Choice, Text: first},
		{Kind: presets.Choice, Text: second},
		{Kind: presets.Event, Text: "Ann, on " + second + ", receives: message news extra"},
		{Kind: presets.Answer, Text: "The answer: " + second + ". Ann is there."},
		{Kind: presets.Task, Text: "Make every replica run again.", Page: 2, Pages: 3},
		{Kind: presets.Action, Text: "revive"},
		{Kind: presets.Passed, Text: "Solved."},
		{Kind: presets.Aside, Text: "This is what had been done:"},
		{Kind: presets.Action, Text: "kill 4"},
		{Kind: presets.Command, Text: "CLUSTER INFO", Node: nodes[0].Port},
		{Kind: presets.Narration, Text: `Ann got "message news extra", with 0 keys, 0 problems and a last vote in epoch 0.`, Page: 3, Pages: 3},
	}
	if diff := cmp.Diff(want, told); diff != "" {
		t.Error(diff)
	}
}

func statusOf(t *testing.T, s *sandbox.Sandbox) sandbox.Status {
	t.Helper()
	status, err := s.Status(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return status
}

// pupil is a learner who takes the first choice, and goes on at once unless told otherwise.
type pupil struct {
	*sandbox.Sandbox
	t       *testing.T
	learner presets.Learner
	told    []presets.Passage
	help    chan struct{}
	// onTask is called in the player's goroutine when a task is set.
	onTask func()
}

func newPupil(t *testing.T, options ...sandbox.Option) *pupil {
	t.Helper()
	p := &pupil{Sandbox: sandboxtest.Start(t, options...), t: t, help: make(chan struct{}, 9)}
	p.do("clock speed 50")
	p.learner = presets.Learner{GoOn: func() {}, Choose: func() int { return 0 }, Help: p.help, Hear: func(passage presets.Passage) {
		if p.told = append(p.told, passage); passage.Kind == presets.Task {
			p.onTask()
		}
	}}
	return p
}

func (p *pupil) do(action string) {
	p.t.Helper()
	if err := p.Run(p.t.Context(), strings.Fields(action), nil); err != nil {
		p.t.Fatal(err)
	}
}

func (p *pupil) take(steps string) error {
	return fromText(p.t, "version: 2\nsteps:\n"+steps).Teach(p.t.Context(), p.Sandbox, p.learner)
}

func TestAPredictionIsJudgedOnceItHasBeenShown(t *testing.T) {
	t.Parallel()
	for choice, verdict := range []string{"Not so. The answer: 0.", "As you said: 0."} {
		p := newPupil(t, sandbox.WithNodes(1), sandbox.WithReplicas(0))
		p.learner.Choose = func() int { return choice }
		err := p.take("- {ask: 'How many?', choices: [1, 0], answer: $n}\n- {send: DBSIZE, to: 1, as: n}\n- say: So.")
		if want := "How many?\n1\n0\nDBSIZE\n(integer) 0\n" + verdict + "\nSo.\n"; err != nil || transcript(p.told) != want {
			t.Errorf("got %v and:\n%s", err, transcript(p.told))
		}
	}
}

func TestWhatIsHiddenStaysSoUntilTheTaskIsSolved(t *testing.T) {
	t.Parallel()
	p := newPupil(t)
	seen := func() string {
		events, _ := p.Events(t.Context(), 0)
		return fmt.Sprintf("%+v %+v %s", events, statusOf(t, p.Sandbox), transcript(p.told))
	}
	secrets := []string{"partition", "kill", "CutFrom:[" + fmt.Sprint(statusOf(t, p.Sandbox).Nodes[0].Port)}
	p.onTask = func() {
		for _, secret := range secrets {
			if strings.Contains(seen(), secret) {
				t.Errorf("%q can be seen in %s", secret, seen())
			}
		}
		history, _ := p.History(t.Context(), 0)
		text, _ := json.Marshal(history)
		if leak := regexp.MustCompile(`.{0,80}(partition|kill|cut_from).{0,80}`).Find(text); leak != nil {
			t.Errorf("the history has %s", leak)
		}
		if state := statusOf(t, p.Sandbox).Nodes[3].State; state != sandbox.Down {
			t.Errorf("the symptom is hidden too: the node is %s", state)
		}
		for _, action := range []string{"heal", "wait"} {
			if err := p.Run(t.Context(), []string{action}, nil); err == nil || !strings.Contains(err.Error(), "task") {
				t.Errorf("%s: got %v", action, err)
			}
		}
		p.help <- struct{}{}
		p.help <- struct{}{}
	}
	hear := p.learner.Hear
	p.learner.Hear = func(passage presets.Passage) {
		if hear(passage); passage.Text == "revive --no-wait" {
			p.do(passage.Text)
		}
	}
	err := p.take(`- {run: partition 1 6 --link, hidden: true}
- {run: kill 4, hidden: true}
- {task: Mend it., until: $4.state == running, forbid: shortcuts, hints: Look at $4.state., solution: revive --no-wait}`)
	if err != nil || !strings.Contains(transcript(p.told), "Hint 1 of 1: Look at down.") {
		t.Fatalf("got %v and:\n%s", err, transcript(p.told))
	}
	for _, secret := range secrets {
		if !strings.Contains(seen(), secret) {
			t.Errorf("%q is still hidden", secret)
		}
	}
	p.do("heal")
}

// A cluster is ready without one of its replicas.
func TestATaskWhoseGoalHoldsStillWaitsForADeed(t *testing.T) {
	t.Parallel()
	const steps = "- {run: kill 4, hidden: true}\n- {task: Mend it., until: ready, hints: [Down.], solution: [revive]}"
	if _, told, err := play(t, fromText(t, "version: 2\nsteps:\n"+steps)); err != nil || !strings.Contains(transcript(told), "goal holds already") {
		t.Errorf("headless, got %v", err)
	}
	p := newPupil(t)
	p.onTask = func() { p.help <- struct{}{}; p.help <- struct{}{} }
	hear := p.learner.Hear
	p.learner.Hear = func(passage presets.Passage) {
		if hear(passage); passage.Text == "revive" {
			p.do(passage.Text)
		}
	}
	if err := p.take(steps); err != nil || statusOf(t, p.Sandbox).Nodes[3].State != sandbox.Running {
		t.Errorf("got %v and:\n%s", err, transcript(p.told))
	}
}

func TestExperimentsAreNoticed(t *testing.T) {
	t.Parallel()
	send := func(command string) func(*pupil) {
		return func(p *pupil) { _, _ = p.Do(p.t.Context(), "1", strings.Fields(command)...) }
	}
	for name, c := range map[string]struct {
		experiment func(*pupil)
		want       string
	}{
		"an action": {func(p *pupil) { p.do("pause 2") }, "You ran pause "},
		"time":      {func(p *pupil) { _, _, _ = p.RunClockUntil(p.t.Context(), time.Second, nil) }, "You let the clock run"},
		"a write":   {send("SET hello x"), " SET hello x, so"},
		"a setting": {send("config set hz 20"), " config set hz 20, so"},
		"a client": {func(p *pupil) {
			testclient.Direct(p.t, testclient.Options{Addrs: p.Addrs()}).Do(p.t.Context(), "DEL", "hello")
		}, " DEL hello, so"},
		"a read":          {send("GET hello"), ""},
		"a look":          {send("CONFIG GET hz"), ""},
		"a refused write": {send("SET foo x"), ""},
		"another speed":   {func(p *pupil) { p.do("clock speed 20") }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newPupil(t, sandbox.WithNodes(3), sandbox.WithReplicas(0))
			p.learner.GoOn = func() { c.experiment(p) }
			err := p.take("- run: kill 3\n- say: One.\n- say: Two.")
			if c.want == "" && err != nil || c.want != "" && (!errors.Is(err, presets.ErrPutBack) || !strings.Contains(transcript(p.told), c.want)) {
				t.Errorf("got %v and:\n%s", err, transcript(p.told))
			}
		})
	}
}

func TestALessonCanStartAtALaterPage(t *testing.T) {
	t.Parallel()
	p := newPupil(t, sandbox.WithNodes(1), sandbox.WithReplicas(0))
	waits := 0
	p.learner.FromPage, p.learner.GoOn = 2, func() { waits++ }
	err := p.take("- {send: INCR a, to: 1}\n- say: One.\n- {send: INCR a, to: 1}\n- say: Two.\n- say: Three.")
	if want := "INCR a\n(integer) 2\nTwo.\nThree.\n"; err != nil || transcript(p.told) != want || waits != 1 {
		t.Errorf("got %v, %d waits and:\n%s", err, waits, transcript(p.told))
	}
}

// A puzzle that time alone solves is none. The longest timer is a ban's minute.
func TestPuzzlesWaitForTheirLearner(t *testing.T) {
	t.Parallel()
	for _, name := range slices.DeleteFunc(presets.Names(), func(name string) bool { return load(t, name).Kind() != presets.Puzzle }) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			idle := strings.Replace(load(t, name).Source(), "  - task:", "  - {sleep: 70s, speed: 100}\n  - task:", 1)
			if _, told, err := play(t, fromText(t, idle)); err != nil || strings.Contains(transcript(told), "goal holds already") {
				t.Errorf("it failed or solved itself: %v", err)
			}
		})
	}
}
