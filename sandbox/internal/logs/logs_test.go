package logs

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadsWholeLines(t *testing.T) {
	const text = "one\ntwo\nthree\nunfinis"
	path := filepath.Join(t.TempDir(), "log")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var buffer Buffer
	fmt.Fprint(&buffer, text)
	all := "one\ntwo\nthree\n"
	for offset, want := range map[int64]string{0: all, 4: "two\nthree\n", 14: "", -13: "three\n", -14: "three\n", -99: all, 99: all} {
		for source, read := range map[string]func(int64) (Piece, error){
			"file":   func(offset int64) (Piece, error) { return ReadFile(path, offset) },
			"memory": buffer.Read,
		} {
			if got, err := read(offset); err != nil || string(got.Text) != want || got.Next != 14 {
				t.Errorf("%s at %d: %q up to %d, %v; want %q up to 14", source, offset, got.Text, got.Next, err, want)
			}
		}
	}
}

func TestBufferForgetsTheOldest(t *testing.T) {
	var buffer Buffer
	line := strings.Repeat("x", 99) + "\n"
	for range 50_000 {
		fmt.Fprint(&buffer, line)
	}
	if len(buffer.text) > 2*maxPiece {
		t.Errorf("it keeps %d bytes", len(buffer.text))
	}
	for offset := int64(0); offset != 5_000_000; {
		piece, err := buffer.Read(offset)
		if err != nil || len(piece.Text) == 0 || len(piece.Text)%len(line) != 0 {
			t.Fatalf("at %d: %d bytes, %v", offset, len(piece.Text), err)
		}
		offset = piece.Next
	}
}
