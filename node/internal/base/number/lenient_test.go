package number_test

import (
	"math"
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

func TestParseLenient(t *testing.T) {
	type result struct {
		f           float64
		inRange, ok bool
	}
	for text, want := range map[string]result{
		"": {0, true, true}, " 1.5": {1.5, true, true}, "-inf": {math.Inf(-1), true, true},
		"1e999": {math.Inf(1), false, true}, "1e-999": {0, false, true},
		"2\x00x": {2, true, true}, " ": {}, "1 ": {}, "nan": {}, "1_0": {},
	} {
		f, inRange, ok := number.ParseLenient(text)
		if ok != want.ok || ok && (f != want.f || inRange != want.inRange) {
			t.Errorf("ParseLenient(%q) = %v, %v, %v; want %v", text, f, inRange, ok, want)
		}
	}
}
