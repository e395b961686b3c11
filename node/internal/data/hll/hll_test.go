package hll_test

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/hll"
)

func TestBothFormsGiveOneCloseEstimate(t *testing.T) {
	// Five times the standard error of 16384 registers.
	const tolerance = 5 * 0.0081
	sparse, dense := hll.New(), hll.New()
	for n, checkAt := 1, 1; n <= 200_000; n++ {
		_, sparseErr := sparse.Add(strconv.Itoa(n), 3000)
		_, denseErr := dense.Add(strconv.Itoa(n), 0)
		if err := errors.Join(sparseErr, denseErr); err != nil {
			t.Fatal(err)
		}
		if n < checkAt {
			continue
		}
		checkAt *= 2
		fromSparse, _ := sparse.Refresh()
		fromDense, _ := dense.Refresh()
		if fromSparse != fromDense || math.Abs(float64(fromDense)/float64(n)-1) > tolerance {
			t.Errorf("%d elements are estimated at %d (sparse) and %d (dense)", n, fromSparse, fromDense)
		}
		if !dense.Dense() || sparse.Dense() != (n > 2000) {
			t.Errorf("at %d elements, dense is %v with a limit of 0 and %v with 3000", n, dense.Dense(), sparse.Dense())
		}
	}
}

// A client can SET any bytes and use them as a sketch.
func FuzzSketch(f *testing.F) {
	f.Add([]byte(hll.New()), "a")
	f.Add([]byte(hll.New()[:17]), "b")
	f.Add(append([]byte(hll.New()), 0xFF), "c")
	f.Fuzz(func(t *testing.T, data []byte, element string) {
		sketch := hll.Sketch(bytes.Clone(data))
		if !sketch.Valid() {
			return
		}
		_, before := sketch.Refresh()
		_, adding := sketch.Add(element, 100)
		_, after := sketch.Refresh()
		if before == nil && (adding != nil || after != nil) {
			t.Errorf("adding to a sound sketch gave %v, and then counting gave %v", adding, after)
		}
	})
}
