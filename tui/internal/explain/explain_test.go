package explain

import (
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

func TestTheRuleComesBeforeTheKind(t *testing.T) {
	got := Event(event.VoteDenied, event.AlreadyVoted).Paragraphs
	if len(got) != 2 || got[0] != rules[cause{event.VoteDenied, event.AlreadyVoted}] {
		t.Errorf("got %q", got)
	}
}
