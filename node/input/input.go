// Package input reads what people save and type. Files of settings, presets and
// prompts all go through it, so they take the same encodings and quotes.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/encoding/unicode"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Decode returns a file's text with \n for its line ends, whichever way an
// editor saved it: UTF-8 or UTF-16, with a byte-order mark or without. Bytes
// that are not UTF-8 are kept as they are, as a real server keeps them.
func Decode(data []byte) (string, error) {
	var err error
	if order, ok := utf16Order(data); ok {
		data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("not a text file: save it as UTF-8")
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n")
	// Joining files with cat leaves byte-order marks on later lines too.
	for i, line := range lines {
		lines[i] = strings.TrimLeft(line, "\uFEFF")
	}
	return strings.Join(lines, "\n"), nil
}

// NewReader turns a stream that is UTF-16 into UTF-8, and passes any other on as it is.
func NewReader(stream io.Reader) *bufio.Reader {
	plain := bufio.NewReader(stream)
	head, _ := plain.Peek(2) // An error comes again with the next read.
	if order, ok := utf16Order(head); ok {
		return bufio.NewReader(unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(plain))
	}
	return plain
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

// Split cuts a line into words as valkey-cli does: at spaces, with "double"
// quotes that know escapes such as \n and \xff, and 'single' quotes that know only \'.
func Split(line string) ([]string, error) {
	words, ok := resp.SplitArgs(line)
	if !ok {
		return nil, errors.New("a quote is not closed, or has no space after it")
	}
	return words, nil
}

// Nearest returns the known word that another is likely a misspelling of, or
// "" if none is close. The known words are in lower case.
func Nearest(word string, known []string) (nearest string) {
	limit := min(len(strings.TrimLeft(word, "-"))/2, 3) + 1
	for _, k := range known {
		if len(word) >= len(k)+limit {
			continue // The word may be huge.
		}
		if d := slips(strings.ToLower(word), k); d < limit {
			nearest, limit = k, d
		}
	}
	return nearest
}

// slips counts the edits between two words. Two letters that have changed places are one.
func slips(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b)))) {
		return 1
	}
	return d
}
