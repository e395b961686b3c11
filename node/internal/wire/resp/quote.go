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
func SplitArgs(line string) (args []string, ok bool) {
	for {
		if line = strings.TrimLeft(line, spaces); line == "" {
			return args, true
		}
		end := strings.IndexAny(line, " \t\r\n\"'")
		if end < 0 {
			return append(args, line), true
		}
		word, rest := line[:end], line[end:]
		if rest[0] == '"' || rest[0] == '\'' {
			var quoted string
			if quoted, rest, ok = unquote(rest); !ok {
				return nil, false
			}
			word += quoted
		}
		args, line = append(args, word), rest
	}
}

func unquote(s string) (text, rest string, ok bool) {
	quote := s[0]
	var out []byte
	for i := 1; i < len(s); i++ {
		switch b := s[i]; {
		case b == quote:
			rest = s[i+1:]
			return string(out), rest, rest == "" || strings.IndexByte(spaces, rest[0]) >= 0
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
