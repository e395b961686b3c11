package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "rewrite docs/verbs.md")

const verbsIntroduction = `# The verbs

<!-- Written by: go test ./cmd/shardlab -run TestVerbsPageIsCurrent -update -->

Results go to standard output and errors to standard error. The exit code is 0 for success, 1 for a
failure and 2 for wrong usage. An action returns once its effect is there: '--no-wait' returns as
soon as it is under way, and '--timeout' bounds the wait. A verb that has waited for a second says on
standard error what for, on a pipe too.

A sandbox lives in '--dir', or else in '$SHARDLAB_DIR', or else in './.shardlab'.

| A NODE can be | Example |
|---|---|
| its port | '30002' |
| its position, from 1 | '2' |
| its address | '127.0.0.1:30002' |
| its ID, or a unique prefix of it | '3c3a0c74' |
| the primary that serves a key or a slot now | 'key:foo', 'slot:866' |
| a replica of another node | 'replica-of:key:foo' |
| all of a [zone](faults.md#losing-a-zone), where several are taken | 'zone:a' |
`

func TestVerbsPageIsCurrent(t *testing.T) {
	const page = "../../docs/verbs.md"
	want := verbsPage(newRoot())
	if *update {
		if err := os.WriteFile(page, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, _ := os.ReadFile(page)
	if diff := cmp.Diff(want, strings.ReplaceAll(string(got), "\r\n", "\n")); diff != "" {
		t.Errorf("run go test ./cmd/shardlab -run %s -update\n%s", t.Name(), diff)
	}
}

func verbsPage(root *cobra.Command) string {
	var index, details strings.Builder
	for _, group := range append(root.Groups(), &cobra.Group{Title: "Other:"}) {
		title := strings.TrimSuffix(group.Title, ":")
		fmt.Fprintf(&index, "\n| %s | |\n|---|---|\n", title)
		fmt.Fprintf(&details, "\n## %s\n", title)
		for _, verb := range root.Commands() {
			if verb.GroupID == group.ID && !verb.Hidden {
				fmt.Fprintf(&index, "| [`%s`](#%[1]s) | %s |\n", verb.Name(), verb.Short)
				details.WriteString(verbSection(verb))
			}
		}
	}
	return strings.ReplaceAll(verbsIntroduction, "'", "`") + index.String() + details.String()
}

func verbSection(verb *cobra.Command) string {
	description := strings.TrimSpace(verb.Long)
	if description == "" {
		description = verb.Short + "."
	}
	text := fmt.Sprintf("\n### %s\n\n`shardlab %s`\n\n%s\n", verb.Name(), verb.Use, strings.ReplaceAll(description, "\n  ", "\n    "))
	var rows string
	verb.NonInheritedFlags().VisitAll(func(f *pflag.Flag) {
		isAction := verb.GroupID != groupLifecycle && verb.Flags().Lookup("no-wait") != nil
		if f.Hidden || isAction && (f.Name == "no-wait" || f.Name == "timeout") {
			return
		}
		value, usage := pflag.UnquoteUsage(f)
		name := strings.TrimSpace("--" + f.Name + " " + value)
		if f.Shorthand != "" {
			name = "-" + f.Shorthand + ", " + name
		}
		if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		escape := strings.NewReplacer("|", `\|`).Replace
		rows += fmt.Sprintf("| `%s` | %s |\n", escape(name), escape(usage))
	})
	if rows != "" {
		text += "\n| Flag | |\n|---|---|\n" + rows
	}
	return text + "\n```sh" + strings.ReplaceAll("\n"+verb.Example, "\n  ", "\n") + "\n```\n"
}

func TestEveryVerbHasAnExample(t *testing.T) {
	for _, verb := range newRoot().Commands() {
		if verb.Short == "" || !strings.Contains(verb.Example, "shardlab "+verb.Name()) {
			t.Errorf("%s has the summary %q and the example %q", verb.Name(), verb.Short, verb.Example)
		}
	}
}
