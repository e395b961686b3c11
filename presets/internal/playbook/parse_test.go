package playbook_test

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

const (
	head  = "version: 1\n"
	steps = head + "steps:\n"
)

var mistakes = map[string]string{
	"":                                  `p: the file is empty`,
	"\x7fELF\x00\x00":                   `p: not a text file`,
	"nodes: 3":                          `p:1: the version of the format is missing`,
	"vrsion: 1":                         `p:1: a preset has no key "vrsion"; did you mean version?`,
	"version: 3\nnovelty: 1":            `p:1: this preset has version 3, and this shardlab reads up to version 2`,
	"version:1":                         `p:1: a preset is made of lines such as "key: value"`,
	head + "title: caf\xe9":             `p:2: this line is not UTF-8`,
	head + "title: \x1b[2J":             `p:2: this line has a control character`,
	head + "node_timeout: 2s":           `p:2: a preset has no key "node_timeout"; did you mean node-timeout?`,
	head + "pace: slow":                 `p:2: pace is quick or real, not "slow"`,
	head + "node-timeout: 2000":         `p:2: node-timeout is a time from 1ms to 24h with its unit`,
	head + "nodes: six":                 `p:2: nodes is a whole number from 1 to 1000, not "six"`,
	head + "nodes:":                     `p:2: nodes has no value`,
	head + "nodes: 3\nnodes: 4":         `p:3: nodes was given on line 2 already`,
	head + "unformed: maybe":            `p:2: unformed is true or false`,
	head + "set:\n  maxmemroy: 1mb":     `p:3: unknown directive "maxmemroy": did you mean maxmemory?`,
	head + "---\n" + head:               `p:2: a second document starts here`,
	head + "steps: kill 1":              `p:2: steps is a list`,
	steps + "\t- say: a":                `p:3: found character that cannot start any token; indent with spaces`,
	steps + "\u00a0 - say: a":           `p:3: this line has a no-break space`,
	head + "nodes:\u00a03":              `p:2: this line has a no-break space`,
	"```yaml\n" + head:                  `p:1: this line is a Markdown fence`,
	steps + "- say: note: a":            `p:3: mapping values are not allowed in this context; check the indentation, and put text`,
	steps + "- say: {a}":                `p:3: say takes one piece of text`,
	steps + "- narrate: a":              `p:3: there is no step "narrate"; the choices are ask, check, let, receive, run, say`,
	steps + "- chek: a":                 `p:3: there is no step "chek"; did you mean check?`,
	steps + "- kill: 1":                 `p:3: kill is an action: write "run: kill ..."`,
	steps + "- say: a\n  run: heal":     `p:4: this step has say already`,
	steps + "- say: a\n  view: belief":  `p:4: there is no view "belief"; did you mean beliefs?`,
	steps + "- run: kil 1":              `p:3: unknown action "kil"; did you mean kill?`,
	steps + "- run: failover 1 --forse": `p:3: failover: unknown flag: --forse; did you mean --force?`,
	steps + "- run: wait":               `p:3: waiting is a step of its own`,
	steps + "- run: clock pause":        `p:3: a preset has no need of clock pause`,
	steps + "- send: GET a":             `p:3: send needs a node`,
	steps + "- send: GET 'a\n  to: 1":   `p:3: a quote is not closed`,
	steps + "- send: GET a\n  too: 1":   `p:4: a send step has no key "too"; did you mean to?`,
	steps + "- wait: promotd":           `p:3: there is no event "promotd"; did you mean promoted?`,
	steps + "- wait: ready\n  node: 1":  `p:4: a wait for anything but an event has no key "node"`,
	steps + "- sleep: 1s\n  speed: 0":   `p:4: speed is a number from 0.01 to 100`,
	steps + "- check: $1.keys=1":        `p:3: a condition is two values`,
	steps + "- check: role == primary":  `p:3: this condition has no $name in it`,
	steps + "- say: $1.rol":             `p:3: $1 has no field "rol"; did you mean role?`,
	steps + "- let: {2nd: 2}":           `p:3: "2nd" will not do as a name`,

	steps + "- let: {heir: 1}\n- say: $her":                `p:4: no earlier step gives the name $her (write $$ for a dollar sign); did you mean heir?`,
	steps + "- {send: PING, to: 1, as: r}\n- say: $r.text": `p:4: $r is a reply, which has no fields`,

	steps + "- {ask: q, choices: [a], answer: a}":                              `p:3: ask needs from 2 to 6 choices`,
	steps + "- {ask: q, choices: [a, a], answer: a}":                           `p:3: two of these choices are the same`,
	steps + "- {ask: q, choices: [a, b]}":                                      `p:3: ask needs an answer`,
	steps + "- {ask: q, choices: [it does, no], answer: it dose}":              `p:3: there is no choice "it dose"; did you mean it does?`,
	steps + "- {ask: q, choices: [a, b], answer: $w}\n- say: s\n- let: {w: 1}": `p:3: no earlier step gives the name $w`,
	steps + "- {say: s, hidden: true}":                                         `p:3: a say step has no key "hidden"`,
	steps + "- {task: t, solution: [heal]}":                                    `p:3: a task needs its goal`,
	steps + "- {task: t, until: ready}":                                        `p:3: a task needs a solution`,
	steps + "- {task: t, until: redy, solution: [heal]}":                       `p:3: there is no event "redy"; did you mean ready?`,
	steps + "- {task: t, until: ready, solution: [{say: s}]}":                  `p:3: a solution only acts and waits`,
	steps + "- {task: t, until: ready, solution: heal, forbid: shortcuts}":     `p:3: this solution uses heal, which its task forbids`,
	steps + "- {task: t, until: ready, solution: heal, forbid: [revve]}":       `p:3: there is no action "revve"; did you mean revive?`,
	steps + "- receive: Ann":                                                   `p:3: no earlier send has "client: Ann"`,

	steps + "- wait: promoted\n  rule: electd":                 `p:4: there is no promoted rule "electd"; did you mean elected?`,
	steps + "- wait: promoted\n  rule: quorum":                 `p:4: there is no promoted rule "quorum"; the choices are elected, takeover`,
	steps + "- wait: pfail\n  rule: quorum":                    `p:4: pfail events have no rule`,
	steps + "- wait: $1.role == master":                        `p:3: $1.role is never "master"; the choices are primary, replica`,
	steps + "- check: dwon != ${1.state}":                      `p:3: ${1.state} is never "dwon"; did you mean down?`,
	steps + "- wait: $cluster.ready == yes":                    `p:3: $cluster.ready is never "yes"; the choices are true, false`,
	steps + "- {wait: fail, as: f}\n- check: $f.rule == qorum": `p:4: $f.rule is never "qorum"; did you mean quorum?`,
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	for text, want := range mistakes {
		if _, err := playbook.Parse("p", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestConditionsThatCanHoldAreTaken(t *testing.T) {
	for _, condition := range []string{"$1.role == $2.role", "$1.state != down", "$1.role/$1.state == primary/down", `$e.rule == ""`, "$1.slots == none"} {
		if _, err := playbook.Parse("p", []byte(steps+"- {wait: pfail, as: e}\n- check: "+condition)); err != nil {
			t.Error(err)
		}
	}
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	data, err := os.ReadFile("../../testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	want, err := playbook.Parse("p", data)
	if err != nil {
		t.Fatal(err)
	}
	forms := testkit.AsPeopleSave(text)
	forms["an end marker"] = text + "---\n"
	for name, saved := range forms {
		got, err := playbook.Parse("p", []byte(saved))
		if err != nil || got.Title != want.Title || len(got.Shape) != len(want.Shape) || !reflect.DeepEqual(got.Steps, want.Steps) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		pattern, text string
		want          bool
	}{
		{"OK", "OK", true}, {"OK", "OKAY", false}, {"*", "", true}, {"a*", "a\nb", true}, {"*a", "ab", false},
		{"MOVED * *:1", "MOVED 866 host:1", true}, {"a*a", "a", false}, {"*b*a*", "ab", false},
	} {
		if got := playbook.Matches(c.pattern, c.text); got != c.want {
			t.Errorf("%q on %q: got %v", c.pattern, c.text, got)
		}
	}
}

func TestFill(t *testing.T) {
	scope := playbook.Scope{Status: sandbox.Status{Nodes: []sandbox.NodeStatus{{Port: 7000, Keys: 3}}}}
	scope.NameNode("a", 7000)
	scope.NameReply("r", "$a")
	const template, want = "$a's $1.keys keys. $a. ${a}x ${r}.s $$a $ $.b", "7000's 3 keys. 7000. 7000x $a.s $a $ $.b"
	if got, err := scope.Fill(template); got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzParse(f *testing.F) {
	for text := range mistakes {
		f.Add([]byte(text))
	}
	files, _ := filepath.Glob("../../*/*.yaml")
	for _, file := range files {
		data, _ := os.ReadFile(file)
		f.Add(data)
	}
	placed := regexp.MustCompile(`^p(:[1-9]\d*: .|: the file is empty|: not a text file)`)
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := playbook.Parse("p", data)
		if err != nil && !placed.MatchString(err.Error()) {
			t.Errorf("the error has no line: %v", err)
		}
		for _, step := range s.Steps {
			if step.Do == nil || step.Line < 1 {
				t.Errorf("got the step %+v", step)
			}
		}
	})
}
