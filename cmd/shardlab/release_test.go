package main

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox"
)

var record = flag.Bool("record", false, "for a release: add what is new to the lists in testdata/released")

// holdTo fails for each line of a released list that is no longer a fact. New facts are welcome.
func holdTo(t *testing.T, list string, facts []string) {
	t.Helper()
	for _, line := range released(t, list) {
		if !slices.Contains(facts, line) {
			subject, _, _ := strings.Cut(line, ": ")
			now := slices.DeleteFunc(slices.Clone(facts), func(fact string) bool { return !strings.HasPrefix(fact, subject+": ") })
			t.Errorf("users rely on this, and it has gone or changed:\n\t%s\nnow: %q", line, now)
		}
	}
}

func released(t *testing.T, list string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "released", list))
	if err != nil && !*record {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// recordIfAsked rewrites a list, unless that would hide a broken promise.
func recordIfAsked(t *testing.T, list string, facts []string) {
	t.Helper()
	if *record && !t.Failed() {
		text := strings.Join(slices.Compact(slices.Sorted(slices.Values(facts))), "\n") + "\n"
		check(t, os.WriteFile(filepath.Join("testdata", "released", list), []byte(text), 0o644))
	}
}

func TestReleasedGoAPIStays(t *testing.T) {
	t.Parallel()
	packages := publicPackages(t)
	holdTo(t, "go.txt", describeAPI(packages, released(t, "go.txt")))
	recordIfAsked(t, "go.txt", describeAPI(packages, nil))
}

func TestReleasedVerbsStay(t *testing.T) {
	facts := describeVerb(newRoot())
	for _, action := range sandbox.Actions() {
		for _, word := range sandbox.CompleteAction(sandbox.Status{}, []string{action.Name, ""}) {
			facts = append(facts, fmt.Sprintf("shardlab %s: takes %s", action.Name, word))
		}
	}
	holdTo(t, "verbs.txt", facts)
	recordIfAsked(t, "verbs.txt", facts)
}

func describeVerb(verb *cobra.Command) []string {
	name := verb.CommandPath()
	facts := []string{name + ": verb"}
	for _, alias := range verb.Aliases {
		facts = append(facts, name+": alias "+alias)
	}
	verb.LocalFlags().VisitAll(func(f *pflag.Flag) {
		facts = append(facts, fmt.Sprintf("%s --%s: %s, default %q", name, f.Name, f.Value.Type(), f.DefValue))
		if f.Shorthand != "" {
			facts = append(facts, fmt.Sprintf("%s --%s: -%s", name, f.Name, f.Shorthand))
		}
	})
	for _, sub := range verb.Commands() {
		facts = append(facts, describeVerb(sub)...)
	}
	return facts
}

// The JSON of public types is in the Go API's list. This ties it to the routes
// and the verbs, and holds the JSON that no such type describes.
func TestReleasedRoutesAndJSONStay(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "2", "--node-timeout", "1m")
	control, err := os.ReadFile(filepath.Join(l.dir, ".shardlab", "control.json"))
	check(t, err)
	ofSandbox := string(decode[map[string]json.RawMessage](t, string(control))["sandbox"])
	facts := describeJSON(t, "control.json's sandbox", ofSandbox)
	for _, line := range []string{"status --json", "events --json", "key foo --json", "presets --json"} {
		facts = append(facts, describeJSON(t, "shardlab "+line, l.run(strings.Fields(line)...))...)
	}
	for line := range strings.Lines(l.run("env")) {
		variable, _, _ := strings.Cut(line, "=")
		facts = append(facts, "shardlab env: "+variable)
	}
	api := decode[endpoint](t, ofSandbox)
	for _, r := range []route{
		{request: "GET /v1/status"},
		{request: "GET /v1/access"},
		{request: "GET /v1/views", headersOnly: true},
		{request: "GET /v1/events"},
		{request: "GET /v1/events?after=0&follow=true"},
		{request: "GET /v1/events?after=wrong"},
		{request: "GET /v1/events?follow=wrong"},
		{request: "GET /v1/frames", headersOnly: true},
		{request: "GET /v1/monitor", headersOnly: true},
		{request: "GET /v1/log?node=1&offset=0"},
		{request: "GET /v1/log?node=1&offset=wrong"},
		{request: `POST /v1/actions {"args":["heal"]}`},
		{request: `POST /v1/actions {"args":["heal"]}`, streamed: true},
		{request: `POST /v1/actions {"args":["wrong"]}`},
		{request: `POST /v1/actions {"args":["wrong"]}`, streamed: true},
		{request: `POST /v1/actions {"args":["kill","99"]}`},
		{request: `POST /v1/commands {"node":"1","args":["incr","foo"]}`},
		{request: `POST /v1/stop {}`},
	} {
		facts = append(facts, api.describe(t, r)...)
	}
	holdTo(t, "json.txt", facts)
	recordIfAsked(t, "json.txt", facts)
}

type endpoint struct{ URL, Token string }

type route struct {
	// request is the method, the path and any body.
	request               string
	streamed, headersOnly bool
}

func (e endpoint) describe(t *testing.T, r route) []string {
	t.Helper()
	method, rest, _ := strings.Cut(r.request, " ")
	path, body, _ := strings.Cut(rest, " ")
	request, err := http.NewRequestWithContext(t.Context(), method, e.URL+path, strings.NewReader(body))
	check(t, err)
	request.Header.Set("Authorization", "Bearer "+e.Token)
	subject := r.request
	if r.streamed {
		request.Header.Set("Accept", "application/x-ndjson")
		subject += " streamed"
	}
	response, err := (&http.Client{Timeout: patience}).Do(request)
	check(t, err)
	defer response.Body.Close()
	facts := []string{fmt.Sprintf("%s: %d %s", subject, response.StatusCode, response.Header.Get("Content-Type"))}
	if r.headersOnly {
		return facts
	}
	first, _ := bufio.NewReader(response.Body).ReadString('\n')
	return append(facts, describeJSON(t, subject, first)...)
}

// describeJSON lists the fields of the first object in a text.
func describeJSON(t *testing.T, subject, text string) (facts []string) {
	t.Helper()
	var fields map[string]json.RawMessage
	source := strings.NewReader(strings.TrimPrefix(text, "["))
	if err := json.NewDecoder(source).Decode(&fields); err != nil {
		t.Errorf("%s: %v in %q", subject, err, text)
	}
	kinds := map[byte]string{'"': "string", '[': "array", '{': "object", 't': "boolean", 'f': "boolean", 'n': "null"}
	for name, value := range fields {
		kind, ok := kinds[value[0]]
		if !ok {
			kind = "number"
		}
		facts = append(facts, fmt.Sprintf("%s: field %s, %s", subject, name, kind))
	}
	return facts
}
