package collection

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Unordered is a collection of elements of type T that is read by sampling or scanning.
type Unordered[T comparable] interface {
	store.Value
	All() iter.Seq[T]
	Random(random *rand.Rand) T
	Scan(cursor uint32, count int, visit func(T)) (next uint32)
}

// Sampler makes HRANDFIELD, SRANDMEMBER and ZRANDMEMBER.
type Sampler[V Unordered[T], T comparable] struct {
	Name func(T) string
	// Option, if there is one, has WriteValue follow each name.
	Option     string
	WriteValue func(*resp.Writer, T)
	// Tidy, if set, returns the collection without what must not be drawn.
	Tidy func(*engine.Call, V) V
}

func (s Sampler[V, T]) read(c *engine.Call) (V, error) {
	value, err := engine.ReadAs[V](c, c.Args[1])
	if s.Tidy != nil {
		value = s.Tidy(c, value)
	}
	return value, err
}

// Handle is the command's handler.
func (s Sampler[V, T]) Handle(c *engine.Call) error {
	if len(c.Args) == 2 {
		return s.replyWithOne(c)
	}
	count, withValues, err := s.parse(c)
	if err != nil {
		return err
	}
	value, err := s.read(c)
	if err != nil || value.Len() == 0 {
		c.Reply.Array(0)
		return err
	}

	const shortestElement = len("$0\r\n\r\n")
	n, pick := AtMost(count, value.Len()), Distinct[T]
	if count < 0 {
		if -count > int64(resp.MaxReply/shortestElement) {
			return resp.ErrTooLarge
		}
		n, pick = int(-count), repeating[T]
	}
	if withValues {
		Pairs(c.Reply, n)
	} else {
		c.Reply.Array(n)
	}
	for element := range pick(value, n, c.Random()) {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		s.write(c.Reply, element, withValues)
	}
	return nil
}

func (s Sampler[V, T]) parse(c *engine.Call) (count int64, withValues bool, err error) {
	withValues = len(c.Args) > 3
	if withValues && s.Option == "" {
		return 0, false, resp.ErrSyntax
	}
	count, err = c.IntBetween(2, -math.MaxInt64, math.MaxInt64)
	switch {
	case err != nil || !withValues:
	case len(c.Args) > 4 || !c.Is(3, s.Option):
		err = resp.ErrSyntax
	case max(count, -count) > math.MaxInt64/2:
		err = resp.Error("ERR value is out of range")
	}
	return count, withValues, err
}

func (s Sampler[V, T]) replyWithOne(c *engine.Call) error {
	value, err := s.read(c)
	if value.Len() == 0 {
		c.Reply.Null()
		return err
	}
	c.Reply.Bulk(s.Name(value.Random(c.Random())))
	return nil
}

func (s Sampler[V, T]) write(w *resp.Writer, element T, withValue bool) {
	if !withValue {
		w.Bulk(s.Name(element))
		return
	}
	Pair(w)
	w.Bulk(s.Name(element))
	s.WriteValue(w, element)
}

// Distinct yields n different elements, which must be there. Every choice of n
// is as likely as any other.
func Distinct[T comparable](from Unordered[T], n int, random *rand.Rand) iter.Seq[T] {
	if n > from.Len()/3 || strings.HasPrefix(from.Encoding(), "listpack") {
		return inOnePass(from, n, random)
	}
	return func(yield func(T) bool) {
		for seen := make(map[T]bool, n); len(seen) < n; {
			if element := from.Random(random); !seen[element] {
				if seen[element] = true; !yield(element) {
					return
				}
			}
		}
	}
}

// inOnePass is for where drawing would mostly find repeats, or is itself a walk.
func inOnePass[T comparable](from Unordered[T], n int, random *rand.Rand) iter.Seq[T] {
	return func(yield func(T) bool) {
		wanted, left := n, from.Len()
		for element := range from.All() {
			if random.IntN(left) < wanted {
				if wanted--; !yield(element) {
					return
				}
			}
			left--
		}
	}
}

// repeating yields n elements, each drawn from all of them.
func repeating[T comparable](from Unordered[T], n int, random *rand.Rand) iter.Seq[T] {
	draw := from.Random
	if n > from.Len() {
		all := slices.Collect(from.All())
		draw = func(random *rand.Rand) T { return all[random.IntN(len(all))] }
	}
	return func(yield func(T) bool) {
		for range n {
			if !yield(draw(random)) {
				return
			}
		}
	}
}
