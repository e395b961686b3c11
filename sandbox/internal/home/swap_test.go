package home

import (
	"os"
	"path/filepath"
	"testing"
)

// A crash is a lock that is let go with the swap neither committed nor undone.
func TestTheNextLockTakesBackASwapThatWasCutShort(t *testing.T) {
	t.Parallel()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	write := func(dir string, files map[string]string) {
		for name, text := range files {
			must(os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
			must(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		}
	}
	old := map[string]string{ShapeFile: "old shape", "table": "old table", "aof/1": "old data", "dropped": "old dump"}
	names := []string{"table", "aof", "dropped", "added"}
	for moment, cut := range map[string]func(Swap){
		"once staged": func(Swap) {},
		"halfway": func(s Swap) {
			must(s.Apply(names))
			must(s.home.Remove("aof", "added"))
			must(os.Rename(s.aside(2), s.home.Path("dropped")))
		},
		"once the nodes have written": func(s Swap) {
			must(s.Apply(names))
			write(s.home.Dir, map[string]string{ShapeFile: "new shape", "aof/2": "more", "dropped": "new dump"})
		},
	} {
		dir := t.TempDir()
		write(dir, old)
		h, err := Lock(dir)
		must(err)
		swap, err := h.BeginSwap()
		must(err)
		write(swap.Stage(), map[string]string{"table": "new table", "aof/1": "new data", "added": "new"})
		cut(swap)
		h.Unlock()

		h, err = Lock(dir)
		must(err)
		for name, want := range old {
			if got, err := os.ReadFile(h.Path(name)); string(got) != want {
				t.Errorf("%s: %s has %q, %v", moment, name, got, err)
			}
		}
		if h.HasAny("added", "aof/2", swapDir) {
			t.Errorf("%s: new files are left", moment)
		}
		h.Unlock()
	}
}
