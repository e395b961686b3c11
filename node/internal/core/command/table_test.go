package command_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

func TestKeys(t *testing.T) {
	for line, want := range map[string]string{
		"MSET a 1 b 2":                            "a b",
		"BLPOP a b 0":                             "a b",
		"EVAL s 2 a b c":                          "a b",
		"EVAL s 3 a":                              "",
		"EVAL s 9223372036854775807 a":            "",
		"ZUNIONSTORE d 2 a b WEIGHTS 1 2":         "d a b",
		"XREAD COUNT 1 STREAMS a b 0 0":           "a b",
		"XREADGROUP GROUP streams c STREAMS a >":  "a",
		"XREAD STREAMS a b 0":                     "",
		"PFMERGE a":                               "a",
		"SORT a BY store STORE b":                 "a b",
		"GEORADIUS a 0 0 1 m STORE b STOREDIST c": "a c",
		"MIGRATE h 1 a 0 0":                       "a",
		"MIGRATE h 1  0 0 AUTH keys KEYS a b":     "a b",
		"OBJECT ENCODING a":                       "a",
		"PUBLISH channel message":                 "",
	} {
		args := strings.Split(line, " ")
		spec, err := command.Of(flavor.Default).Resolve(args)
		if err != nil {
			t.Fatal(line, err)
		}
		var keys []string
		for _, key := range spec.AppendKeys(nil, args) {
			keys = append(keys, args[key.Index])
		}
		if got := strings.Join(keys, " "); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestParseSyntax(t *testing.T) {
	got := command.ParseSyntax("key [NX | EX seconds:integer] (field value)...")
	want := []command.Argument{
		{Name: "key", Type: "key"},
		{Name: "nx-choice", Type: "oneof", Optional: true, Parts: []command.Argument{
			{Name: "nx", Type: "pure-token", Token: "NX"}, {Name: "seconds", Type: "integer", Token: "EX"},
		}},
		{Name: "field-block", Type: "block", Multiple: true, Parts: []command.Argument{
			{Name: "field", Type: "string"}, {Name: "value", Type: "string"},
		}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestEverySpecIsDocumented(t *testing.T) {
	for _, spec := range command.Of(flavor.Default).All() {
		if spec.Summary == "" || (len(command.ParseSyntax(spec.Syntax)) == 0) != (spec.Syntax == "") {
			t.Errorf("%s: summary %q, syntax %q", spec.Name, spec.Summary, spec.Syntax)
		}
	}
}

func TestCalledByAgreesWithResolve(t *testing.T) {
	table := command.Of(flavor.Default)
	for _, line := range []string{"GET k", "gEt k", "get", "get k k", "got k", "g\x05t k", "config get a", "config|get a b", "command", "command count"} {
		args := strings.Fields(line)
		resolved, err := table.Resolve(args)
		for _, spec := range table.All() {
			if want := spec == resolved && err == nil && spec.Name == "get"; spec.CalledBy(args) != want {
				t.Errorf("%s is called by %q: want %t", spec.Name, line, want)
			}
		}
	}
}
