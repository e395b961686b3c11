package glob_test

import (
	"context"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/glob"
)

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		pattern, text string
		want          bool
	}{
		{"*", "", true}, {"h?llo", "hallo", true}, {"h?llo", "hllo", false},
		{"h*llo*", "heeello", true}, {"*a*b", "xaybzb", true}, {"*a*b", "xaybz", false},
		{"h[ae]llo", "hello", true}, {"h[^e]llo", "hello", false}, {"[c-a]", "b", true},
		{`\*`, "*", true}, {`\*`, "a", false}, {`[\]]`, "]", true}, {`a\`, `a\`, true}, {"[ab", "b", true},
		// This takes exponential time in a matcher that recurses.
		{strings.Repeat("a*", 100) + "b", strings.Repeat("a", 200), false},
	} {
		if got := glob.Match(c.pattern, c.text); got != c.want {
			t.Errorf("Match(%q, %q) = %v", c.pattern, c.text, got)
		}
	}
}

func TestALongMatchEndsWithItsContext(t *testing.T) {
	pattern, text := "*"+strings.Repeat("a", 100)+"b", strings.Repeat("a", 1000)+"b"
	ctx, cancel := context.WithCancel(t.Context())
	before := glob.MatchUntil(ctx, pattern, text)
	if cancel(); !before || glob.MatchUntil(ctx, pattern, text) {
		t.Errorf("it matched before: %v", before)
	}
}

func TestSlot(t *testing.T) {
	for pattern, want := range map[string]bool{"foo": true, "{foo}*": true, "a{foo}[bc]": true, "*{foo}": false, "{fo?}": false, "{}foo*": false} {
		if only, ok := glob.Slot(pattern); ok != want || ok && only != 12182 {
			t.Errorf("Slot(%q) = %d, %v", pattern, only, ok)
		}
	}
}
