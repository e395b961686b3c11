package stringcmd

import (
	"cmp"
	"math"
	"math/big"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// boundedStep adds INCREX's increment to a value.
type boundedStep func(old string) (stepResult, error)

type stepResult struct {
	value, applied string
	// skipped says that the sum was out of bounds, so that nothing is to change.
	skipped bool
}

const errCrossedBounds resp.Error = "ERR LBOUND can't be greater than UBOUND"

func intArgument(c *engine.Call, i int, what string, otherwise int64) (*big.Int, error) {
	if i == 0 {
		return big.NewInt(otherwise), nil
	}
	n, err := c.IntAtLeast(i, math.MinInt64, resp.Errorf("ERR %s is not an integer or out of range", what))
	return big.NewInt(n), err
}

func (req incrExRequest) integerStep(c *engine.Call) (boundedStep, error) {
	increment, _ := intArgument(c, req.incrementAt, "Increment", 1)
	low, lowErr := intArgument(c, req.lowAt, "LBOUND", math.MinInt64)
	high, highErr := intArgument(c, req.highAt, "UBOUND", math.MaxInt64)
	if err := cmp.Or(lowErr, highErr); err != nil || low.Cmp(high) > 0 {
		return nil, cmp.Or[error](err, errCrossedBounds)
	}
	return func(text string) (stepResult, error) {
		n, ok := number.ParseInt(text)
		if !ok {
			return stepResult{}, resp.ErrNotInteger
		}
		old := big.NewInt(n)
		sum, within := clamp(new(big.Int).Add(old, increment), low, high, (*big.Int).Cmp)
		applied := new(big.Int).Sub(sum, old)
		switch {
		case !within && !req.saturate:
			return stepResult{text, "0", true}, nil
		case !applied.IsInt64():
			return stepResult{}, resp.Error("ERR applied increment would overflow")
		}
		return stepResult{value: sum.String(), applied: applied.String()}, nil
	}, nil
}

func floatArgument(c *engine.Call, i int, what string, otherwise number.Extended) (number.Extended, error) {
	if i == 0 {
		return otherwise, nil
	}
	x, ok := number.ParseExtended(c.Args[i])
	if !ok {
		return otherwise, resp.Errorf("ERR %s is not a valid float", what)
	}
	return x, nil
}

func floatIncrement(c *engine.Call, i int) (number.Extended, error) {
	x, err := floatArgument(c, i, "Increment", number.Extended{})
	if err == nil && x.IsInf() {
		err = resp.Error("ERR BYFLOAT increment cannot be Infinity")
	}
	return x, err
}

func (req incrExRequest) floatStep(c *engine.Call) (boundedStep, error) {
	increment, _ := floatIncrement(c, req.incrementAt)
	low, lowErr := floatArgument(c, req.lowAt, "LBOUND", number.MaxExtended().Negated())
	high, highErr := floatArgument(c, req.highAt, "UBOUND", number.MaxExtended())
	if err := cmp.Or(lowErr, highErr); err != nil || low.Compare(high) > 0 {
		return nil, cmp.Or[error](err, errCrossedBounds)
	}
	return func(text string) (stepResult, error) {
		old, ok := number.ParseExtended(text)
		if !ok {
			return stepResult{}, resp.ErrNotFloat
		} else if old.IsInf() {
			return stepResult{}, resp.Error("ERR value cannot be Infinity")
		}
		sum, within := clamp(old.Plus(increment), low, high, number.Extended.Compare)
		applied := sum.Plus(old.Negated())
		switch {
		case !within && !req.saturate:
			return stepResult{old.String(), "0", true}, nil
		case applied.IsInf():
			return stepResult{}, resp.Error("ERR applied increment would be Infinity")
		}
		return stepResult{value: sum.String(), applied: applied.String()}, nil
	}, nil
}

func clamp[T any](x, low, high T, compare func(a, b T) int) (clamped T, within bool) {
	switch {
	case compare(x, low) < 0:
		return low, false
	case compare(x, high) > 0:
		return high, false
	}
	return x, true
}
