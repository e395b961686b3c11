package engine

import (
	"math"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Is reports whether there is an argument i and it is the given word, in any case.
func (c *Call) Is(i int, word string) bool {
	return i < len(c.Args) && len(c.Args[i]) == len(word) && strings.EqualFold(c.Args[i], word)
}

// Int parses argument i as an integer.
func (c *Call) Int(i int) (int64, error) {
	n, ok := number.ParseInt(c.Args[i])
	if !ok {
		return 0, resp.ErrNotInteger
	}
	return n, nil
}

// IntBetween parses argument i as an integer from lowest to highest.
func (c *Call) IntBetween(i int, lowest, highest int64) (int64, error) {
	n, err := c.Int(i)
	if err == nil && (n < lowest || n > highest) {
		return 0, resp.Errorf("ERR value is out of range, value must between %d and %d", lowest, highest)
	}
	return n, err
}

// IntAtLeast parses argument i as an integer, and returns otherwise both for
// what is not one and for what is too low.
func (c *Call) IntAtLeast(i int, lowest int64, otherwise resp.Error) (int64, error) {
	n, ok := number.ParseInt(c.Args[i])
	if !ok || n < lowest {
		return 0, otherwise
	}
	return n, nil
}

// Float parses argument i as a double.
func (c *Call) Float(i int) (float64, error) {
	f, ok := c.ParseFloat(c.Args[i])
	if !ok {
		return 0, resp.ErrNotFloat
	}
	return f, nil
}

// ParseFloat reads a double as the node's version does.
func (c *Call) ParseFloat(text string) (f float64, ok bool) {
	f, ok = number.ParseFloat(text)
	return f, ok && (!c.Has(flavor.DecimalDoubles) || number.IsPlain(text))
}

const (
	errNegativeTimeout resp.Error = "ERR timeout is negative"
	errTimeoutRange    resp.Error = "ERR timeout is out of range"
)

// TimeoutSeconds parses argument i as seconds, and returns milliseconds. 0 means no timeout.
func (c *Call) TimeoutSeconds(i int) (ms int64, err error) {
	seconds, ok := number.ParseFloat(c.Args[i])
	switch rounded := math.Ceil(seconds * 1000); {
	case !ok:
		return 0, resp.Error("ERR timeout is not a float or out of range")
	case rounded < 0:
		return 0, errNegativeTimeout
	case rounded >= float64(math.MaxInt64-c.Now()):
		return 0, errTimeoutRange
	default:
		return int64(rounded), nil
	}
}

// TimeoutMillis parses argument i as milliseconds. 0 means no timeout.
func (c *Call) TimeoutMillis(i int) (ms int64, err error) {
	ms, ok := number.ParseInt(c.Args[i])
	switch {
	case !ok:
		return 0, resp.Error("ERR timeout is not an integer or out of range")
	case ms < 0:
		return 0, errNegativeTimeout
	case ms > math.MaxInt64-c.Now():
		return 0, errTimeoutRange
	}
	return ms, nil
}

// SubcommandError is the reply to a subcommand whose arguments make no sense.
func (c *Call) SubcommandError() error {
	return resp.Errorf("ERR unknown subcommand or wrong number of arguments for '%.128s'. Try %s HELP.",
		c.Args[1], strings.ToUpper(c.Args[0]))
}

// TimeUnit is how an argument gives an expiry.
type TimeUnit uint8

// The time units. The first two count from now.
const (
	Seconds TimeUnit = iota
	Milliseconds
	UnixSeconds
	UnixMilliseconds
)

// Expiry parses argument i, and returns it in Unix milliseconds.
func (c *Call) Expiry(i int, unit TimeUnit) (int64, error) {
	at, err := c.Int(i)
	if err != nil {
		return 0, err
	}
	if unit == Seconds || unit == UnixSeconds {
		if at > math.MaxInt64/1000 || at < math.MinInt64/1000 {
			return 0, c.ExpiryError()
		}
		at *= 1000
	}
	if unit == Seconds || unit == Milliseconds {
		var ok bool
		if at, ok = number.Add(at, c.Now()); !ok {
			return 0, c.ExpiryError()
		}
	}
	return at, nil
}

// ExpiryError is the reply to an expiry that is out of range.
func (c *Call) ExpiryError() error {
	return resp.Errorf("ERR invalid expire time in '%s' command", c.Spec.Name)
}
