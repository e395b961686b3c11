package console

import (
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
)

func TestOffATerminalOnlyWaitsThatLastAreShown(t *testing.T) {
	type stretch struct {
		text    string
		tenths  int
		working bool
	}
	for name, c := range map[string]struct {
		stretches []stretch
		want      string
	}{
		"a short wait":      {[]stretch{{text: "a", tenths: 10}}, ""},
		"a long wait":       {[]stretch{{text: "a", tenths: 50}}, "shardlab: a\n"},
		"a change of cause": {[]stretch{{text: "a", tenths: 30}, {text: "b\n", tenths: 1}}, "shardlab: a\nshardlab: b\\n\n"},
		"quick changes": {
			[]stretch{{text: "a", tenths: 8}, {text: "b", tenths: 4}, {text: "c", tenths: 4}, {text: "d", tenths: 5}},
			"shardlab: b\nshardlab: d\n",
		},
		"work":                  {[]stretch{{text: "a", tenths: 50, working: true}}, ""},
		"short waits amid work": {[]stretch{{text: "a", tenths: 8}, {tenths: 1, working: true}, {text: "a", tenths: 8}}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			stream, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
			if err != nil {
				t.Fatal(err)
			}
			defer stream.Close()
			synctest.Test(t, func(*testing.T) {
				progress := NewProgress(stream)
				for _, s := range c.stretches {
					for range s.tenths {
						if s.working {
							progress.Show(s.text, 0, 0)
						} else {
							progress.Wait(s.text, 0, 0)
						}
						time.Sleep(100 * time.Millisecond)
					}
				}
			})
			if got, _ := os.ReadFile(stream.Name()); string(got) != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
