package number

import (
	"math/big"
	"strings"
)

// Extended is a C long double on x86-64. INCRBYFLOAT computes in these, which
// is why 0.1 + 0.2 comes out as 0.3 there.
type Extended struct{ value *big.Float }

const (
	extendedPrecision = 64
	extendedMaxPower  = 16384
	extendedMinPower  = -16444
	extendedMaxText   = 5 * 1024
)

// ParseExtended is ParseFloat for an Extended.
func ParseExtended(s string) (x Extended, ok bool) {
	if f, ok := ParseFloat(s); ok && strings.ContainsAny(s, "iI") {
		return Extended{big.NewFloat(f)}, true
	}
	s, ok = goSyntax(s)
	base := 10
	if strings.ContainsAny(s, "xX") {
		base = 0
	} else if strings.ContainsAny(s, "pP") {
		return Extended{}, false
	}
	if !ok || len(s) >= extendedMaxText {
		return Extended{}, false
	}
	value, _, err := big.ParseFloat(s, base, extendedPrecision, big.ToNearestEven)
	if err != nil || value.IsInf() || value.Sign() == 0 && !isZero(s) {
		return Extended{}, false
	}
	power := value.MantExp(nil)
	return Extended{value}, extendedMinPower <= power && power <= extendedMaxPower
}

// IsInf reports whether x is infinite.
func (x Extended) IsInf() bool { return x.value.IsInf() }

// Add returns x + y in fixed notation, unless the sum is not finite.
func (x Extended) Add(y Extended) (sum string, ok bool) {
	if x.IsInf() || y.IsInf() {
		return "", false
	}
	if total := x.Plus(y); !total.IsInf() {
		return total.String(), true
	}
	return "", false
}

// Plus returns x + y, which is infinite if it overflows. They must not be opposite infinities.
func (x Extended) Plus(y Extended) Extended {
	total := new(big.Float).SetPrec(extendedPrecision).Add(x.value, y.value)
	if total.MantExp(nil) > extendedMaxPower {
		total.SetInf(total.Signbit())
	}
	return Extended{total}
}

// Negated returns -x.
func (x Extended) Negated() Extended { return Extended{new(big.Float).Neg(x.value)} }

// Compare returns -1, 0 or 1.
func (x Extended) Compare(y Extended) int { return x.value.Cmp(y.value) }

// MaxExtended returns the largest that is finite.
func MaxExtended() Extended {
	return Extended{new(big.Float).SetMantExp(new(big.Float).SetUint64(1<<extendedPrecision-1), extendedMaxPower-extendedPrecision)}
}

// String writes a finite number in fixed notation.
func (x Extended) String() string {
	if text := strings.TrimSuffix(strings.TrimRight(x.value.Text('f', 17), "0"), "."); text != "-0" {
		return text
	}
	return "0"
}
