// Package number reads and writes numbers exactly as Valkey does.
package number

import (
	"math"
	"strconv"
	"strings"
)

// ParseInt accepts only the canonical form of an integer: no plus sign, space
// or leading zero. So a string that parses can be rebuilt from the number.
func ParseInt[S string | []byte](s S) (n int64, ok bool) {
	negative := len(s) > 1 && s[0] == '-'
	limit := uint64(math.MaxInt64)
	if negative {
		s = s[1:]
		limit++
	}
	const maxDigits = 19
	if len(s) == 0 || len(s) > maxDigits || s[0] == '0' && (negative || len(s) > 1) {
		return 0, false
	}
	var magnitude uint64
	for i := range len(s) {
		digit := s[i] - '0'
		if digit > 9 {
			return 0, false
		}
		magnitude = magnitude*10 + uint64(digit)
	}
	if magnitude > limit {
		return 0, false
	}
	if negative {
		magnitude = -magnitude
	}
	return int64(magnitude), true
}

// ParseFloat accepts what C's strtod takes whole, apart from NaN and numbers
// too large or too small for a double.
func ParseFloat(s string) (f float64, ok bool) {
	s, ok = goSyntax(s)
	f, err := strconv.ParseFloat(s, 64)
	if !ok || err != nil || math.IsNaN(f) || f == 0 && !isZero(s) {
		return 0, false
	}
	return f, true
}

// goSyntax bridges two differences: Go allows underscores, and wants an
// exponent after hexadecimal digits.
func goSyntax(s string) (string, bool) {
	if strings.ContainsAny(s, "xX") && !strings.ContainsAny(s, "pP") {
		s += "p0"
	}
	return s, !strings.Contains(s, "_")
}

func isZero(s string) bool {
	s = strings.TrimLeft(s, "+-0.xX")
	return s == "" || strings.ContainsRune("eEpP", rune(s[0]))
}

// FormatFloat returns the shortest digits that read back as f, with an
// exponent only where Valkey uses one.
func FormatFloat(f float64) string {
	switch {
	case math.IsInf(f, 1):
		return "inf"
	case math.IsInf(f, -1):
		return "-inf"
	case math.IsNaN(f):
		return "nan"
	case f == 0 && math.Signbit(f):
		return "-0"
	case f == math.Trunc(f) && math.Abs(f) <= math.MaxInt64/2:
		return strconv.FormatInt(int64(f), 10)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	_, decimals, _ := strings.Cut(mantissa, ".")
	lastDigitPower := power - len(decimals)
	if 0 <= lastDigitPower && lastDigitPower < 8 || lastDigitPower < 0 && (lastDigitPower > -7 || -4 < power && power < 4) {
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
	return mantissa + "e" + exponent[:1] + strings.TrimLeft(exponent[1:], "0")
}

// Add returns a + b, unless that overflows.
func Add(a, b int64) (sum int64, ok bool) {
	sum = a + b
	return sum, (sum > a) == (b > 0)
}

// FormatLongFloat is FormatFloat as C's %.17g has it.
func FormatLongFloat(f float64) string {
	if math.IsInf(f, 0) || math.IsNaN(f) {
		return FormatFloat(f)
	}
	return strconv.FormatFloat(f, 'g', 17, 64)
}
