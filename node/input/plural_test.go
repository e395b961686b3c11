package input_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/input"
)

func TestPlural(t *testing.T) {
	for want, got := range map[string]string{
		"0 slots": input.Plural(0, "slot"), "1 primary": input.Plural(1, "primary"),
		"2 primaries": input.Plural(2, "primary"), "1000 keys": input.Plural(1000, "key"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
