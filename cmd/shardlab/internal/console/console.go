// Package console writes for a terminal: text that cannot act on it, and a line
// of progress.
package console

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/term"
)

// Prefix starts each line on standard error.
const Prefix = "shardlab:"

// IsTerminal reports whether a stream is a terminal that can move its cursor.
func IsTerminal(stream *os.File) bool {
	return term.IsTerminal(int(stream.Fd())) && os.Getenv("TERM") != "dumb"
}

// Line escapes whatever in s is not printable, newlines included, so that text
// from a client can neither drive the terminal nor forge a line.
func Line(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, width := utf8.DecodeRuneInString(s)
		if invalid := r == utf8.RuneError && width == 1; !invalid && (r == '\t' || unicode.IsGraphic(r)) {
			out.WriteString(s[:width])
		} else {
			out.WriteString(strings.Trim(strconv.Quote(s[:width]), `"`))
		}
		s = s[width:]
	}
	return out.String()
}

// Text is Line for text that may have several lines.
func Text(s string) string {
	lines := strings.Split(strings.ReplaceAll(s, "\r\n", "\n"), "\n")
	for i, line := range lines {
		lines[i] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// Words shows a command, with quotes around the words that need them.
func Words(words []string) string {
	shown := make([]string, len(words))
	for i, word := range words {
		if shown[i] = strconv.Quote(word); word != "" && !strings.ContainsAny(word, ` '`) && shown[i] == `"`+word+`"` {
			shown[i] = word
		}
	}
	return strings.Join(shown, " ")
}

// JSON returns a value as one line. Beyond what JSON requires, it escapes every
// character that is not printable.
func JSON[T any](value T) string {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // Only a type that JSON cannot hold fails.
	}
	var out strings.Builder
	for _, r := range string(data) {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}
