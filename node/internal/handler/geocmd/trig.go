package geocmd

import "math"

// STOREDIST shows every bit of a distance, and clients' tests compare them all. C's library
// nearly always gives the nearest float to a sine, and Go's often gives its neighbour.
// These functions give the nearest by working in about twice the precision.

// sin is for angles of up to half a turn either way.
func sin(x float64) float64 {
	const piBeyondFloat = 1.2246467991473532e-16 // π - float64(π)
	if size := math.Abs(x); size > math.Pi/2 {
		return math.Copysign(1, x) * preciseSin(exactSum(math.Pi-size, piBeyondFloat)).high
	}
	return preciseSin(precise{high: x}).high
}

// cos is for latitudes.
func cos(x float64) float64 { return taylor(precise{high: x}, 0).high }

// asin is for sines from 0 to 1. It mends Go's result by a step of Newton's method.
func asin(sine float64) float64 {
	x := math.Asin(sine)
	if tooFlatForNewton := sine > 1-1e-10; tooFlatForNewton {
		return x
	}
	got := preciseSin(precise{high: x})
	return x + (sine-got.high-got.low)/math.Sqrt(1-sine*sine)
}

func preciseSin(x precise) precise { return x.times(taylor(x, 1)) }

// taylor sums 1/n! - x²/(n+2)! + x⁴/(n+4)! - …, which is cos x for n = 0 and
// (sin x)/x for n = 1. x is at most a quarter turn.
func taylor(x precise, n float64) precise {
	square := x.times(x)
	// The later terms are so small that plain floats do for them.
	k, tail := n+26, 1.0
	for ; k > n+12; k -= 2 {
		tail = 1 - tail*(square.high/(k*(k-1)))
	}
	// The earlier ones are scaled so that their coefficients are whole numbers, and so exact.
	sum, scale := precise{high: tail}, 1.0
	for ; k > n; k -= 2 {
		scale *= k * (k - 1)
		sum = sum.times(square).takenFrom(scale)
	}
	return sum.over(scale)
}

// precise is a number as the nearest float, and what that leaves over.
type precise struct{ high, low float64 }

func exactSum(a, b float64) precise {
	sum := a + b
	ofB := sum - a
	return precise{sum, (a - (sum - ofB)) + (b - ofB)}
}

func (p precise) times(q precise) precise {
	product := float64(p.high * q.high)
	return exactSum(product, math.FMA(p.high, q.high, -product)+p.high*q.low+p.low*q.high)
}

func (p precise) takenFrom(a float64) precise {
	rest := exactSum(a, -p.high)
	return exactSum(rest.high, rest.low-p.low)
}

func (p precise) over(a float64) precise {
	quotient := p.high / a
	return exactSum(quotient, (math.FMA(-quotient, a, p.high)+p.low)/a)
}
