package number

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// ParseLenient is ParseFloat for the places where Valkey asks no more than that
// strtod leaves nothing over: space may come first, a NUL ends the text, and
// no text at all is 0. Beyond a double's range, f is an infinity or 0, and
// inRange is false.
func ParseLenient(s string) (f float64, inRange, ok bool) {
	if s, _, _ = strings.Cut(s, "\x00"); s == "" {
		return 0, true, true
	}
	s = strings.TrimLeft(s, " \t\n\v\f\r")
	if f, ok = ParseFloat(s); ok {
		return f, true, true
	}
	s, ok = goSyntax(s)
	f, err := strconv.ParseFloat(s, 64)
	return f, false, ok && !math.IsNaN(f) && !errors.Is(err, strconv.ErrSyntax)
}

// IsPlain reports whether a number that has parsed is in decimal, with no space before it.
func IsPlain(s string) bool {
	s, _, _ = strings.Cut(s, "\x00")
	return !strings.ContainsAny(s, "xX \t\n\v\f\r")
}
