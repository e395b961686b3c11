package event_test

import (
	"os"
	"regexp"
	"slices"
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
