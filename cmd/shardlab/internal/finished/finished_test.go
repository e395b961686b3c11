package finished_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/finished"
)

// The fixture stands for the files that users keep. It must never be edited.
func TestVersion1IsRead(t *testing.T) {
	if done, err := finished.Read("testdata/version1.json"); err != nil || !slices.Equal(done, []string{"slots", "no-heir"}) {
		t.Errorf("got %v, %v", done, err)
	}
}

func TestNamesAddUp(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "progress.json")
	for _, name := range []string{"a", "b", "a"} {
		if err := finished.Add(path, name); err != nil {
			t.Fatal(err)
		}
	}
	if done, err := finished.Read(path); err != nil || !slices.Equal(done, []string{"a", "b"}) {
		t.Errorf("got %v, %v", done, err)
	}
}

func TestAFileThatCannotBeReadIsLeftAlone(t *testing.T) {
	for text, want := range map[string]string{`{"version":2,"done":{}}`: "use a newer one", `{"version":1,"do`: "is damaged", `{}`: "no format version"} {
		path := filepath.Join(t.TempDir(), "progress.json")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		err := finished.Add(path, "slots")
		if now, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(now) != text {
			t.Errorf("%s: got %v, and the file has %s", text, err, now)
		}
	}
}
