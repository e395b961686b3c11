package input_test

import (
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/input"
)

func TestDecode(t *testing.T) {
	const want = "a\né\n"
	for name, data := range map[string]string{
		"CRLF":              "a\r\né\r\n",
		"CR":                "a\ré\r",
		"marks":             "\uFEFFa\n\uFEFFé\n",
		"UTF-16LE":          "\xff\xfea\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\n\x00\xe9\x00\n",
		"unmarked UTF-16LE": "a\x00\n\x00\xe9\x00\n\x00",
		"unmarked UTF-16BE": "\x00a\x00\n\x00\xe9\x00\n",
	} {
		if got, err := input.Decode([]byte(data)); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, err := input.Decode([]byte("\x7fELF\x00\x00")); err == nil {
		t.Errorf("a binary file gave %q", got)
	}
}

func TestSplit(t *testing.T) {
	if got, err := input.Split(`SET "a b\n" ''`); !slices.Equal(got, []string{"SET", "a b\n", ""}) || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := input.Split(`SET "a`); err == nil {
		t.Errorf("an open quote gave %q", got)
	}
}

func TestNearest(t *testing.T) {
	known := []string{"kill", "failover", "--force", "start", "status"}
	for word, want := range map[string]string{"kil": "kill", "stauts": "status", "FAILOVR": "failover", "--froce": "--force", "--f": "", "heal": "", "": ""} {
		if got := input.Nearest(word, known); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
