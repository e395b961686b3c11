package presets_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/presets"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join("../docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestEveryBuiltInFileIsListedAndDocumented(t *testing.T) {
	files, _ := filepath.Glob("builtin/*.yaml")
	if len(files) != len(presets.Names()) {
		t.Errorf("there are %d files and %d names", len(files), len(presets.Names()))
	}
	pages := manualPage(t, "lessons.md") + manualPage(t, "presets.md")
	for _, name := range presets.Names() {
		if row := "| `" + name + "` | " + load(t, name).Title() + " |"; !strings.Contains(pages, row) {
			t.Errorf("docs/lessons.md and docs/presets.md lack %s", row)
		}
	}
}

func TestTheManualsExamplePlays(t *testing.T) {
	t.Parallel()
	_, example, _ := strings.Cut(manualPage(t, "presets.md"), "```yaml")
	example, _, _ = strings.Cut(example, "```")
	if _, told, err := play(t, fromText(t, example)); err != nil || len(told) == 0 {
		t.Errorf("got %d passages and %v", len(told), err)
	}
}

func TestUnknownNamesGetASuggestion(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("mine.yaml", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"failovr":   "did you mean failover?",
		"Tutorial":  "did you mean tutorial?",
		"partition": "did you mean minority-partition?",
		"mine":      "did you mean mine.yaml?",
		"zzz":       "the choices are default, minimal",
		"gone.yaml": "open gone.yaml: ",
	} {
		if _, err := presets.Load(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}
