package flavor

import (
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for spelling, want := range map[string]Flavor{
		"valkey-8.0": Valkey80, "valkey-8": Valkey80, "Valkey-8.0.7": Valkey80, "REDIS-7.2.4": Redis72, "redis:7.0": Redis70, "redis7.2": Redis72,
		"redis-7": Redis74, "redis-8": Redis88, "valkey-9": Valkey91,
	} {
		if got, err := Parse(spelling); got != want || err != nil {
			t.Errorf("Parse(%q) = %v, %v, want %v", spelling, got, err, want)
		}
	}
}

func TestAVersionThatWeLackIsRefusedWithTheNearest(t *testing.T) {
	for spelling, want := range map[string]string{
		"redis-6.2": "the nearest is redis-7.0", "redis-5": "the nearest is redis-7.0", "valkey-7.2": "the nearest is valkey-8.0",
		"valkey-8.1": "the nearest is valkey-8.0", "7.2": "the nearest is redis-7.2",
		"": "choose valkey-8.0", "redis": "choose valkey-8.0", "dragonfly-1": "choose valkey-8.0", "redis-7.x": "is not a version",
	} {
		if _, err := Parse(spelling); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v, want %q", spelling, err, want)
		}
	}
}

func TestEveryVersionParses(t *testing.T) {
	for f := range Count {
		if got, err := Parse(f.String()); err != nil || got != f {
			t.Errorf("Parse(%v) = %v, %v", f, got, err)
		}
	}
}

func TestAVersionInheritsFromItsOwnLineAlone(t *testing.T) {
	for name, want := range map[string]string{
		"get":         "",
		"waitaof":     "valkey-8.0, valkey-9.1, redis-7.2, redis-7.4 or redis-8.8",
		"client|capa": "valkey-8.0 or valkey-9.1",
		"hexpire":     "valkey-9.1, redis-7.4 or redis-8.8",
		"delex":       "redis-8.8",
	} {
		if got := WithCommand(name).String(); got != want {
			t.Errorf("%s is in %q, want %q", name, got, want)
		}
	}
	if !Valkey80.HasDirective("dynamic-hz") || Valkey91.HasDirective("dynamic-hz") {
		t.Error("dynamic-hz is not dropped in Valkey 9.1 alone")
	}
}
