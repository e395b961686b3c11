package hll

import (
	"math"
)

// Estimate returns about how many distinct elements have been counted. It is the
// improved estimator of Otmar Ertl, "New cardinality estimation algorithms for
// HyperLogLog sketches" (arXiv:1702.01284), whose names are kept here.
//
// Products are converted to float64 so that no machine fuses them with a sum,
// which would round differently.
func (u *Union) Estimate() int64 {
	const m, alpha = float64(registerCount), 1 / (2 * math.Ln2)
	var withRank [registerMask + 1]int
	for _, rank := range &u.registers {
		withRank[rank]++
	}
	z := m * tau(1-float64(withRank[rankBits+1])/m)
	for rank := rankBits; rank > 0; rank-- {
		z = (z + float64(withRank[rank])) / 2
	}
	z += float64(m * sigma(float64(withRank[0])/m))
	if estimate := math.Round(alpha * m * m / z); estimate < math.MaxInt64 {
		return int64(estimate)
	}
	return math.MaxInt64
}

// sigma corrects for empty registers. It is x + Σ x^(2^k)·2^(k-1).
func sigma(x float64) float64 {
	if x == 1 {
		return math.Inf(1)
	}
	for sum, weight := x, 1.0; ; weight *= 2 {
		x *= x
		next := sum + float64(x*weight)
		if next == sum {
			return sum
		}
		sum = next
	}
}

// tau corrects for full registers. It is (1 - x - Σ (1 - x^(2^-k))²·2^-k) / 3.
func tau(x float64) float64 {
	if x == 0 || x == 1 {
		return 0
	}
	for sum, weight := 1-x, 0.5; ; weight /= 2 {
		x = math.Sqrt(x)
		next := sum - float64((1-x)*(1-x)*weight)
		if next == sum {
			return sum / 3
		}
		sum = next
	}
}
