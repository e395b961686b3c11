package config

import (
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// textLines splits a file into lines, whichever way an editor saved it.
func textLines(data []byte) ([]string, error) {
	decoded, err := input.Decode(data)
	return strings.Split(strings.TrimSuffix(decoded, "\n"), "\n"), err
}

const errQuotes = refusal("Unbalanced quotes in configuration line")

// split cuts text into words, by the quoting rules of valkey.conf.
func split(text string) ([]string, error) {
	words, ok := resp.SplitArgs(text)
	if !ok {
		return nil, errQuotes
	}
	return words, nil
}

// splitLine is split for a line of a file, which may end in a comment.
func splitLine(line string) ([]string, error) {
	// Each try reads the line again, so their number is bounded.
	for i, tries := 0, 64; i < len(line) && tries > 0; i++ {
		if line[i] != '#' || i > 0 && line[i-1] != ' ' && line[i-1] != '\t' {
			continue
		}
		if before, err := split(line[:i]); err == nil && startsComment(before, line[i+1:]) {
			return before, nil
		}
		tries--
	}
	return split(line)
}

// startsComment tells the # of a comment from one that begins an argument, such
// as a password or the hash of one.
func startsComment(before []string, after string) bool {
	switch {
	case len(before) == 0:
		return true
	case strings.EqualFold(before[0], "user"):
		return after == "" || strings.ContainsRune(" \t#", rune(after[0]))
	case strings.EqualFold(before[0], "rename-command"):
		return len(before) > 2
	}
	return len(before) > 1
}

// quote writes a word so that splitLine reads it back.
func quote(word string) string {
	if quoted := resp.Quote(word); word == "" || len(quoted) > len(word)+2 || strings.ContainsAny(word, " '#") {
		return quoted
	}
	return word
}
