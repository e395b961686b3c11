package resp

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	spaces        = " \t\r\n\v\f"
	escapeLetters = "nrtba"
	escapedBytes  = "\n\r\t\b\a"
)

// SplitArgs splits a line as inline commands, valkey.conf and AOF manifests are
// split: at spaces, with "double" quotes that know \n and \xff, and 'single'
// quotes that know only \'. It fails on a quote that does not end its word.
func SplitArgs(line string) (args []string, ok bool) { return splitArgs(line, false) }

func splitArgs(line string, joinedQuotes bool) (args []string, ok bool) {
	for {
		if line = strings.TrimLeft(line, spaces); line == "" {
			return args, true
		}
		var word string
		if word, line, ok = cutWord(line, joinedQuotes); !ok {
			return nil, false
		}
		args = append(args, word)
	}
}

func cutWord(line string, joinedQuotes bool) (word, rest string, ok bool) {
	var joined strings.Builder
	for {
		end := strings.IndexAny(line, " \t\r\n\"'")
		if end < 0 {
			return joined.String() + line, "", true
		}
		if line[end] != '"' && line[end] != '\'' {
			return joined.String() + line[:end], line[end:], true
		}
		quoted, rest, ok := unquote(line[end:])
		joined.WriteString(line[:end] + quoted)
		if !ok || !joinedQuotes {
			return joined.String(), rest, ok && (rest == "" || strings.IndexByte(spaces, rest[0]) >= 0)
		}
		line = rest
	}
}

func unquote(s string) (text, rest string, ok bool) {
	quote := s[0]
	var out []byte
	for i := 1; i < len(s); i++ {
		switch b := s[i]; {
		case b == quote:
			return string(out), s[i+1:], true
		case b == '\\' && i+1 < len(s) && (quote == '"' || s[i+1] == quote):
			unescaped, length := unescape(s[i+1:])
			out = append(out, unescaped)
			i += length
		default:
			out = append(out, b)
		}
	}
	return "", "", false
}

// unescape reads what follows a backslash.
func unescape(s string) (b byte, length int) {
	if s[0] == 'x' && len(s) >= 3 {
		if n, err := strconv.ParseUint(s[1:3], 16, 8); err == nil {
			return byte(n), 3
		}
	}
	if i := strings.IndexByte(escapeLetters, s[0]); i >= 0 {
		return escapedBytes[i], 1
	}
	return s[0], 1
}

// Quote returns s in double quotes, as printable ASCII that SplitArgs reads back.
func Quote(s string) string {
	out := append(make([]byte, 0, len(s)+2), '"')
	for _, b := range []byte(s) {
		switch escape := strings.IndexByte(escapedBytes, b); {
		case b == '"' || b == '\\':
			out = append(out, '\\', b)
		case escape >= 0:
			out = append(out, '\\', escapeLetters[escape])
		case b < ' ' || b > '~':
			out = fmt.Appendf(out, `\x%02x`, b)
		default:
			out = append(out, b)
		}
	}
	return string(append(out, '"'))
}
