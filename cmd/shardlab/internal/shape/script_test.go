package shape

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestScriptErrorsGiveTheLineAndTheValue(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, want := range map[string]string{
		"NODES=six":                     `NODES: want a whole number, got "six"`,
		"PORT=-1":                       `PORT: want a whole number, got "-1"`,
		"TIMEOUT=0":                     `TIMEOUT: want a time such as 2s, or a number of milliseconds, got "0"`,
		"PROTECTED_MODE=false":          `PROTECTED_MODE: protected-mode: argument must be 'yes' or 'no' (got "false")`,
		"ADDITIONAL_OPTIONS='hz 5'":     `ADDITIONAL_OPTIONS: want options such as --maxmemory 64mb, got "hz 5"`,
		"ADDITIONAL_OPTIONS='--hz 1 2'": `ADDITIONAL_OPTIONS: hz: argument couldn't be parsed into an integer (got "1 2")`,
		"ADDITIONAL_OPTIONS='--hz=5'":   `ADDITIONAL_OPTIONS: hz takes its value after a space, not after =`,
	} {
		if err := os.WriteFile(scriptName, []byte("# settings\n"+line), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := scriptOptions(func(string) {}, func(string) bool { return false })
		if want = "config.sh:2: " + want; err == nil || err.Error() != want {
			t.Errorf("%s:\n got %v\nwant %s", line, err, want)
		}
	}
}

func TestAdditionalOptions(t *testing.T) {
	const text = "--HZ 5\n\t--save 900 1 --save '60 5' --availability-zone \"a  --b\" --requirepass it's$x* --save \"\" --notify-keyspace-events ''"
	options, err := splitOptions(text)
	var got []string
	for _, o := range options {
		got = append(got, o.name+"="+o.value)
	}
	want := []string{"hz=5", "save=900 1", "save=900 1 60 5", "availability-zone=a  --b", "requirepass=it's$x*", "save=", "notify-keyspace-events="}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %s, %v", strings.Join(got, " | "), err)
	}
}
