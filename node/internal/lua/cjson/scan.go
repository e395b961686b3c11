package cjson

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// tokenKind is what an error calls a token. A token that is wrong has its fault for a kind.
type tokenKind string

const (
	objectStart tokenKind = "T_OBJ_BEGIN"
	objectEnd   tokenKind = "T_OBJ_END"
	arrayStart  tokenKind = "T_ARR_BEGIN"
	arrayEnd    tokenKind = "T_ARR_END"
	colon       tokenKind = "T_COLON"
	comma       tokenKind = "T_COMMA"
	text        tokenKind = "T_STRING"
	theEnd      tokenKind = "T_END"

	badToken  tokenKind = "invalid token"
	badNumber tokenKind = "invalid number"
)

type token struct {
	kind  tokenKind
	at    int
	value lua.LValue // of a scalar
}

type scanner struct {
	call    interp.Call
	input   string
	at      int
	lenient bool // about hexadecimal, inf, nan, a plus sign and leading zeros
}

// peek is 0 at the end. A zero byte ends the input too, as it does a C string.
func (s *scanner) peek() byte {
	if s.at < len(s.input) {
		return s.input[s.at]
	}
	return 0
}

func (s *scanner) take(word string) bool {
	found := strings.HasPrefix(s.input[s.at:], word)
	if found {
		s.at += len(word)
	}
	return found
}

var punctuation = [256]tokenKind{'{': objectStart, '}': objectEnd, '[': arrayStart, ']': arrayEnd, ':': colon, ',': comma}

func (s *scanner) next() token {
	rest := strings.TrimLeft(s.input[s.at:], " \t\n\r")
	s.call.Scan(len(s.input) - len(rest) - s.at)
	s.at = len(s.input) - len(rest)
	switch start, b := s.at, s.peek(); {
	case b == 0:
		return token{kind: theEnd, at: start}
	case punctuation[b] != "":
		s.at++
		return token{kind: punctuation[b], at: start}
	case b == '"':
		return s.text()
	case s.take("true"):
		return token{"T_BOOLEAN", start, lua.LTrue}
	case s.take("false"):
		return token{"T_BOOLEAN", start, lua.LFalse}
	case s.take("null"):
		return token{"T_NULL", start, null{}}
	}
	return s.number()
}

func (s *scanner) text() token {
	start := s.at
	out := s.call.Builder()
	for s.at++; ; {
		plain := s.at
		for b := s.peek(); b != '"' && b != '\\' && b != 0; b = s.peek() {
			s.at++
		}
		out.Add(s.input[plain:s.at])
		switch at := s.at; {
		case s.take(`"`):
			return token{text, start, lua.LString(out.String())}
		case s.peek() == 0:
			return token{kind: "unexpected end of string", at: at}
		case strings.HasPrefix(s.input[at:], `\u`):
			r, ok := s.codePoint()
			if !ok {
				return token{kind: "invalid unicode escape code", at: at}
			}
			out.AddBytes(utf8.AppendRune(nil, r)...)
		default:
			s.at++
			letter := strings.IndexByte(escapeLetters, s.peek())
			if letter < 0 {
				return token{kind: "invalid escape code", at: at}
			}
			out.AddBytes(escapedBytes[letter])
			s.at++
		}
	}
}

// codePoint reads one \u escape, or the two of a surrogate pair.
func (s *scanner) codePoint() (r rune, ok bool) {
	if r, ok = s.codeUnit(); !ok || !utf16.IsSurrogate(r) {
		return r, ok
	}
	low, _ := s.codeUnit()
	r = utf16.DecodeRune(r, low)
	return r, r != utf8.RuneError
}

func (s *scanner) codeUnit() (r rune, ok bool) {
	const digits = 4
	if !s.take(`\u`) || len(s.input)-s.at < digits {
		return 0, false
	}
	n, err := strconv.ParseUint(s.input[s.at:s.at+digits], 16, 16)
	s.at += digits
	return rune(n), err == nil
}

// cNumber matches what C's strtod reads.
var cNumber = regexp.MustCompile(`^(?i)[-+]?(?:inf(?:inity)?|nan|` +
	`0x(?:[\da-f]+\.?[\da-f]*|\.[\da-f]+)(?:p[-+]?\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`)

func (s *scanner) number() token {
	start, rest := s.at, s.input[s.at:]
	looksNumeric := rest[0] == '-' || isDigit(rest[0])
	switch foreign := isForeign(rest); {
	case looksNumeric && foreign && !s.lenient:
		return token{kind: badNumber, at: start}
	case !looksNumeric && (!foreign || !s.lenient):
		return token{kind: badToken, at: start}
	}
	// Most numbers end where their digits do, and need no regular expression.
	length := len(rest) - len(strings.TrimLeft(rest, "-.0123456789"))
	f, ok := interp.ParseNumber(rest[:length])
	if !ok || length < len(rest) && !strings.ContainsAny(rest[length:length+1], ",]} \n") {
		length = len(cNumber.FindString(rest))
		f, ok = interp.ParseNumber(rest[:length])
	}
	if s.call.Work(length); !ok {
		return token{kind: badNumber, at: start}
	}
	s.at += length
	return token{"T_NUMBER", start, lua.LNumber(f)}
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// isForeign reports whether s starts like a number that C has and JSON has not.
func isForeign(s string) bool {
	if s[0] == '+' {
		return true
	}
	s = strings.TrimPrefix(s, "-")
	if len(s) > 1 && s[0] == '0' {
		return s[1] == 'x' || s[1] == 'X' || isDigit(s[1])
	}
	return len(s) >= 3 && (strings.EqualFold(s[:3], "inf") || strings.EqualFold(s[:3], "nan"))
}
