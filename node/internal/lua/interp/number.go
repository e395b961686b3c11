package interp

import (
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// Digits is the precision with which Lua shows a number.
const Digits = 14

// Spaces are the bytes that C takes for white space.
const Spaces = " \t\n\v\f\r"

// ToString converts a string or a number, as Lua does where it needs a string.
func ToString(value lua.LValue) (s string, ok bool) {
	switch value := value.(type) {
	case lua.LString:
		return string(value), true
	case lua.LNumber:
		return FormatNumber(float64(value), Digits), true
	}
	return "", false
}

// FormatNumber is C's %g with the given precision.
func FormatNumber(f float64, digits int) string {
	switch {
	case math.IsNaN(f) || math.IsInf(f, 0):
		name := "inf"
		if math.IsNaN(f) {
			name = "nan"
		}
		if math.Signbit(f) {
			return "-" + name
		}
		return name
	case f != 0 && f == math.Trunc(f) && math.Abs(f) < math.Pow10(digits):
		return strconv.FormatInt(int64(f), 10)
	}
	return strconv.FormatFloat(f, 'g', digits, 64)
}

// ToNumber converts a number or a string, as Lua does where it needs a number.
func ToNumber(value lua.LValue) (f float64, ok bool) {
	switch value := value.(type) {
	case lua.LNumber:
		return float64(value), true
	case lua.LString:
		return ParseNumber(string(value))
	}
	return 0, false
}

// ParseNumber reads what C's strtod does, with any space around it.
func ParseNumber(s string) (f float64, ok bool) {
	if n, ok := number.ParseInt(s); ok {
		return float64(n), true
	}
	s, _, _ = strings.Cut(s, "\x00")
	switch s = strings.Trim(s, Spaces); {
	case s == "":
		return 0, false
	case strings.EqualFold(s, "nan"), strings.EqualFold(s, "+nan"):
		return math.NaN(), true
	case strings.EqualFold(s, "-nan"):
		return math.Copysign(math.NaN(), -1), true
	}
	f, _, ok = number.ParseLenient(s)
	return f, ok
}

// Truncate drops a fraction. What does not fit gives the lowest integer, as it
// does in a server on x86-64.
func Truncate(f float64) int64 {
	if f >= math.MinInt64 && f < -math.MinInt64 {
		return int64(f)
	}
	return math.MinInt64
}

// Unsigned is Truncate for the places where C converts to an unsigned integer.
func Unsigned(f float64) uint64 {
	if f >= 1<<63 {
		return uint64(Truncate(f-(1<<63))) ^ 1<<63
	}
	return uint64(Truncate(f))
}
