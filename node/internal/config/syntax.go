package config

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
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

// blanks separate words. The last is the no-break space that comes with text
// copied from a web page.
const blanks = " \t\n\r\v\f\u00a0"

var errQuotes = refusal("Unbalanced quotes in configuration line")

// split cuts text into words, by the quoting rules of valkey.conf.
func split(text string) ([]string, error) {
	return splitUntil(text, func([]string, string) bool { return false })
}

// splitLine is split for a line of a file, which may end in a comment.
func splitLine(line string) ([]string, error) { return splitUntil(line, startsComment) }

// startsComment tells a comment from an argument that begins with #, as a
// password or the hash of one may.
func startsComment(before []string, rest string) bool {
	switch {
	case rest[0] != '#':
		return false
	case len(before) == 0:
		return true
	case strings.EqualFold(before[0], "user"):
		return len(rest) == 1 || strings.ContainsRune(" \t#", rune(rest[1]))
	case strings.EqualFold(before[0], "rename-command"):
		return len(before) > 2
	}
	return len(before) > 1
}

func splitUntil(text string, stop func(before []string, rest string) bool) ([]string, error) {
	var words []string
	for {
		if text = strings.TrimLeft(text, blanks); text == "" || stop(words, text) {
			return words, nil
		}
		end := strings.IndexAny(text, blanks+`"'`)
		if end < 0 {
			return append(words, text), nil
		}
		word, rest := text[:end], text[end:]
		if rest[0] == '"' || rest[0] == '\'' {
			quoted, after, err := unquote(rest)
			if err != nil {
				return nil, err
			}
			word, rest = word+quoted, after
		}
		words, text = append(words, word), rest
	}
}

const (
	escapeLetters = "nrtba"
	escapedBytes  = "\n\r\t\b\a"
)

// unquote reads the quoted string that text starts with, which must end its word.
func unquote(text string) (value, rest string, err error) {
	var out []byte
	mark := text[0]
	for rest = text[1:]; rest != ""; {
		b, width := rest[0], 1
		switch {
		case b == mark:
			if rest = rest[1:]; rest != "" && strings.TrimLeft(rest, blanks) == rest {
				return "", "", errQuotes
			}
			return string(out), rest, nil
		case b == '\\' && len(rest) > 1 && (mark == '"' || rest[1] == mark):
			b, width = unescape(rest)
		}
		out, rest = append(out, b), rest[width:]
	}
	return "", "", errQuotes
}

// unescape reads the backslash sequence that text starts with.
func unescape(text string) (b byte, width int) {
	if len(text) >= 4 && text[1] == 'x' {
		if n, err := strconv.ParseUint(text[2:4], 16, 8); err == nil {
			return byte(n), 4
		}
	}
	if i := strings.IndexByte(escapeLetters, text[1]); i >= 0 {
		return escapedBytes[i], 2
	}
	return text[1], 2
}

// quote writes a word so that splitLine reads it back.
func quote(word string) string {
	plain := word != "" && word[0] != '#' && !strings.ContainsFunc(word, func(r rune) bool {
		return r <= ' ' || r > '~' || r == '"' || r == '\'' || r == '\\'
	})
	if plain {
		return word
	}
	out := []byte{'"'}
	for _, b := range []byte(word) {
		switch {
		case b == '"' || b == '\\':
			out = append(out, '\\', b)
		case b < ' ' || b > '~':
			out = fmt.Appendf(out, `\x%02x`, b)
		default:
			out = append(out, b)
		}
	}
	return string(append(out, '"'))
}
