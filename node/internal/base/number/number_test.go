package number_test

import (
	"math"
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

func TestParseIntTakesOnlyTheCanonicalForm(t *testing.T) {
	for text, want := range map[string]int64{"0": 0, "-7": -7, "9223372036854775807": math.MaxInt64, "-9223372036854775808": math.MinInt64} {
		if got, ok := number.ParseInt(text); !ok || got != want {
			t.Errorf("ParseInt(%q) = %d, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "-", "-0", "01", "+1", " 1", "1 ", "1.0", "9223372036854775808", "-9223372036854775809", "18446744073709551617"} {
		if got, ok := number.ParseInt(text); ok {
			t.Errorf("ParseInt(%q) = %d", text, got)
		}
	}
}

func TestParseFloat(t *testing.T) {
	for text, want := range map[string]float64{"1e3": 1000, ".5": 0.5, "+inf": math.Inf(1), "-Infinity": math.Inf(-1), "0x10": 16, "0e99": 0} {
		if got, ok := number.ParseFloat(text); !ok || got != want {
			t.Errorf("ParseFloat(%q) = %v, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", " 1", "1 ", "nan", "1e999", "1e-999", "0x1_0", "1f"} {
		if got, ok := number.ParseFloat(text); ok {
			t.Errorf("ParseFloat(%q) = %v", text, got)
		}
	}
}

func TestFormatFloat(t *testing.T) {
	for f, want := range map[float64]string{
		3: "3", -0.25: "-0.25", 1e18: "1000000000000000000", 1e19: "1e+19", 1.5e300: "1.5e+300",
		0.000001: "0.000001", 1e-7: "1e-7", 0.00123456789: "0.00123456789", math.Inf(-1): "-inf",
	} {
		if got := number.FormatFloat(f); got != want {
			t.Errorf("FormatFloat(%v) = %s, want %s", f, got, want)
		}
	}
}

func TestExtendedSums(t *testing.T) {
	for _, c := range [][3]string{{"0.1", "0.2", "0.3"}, {"5.0e3", "2.0e2", "5200"}, {"1", "-1", "0"}, {"17179869184", "1.5", "17179869185.5"}} {
		a, _ := number.ParseExtended(c[0])
		b, _ := number.ParseExtended(c[1])
		if got, _ := a.Add(b); got != c[2] {
			t.Errorf("%s + %s = %s, want %s", c[0], c[1], got, c[2])
		}
	}
	for _, text := range []string{"", "1e5000", "1e-5000", "1e99999999999", "nan", "1p3", "1_0"} {
		if _, ok := number.ParseExtended(text); ok {
			t.Errorf("%q was accepted", text)
		}
	}
}
