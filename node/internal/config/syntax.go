package config

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/shardlab/shardlab/node/internal/resp"
)

// textLines splits a file into lines, whichever way an editor saved it. Bytes
// that are not UTF-8 are kept as they are, as a real server keeps them.
func textLines(data []byte) ([]string, error) {
	if order, ok := utf16Order(data); ok {
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("not a text file: save it as UTF-8")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	// Joining files with cat leaves byte-order marks on later lines too.
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimLeft(line, "\uFEFF")
	}
	return lines, nil
}

// utf16Order recognises UTF-16 by its mark, or by the zero half of a first ASCII character.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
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
