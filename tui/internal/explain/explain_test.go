package explain

import (
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/event"
)

func TestEveryKindOfEventIsExplained(t *testing.T) {
	for _, kind := range event.Kinds() {
		if _, known := kinds[kind]; !known {
			t.Errorf("%s has no explanation", kind)
		}
	}
}

func TestEveryRuleThatIsExplainedGoesWithItsKind(t *testing.T) {
	for c := range rules {
		if !slices.Contains(c.kind.Rules(), c.rule) {
			t.Errorf("%s has no rule %s", c.kind, c.rule)
		}
	}
}

func TestTheRuleComesBeforeTheKind(t *testing.T) {
	got := Event(event.VoteDenied, event.AlreadyVoted).Paragraphs
	if len(got) != 2 || got[0] != rules[cause{event.VoteDenied, event.AlreadyVoted}] {
		t.Errorf("got %q", got)
	}
}
