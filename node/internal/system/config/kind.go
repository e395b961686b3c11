package config

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// kind says how the values of one type are read and shown.
type kind[T any] struct {
	// parse is given the value in force, which a few kinds amend.
	parse func(old T, words []string) (T, error)
	show  func(T) string
	// list is set if parse takes any number of words, and not exactly one.
	list bool
	// lines, if set, gives the arguments of each line that states the value in a file.
	lines func(T) []string
}

// The bounds of C's types, which Valkey's errors quote.
const (
	minInt  = math.MinInt32
	maxInt  = math.MaxInt32
	maxUint = math.MaxUint32
	maxLong = math.MaxInt64
	maxPort = math.MaxUint16
)

// word makes the kind of a value that is one word.
func word[T any](parse func(string) (T, error), show func(T) string) kind[T] {
	return kind[T]{parse: func(_ T, words []string) (T, error) { return parse(words[0]) }, show: show}
}

// numeric makes a kind that is written as a number within bounds.
func numeric[T any](read func(string) (int64, error), low, high int64, from func(int64) T, to func(T) int64) kind[T] {
	return word(func(s string) (T, error) {
		n, err := read(s)
		if err == nil && (n < low || n > high) {
			err = fmt.Errorf("argument must be between %d and %d inclusive", low, high)
		}
		return from(n), err
	}, func(v T) string { return strconv.FormatInt(to(v), 10) })
}

func same[T any](v T) T { return v }

func integer(low, high int64) kind[int64] { return numeric(readInteger, low, high, same, same) }

func size(low, high int64) kind[int64] { return numeric(readSize, low, high, same, same) }

func count(low, high int64) kind[int] {
	return numeric(readInteger, low, high, func(n int64) int { return int(min(n, math.MaxInt)) }, func(n int) int64 { return int64(n) })
}

// longest is 68 years. Longer durations are cut to it, which leaves room to
// double one or add it to a time.
const longest = maxInt * time.Second

func scale(n int64, unit time.Duration) time.Duration {
	return time.Duration(min(n, int64(longest/unit))) * unit
}

func duration(unit time.Duration, low, high int64) kind[time.Duration] {
	return numeric(readInteger, low, high,
		func(n int64) time.Duration { return scale(n, unit) },
		func(d time.Duration) int64 { return int64(d / unit) })
}

// Valkey takes any value for the last two, and moves it into the range that works.
var (
	port        = count(0, maxPort)
	frequency   = numeric(readInteger, 0, maxInt, func(n int64) int { return int(min(max(n, 1), 500)) }, func(n int) int64 { return int64(n) })
	backlogSize = numeric(readSize, 1, maxLong, func(n int64) int64 { return max(n, 16<<10) }, same)
)

func readInteger(s string) (int64, error) {
	n, ok := number.ParseInt(s)
	if !ok {
		return 0, errors.New("argument couldn't be parsed into an integer")
	}
	return n, nil
}

var sizeUnits = map[string]uint64{"": 1, "b": 1, "k": 1e3, "kb": 1 << 10, "m": 1e6, "mb": 1 << 20, "g": 1e9, "gb": 1 << 30}

// readSize reads a number of bytes such as 64mb. One that overflows is the largest size.
func readSize(s string) (int64, error) {
	digits := strings.TrimRightFunc(s, unicode.IsLetter)
	unit, known := sizeUnits[strings.ToLower(s[len(digits):])]
	n, err := strconv.ParseUint(digits, 10, 64)
	switch {
	case err != nil || !known:
		return 0, errors.New("argument must be a memory value")
	case n > maxLong/unit:
		return maxLong, nil
	}
	return int64(n * unit), nil
}

// sizeOrNone is a size, or -1.
var sizeOrNone = numeric(func(s string) (int64, error) {
	if n, err := readInteger(s); err == nil {
		return n, nil
	}
	return readSize(s)
}, -1, maxLong, same, same)

// Share is a number of bytes, or a percentage of some other limit.
type Share struct{ Bytes, Percent int64 }

// Of returns the share in bytes.
func (s Share) Of(whole int64) int64 { return s.Bytes + whole/100*s.Percent }

var sizeOrPercent = word(func(s string) (Share, error) {
	if digits, ok := strings.CutSuffix(s, "%"); ok {
		if n, err := readInteger(digits); err == nil && n > 100 {
			return Share{}, errors.New("percentage argument must be less or equal to 100")
		} else if err == nil && n >= 0 {
			return Share{Percent: n}, nil
		}
	}
	n, err := readSize(s)
	if err != nil {
		return Share{}, errors.New("argument must be a memory or percent value")
	}
	return Share{Bytes: n}, nil
}, func(s Share) string {
	if s.Percent > 0 {
		return strconv.FormatInt(s.Percent, 10) + "%"
	}
	return strconv.FormatInt(s.Bytes, 10)
})

var fileMode = word(func(s string) (fs.FileMode, error) {
	n, err := strconv.ParseInt(s, 8, 64)
	switch {
	case err != nil:
		return 0, errors.New("argument couldn't be parsed as an octal number")
	case n < 0 || n > int64(fs.ModePerm):
		return 0, errors.New("argument must be between 0 and 777 inclusive")
	}
	return fs.FileMode(n), nil
}, func(m fs.FileMode) string { return strconv.FormatUint(uint64(m), 8) })

var yesNo = word(func(s string) (bool, error) {
	yes := strings.EqualFold(s, "yes")
	if !yes && !strings.EqualFold(s, "no") {
		return false, errors.New("argument must be 'yes' or 'no'")
	}
	return yes, nil
}, func(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
})

// enum makes the kind of a type whose values are the indexes of names.
func enum[T ~uint8](names ...string) kind[T] {
	return word(func(s string) (T, error) {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, s) })
		if i < 0 {
			return 0, notOneOf(names)
		}
		return T(i), nil
	}, func(v T) string { return names[v] })
}

func notOneOf(names []string) error {
	return errors.New("argument(s) must be one of the following: " + strings.Join(names, ", "))
}
