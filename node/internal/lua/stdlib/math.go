package stdlib

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

func mathLibrary(random *Random) interp.Library {
	const radiansPerDegree = math.Pi / 180
	library := interp.Library{
		"random": random.draw, "randomseed": random.seed, "modf": modf, "frexp": frexp,
		"ldexp": func(c interp.Call) int { return c.ReturnNumber(math.Ldexp(c.Number(1), c.Int(2))) },
		"max":   extreme(func(a, b float64) bool { return a > b }),
		"min":   extreme(func(a, b float64) bool { return a < b }),
	}
	for name, f := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt,
		"exp": math.Exp, "log": math.Log, "log10": log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"deg": func(x float64) float64 { return x / radiansPerDegree },
		"rad": func(x float64) float64 { return x * radiansPerDegree },
	} {
		library[name] = func(c interp.Call) int { return c.ReturnNumber(f(c.Number(1))) }
	}
	for name, f := range map[string]func(a, b float64) float64{
		"atan2": math.Atan2, "fmod": math.Mod, "mod": math.Mod, "pow": math.Pow,
	} {
		library[name] = func(c interp.Call) int { return c.ReturnNumber(f(c.Number(1), c.Number(2))) }
	}
	return library
}

// log10 is exact for powers of ten, as C's is and Go's is not. Scripts count digits with it.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.Round(log); math.Abs(whole) <= 308 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

func extreme(beats func(a, b float64) bool) interp.Func {
	return func(c interp.Call) int {
		best := c.Number(1)
		for i := 2; i <= c.Count(); i++ {
			if f := c.Number(i); beats(f, best) {
				best = f
			}
		}
		return c.ReturnNumber(best)
	}
}

func modf(c interp.Call) int {
	whole, fraction := math.Modf(c.Number(1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole)
	}
	return c.Return(lua.LNumber(whole), lua.LNumber(fraction))
}

func frexp(c interp.Call) int {
	fraction, exponent := math.Frexp(c.Number(1))
	return c.Return(lua.LNumber(fraction), lua.LNumber(exponent))
}

// Random is the generator of POSIX's lrand48, which Valkey puts behind
// math.random. So a seed gives the numbers that it gives there.
type Random struct{ state uint64 }

const lowSeedBits = 0x330e

// NewRandom returns a generator as it is in a server that has just started.
func NewRandom() *Random { return &Random{0x1234abcd<<16 | lowSeedBits} }

func (r *Random) seed(c interp.Call) int {
	r.state = uint64(uint32(interp.Truncate(c.Number(1))))<<16 | lowSeedBits
	return 0
}

func (r *Random) draw(c interp.Call) int {
	r.state = (r.state*0x5deece66d + 0xb) & (1<<48 - 1)
	fraction := float64(r.state>>17%math.MaxInt32) / math.MaxInt32
	// The bounds are C ints, which wrap around.
	bound := func(i int) int32 { return int32(interp.Truncate(c.Number(i))) }
	low := int32(1)
	switch c.Count() {
	case 0:
		return c.ReturnNumber(fraction)
	case 1:
	case 2:
		low = bound(1)
	default:
		c.Fail("wrong number of arguments")
	}
	high := bound(c.Count())
	c.Check(low <= high, c.Count(), "interval is empty")
	return c.ReturnNumber(math.Floor(fraction*float64(high-low+1)) + float64(low))
}
