package event_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
)

// wantListed compares a list with the constants of a type that a file declares.
func wantListed[T ~string](t *testing.T, file, typeName string, list []T) {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var declared []T
	for _, match := range regexp.MustCompile(typeName+` = "(.+?)"`).FindAllSubmatch(source, -1) {
		declared = append(declared, T(match[1]))
	}
	slices.Sort(declared)
	slices.Sort(list)
	if list = slices.Compact(list); !slices.Equal(list, declared) {
		t.Errorf("listed: %v\ndeclared: %v", list, declared)
	}
}

func TestEveryKindIsListed(t *testing.T) { wantListed(t, "event.go", "Kind", event.Kinds()) }

func TestEveryRuleBelongsToAKind(t *testing.T) {
	var rules []event.Rule
	for _, kind := range event.Kinds() {
		rules = append(rules, kind.Rules()...)
	}
	wantListed(t, "rule.go", "Rule", rules)
}

func TestEveryRuleOfAKindWithReasonsHasItsOwnWords(t *testing.T) {
	for _, kind := range []event.Kind{
		event.VoteGranted, event.VoteDenied, event.ElectionBlocked, event.FullSyncStarted, event.ReplicaDropped, event.WritesRefused,
		event.MigrationFailed,
	} {
		seen := map[string]bool{"": true}
		for _, rule := range kind.Rules() {
			reason := event.Event{Kind: kind, Rule: rule}.Reason()
			if seen[reason] || reason == string(rule) {
				t.Errorf("%s by %s has the reason %q", kind, rule, reason)
			}
			seen[reason] = true
		}
	}
}

func TestGroundsAreInTheJSONOnlyIfThereAreAny(t *testing.T) {
	for want, grounds := range map[string]event.Grounds{
		`"kind":"vote-granted","text"`:                           {},
		`"grounds":{"primary":30001,"last_vote_epoch":0},"text"`: {Primary: 30001, LastVoteEpoch: new(uint64(0))},
	} {
		if got, err := json.Marshal(event.Event{Kind: event.VoteGranted, Grounds: grounds}); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("got %s, %v", got, err)
		}
	}
}
