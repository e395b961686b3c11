package differential_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func leftOut(command string) bool {
	name, _, _ := strings.Cut(command, "|")
	// The real commands of vector sets are a module's, which describes them in its own way.
	const vectorSets = "vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim"
	return among(strings.ToLower(name), "lolwut pfdebug pfselftest "+vectorSets)
}

// table returns what COMMAND says of each command and subcommand, by the name of each part.
func table(c *conn) map[string]map[string]string {
	parts := []string{"name", "arity", "flags", "first key", "last key", "key step", "categories", "tips", "key specs"}
	commands := map[string]map[string]string{}
	var add func(list resp.Value)
	add = func(list resp.Value) {
		for _, command := range list.Items {
			described := map[string]string{}
			for i, part := range parts {
				described[part] = enginetest.Format(without(command.Items[i], "notes")) // prose is our own
			}
			commands[command.Items[0].Text] = described
			add(command.Items[len(parts)])
		}
	}
	add(c.must("COMMAND").Value)
	return commands
}

func TestCommandTable(t *testing.T) { realserver.ForEach(t, compareCommandTables) }

func compareCommandTables(t *testing.T, program realserver.Program) {
	s := startReference(t, program).newSession(t, "3", map[string]string{})
	ourList, theirList := s.client.do("COMMAND", "LIST")
	ours, theirs := table(s.client.ours), table(s.client.theirs)
	if listed := slices.Sorted(slices.Values(texts(ourList.Value))); !slices.Equal(listed, slices.Sorted(maps.Keys(ours))) {
		t.Errorf("COMMAND LIST and COMMAND name different commands")
	}
	for _, name := range slices.DeleteFunc(texts(theirList.Value), leftOut) {
		if ours[name] == nil {
			t.Errorf("%s is missing", name)
			continue
		}
		for part, want := range theirs[name] {
			if got := ours[name][part]; got != want && (s.same || !among(name, describedAnewSinceRedis()[part])) {
				t.Errorf("the %s of %s\n%s", part, name, contrast(got, want))
			}
		}
	}
	for name := range ours {
		if theirs[name] == nil && theirs[strings.ToUpper(name)] == nil && (s.same || !among(name, addedSinceRedis)) {
			t.Errorf("%s is not a command of the real server", name)
		}
	}
}
