package slot_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/slot"
)

func TestOf(t *testing.T) {
	for key, want := range map[string]int{
		"":          0,
		"foo":       12182,
		"hello":     866,
		"123456789": 0x31C3, // the check value of CRC-16/XMODEM
		"a{foo}b":   12182,
	} {
		if got := slot.Of(key); got != want {
			t.Errorf("Of(%q) = %d, want %d", key, got, want)
		}
	}
}

func TestTag(t *testing.T) {
	for key, want := range map[string]string{
		"plain":         "",
		"{user}.name":   "user",
		"foo{}{bar}":    "",
		"foo{{bar}}zap": "{bar",
		"foo{bar}{zap}": "bar",
		"foo}{bar":      "",
	} {
		if got, ok := slot.Tag(key); got != want || ok != (want != "") {
			t.Errorf("Tag(%q) = %q, %v, want %q", key, got, ok, want)
		}
	}
}
