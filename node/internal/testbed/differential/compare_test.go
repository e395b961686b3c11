package differential_test

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// equivalent reports whether two real servers could have given these replies to
// one command. They differ in their clocks, their dice and the order of their tables.
func equivalent(args []string, a, b resp.Value) bool {
	switch name := args[0]; {
	case a.Kind == resp.KindError || b.Kind == resp.KindError:
		return identical(a, b)
	case among(name, "HTTL HEXPIRETIME HPTTL HPEXPIRETIME"):
		return a.Kind == b.Kind && slices.EqualFunc(a.Items, b.Items, func(a, b resp.Value) bool { return equivalent([]string{name[1:]}, a, b) })
	case among(name, "TTL EXPIRETIME"):
		return near(a, b, patience.Seconds())
	case among(name, "PTTL PEXPIRETIME"):
		return near(a, b, float64(patience.Milliseconds()))
	case strings.HasSuffix(name, "SCAN") && (!wholeScan(args, a) || !wholeScan(args, b)):
		return len(a.Items) == len(b.Items)
	case among(name, "RANDOMKEY SPOP SRANDMEMBER HRANDFIELD ZRANDMEMBER"):
		return identical(shape(a), shape(b))
	}
	return identical(canonical(args, a), canonical(args, b))
}

// wholeScan reports whether one call began and ended an iteration.
func wholeScan(args []string, v resp.Value) bool {
	cursor := 2
	if args[0] == "SCAN" {
		cursor = 1
	}
	return len(v.Items) == 2 && v.Items[0].Text == "0" && args[cursor] == "0"
}

// canonical sorts a reply that has no order, and blanks the times in it.
func canonical(args []string, v resp.Value) resp.Value {
	switch name := args[0]; {
	case among(name, "KEYS SMEMBERS SINTER SUNION SDIFF HKEYS HVALS"):
		return sorted(v, 1)
	case name == "HGETALL":
		return sorted(v, 2)
	case strings.HasSuffix(name, "SCAN") && len(v.Items) == 2:
		width := 1
		if among(name, "HSCAN ZSCAN") && !has(args, "NOVALUES") && !has(args, "NOSCORES") {
			width = 2
		}
		v.Items = []resp.Value{v.Items[0], sorted(v.Items[1], width)}
	case name == "XPENDING" && len(args) > 3:
		const idle = 2
		return rewrite(v, func(entry resp.Value) resp.Value {
			if len(entry.Items) == 4 && entry.Items[idle].Kind == resp.KindInteger {
				entry.Items[idle] = resp.Value{}
			}
			return entry
		})
	case name == "XREADGROUP" && has(args, "CLAIM"):
		return canonical([]string{"XPENDING", "", "", ""}, canonical([]string{name}, v))
	case strings.HasPrefix(name, "X"):
		return rewrite(without(v, "idle inactive"), func(v resp.Value) resp.Value {
			if unixMillis.MatchString(v.Text) {
				return resp.Value{Kind: v.Kind}
			}
			return v
		})
	}
	return v
}

var unixMillis = regexp.MustCompile(`^[12]\d{12}(-\d+)?$`)

func identical(a, b resp.Value) bool {
	return a.Kind == b.Kind && a.Text == b.Text && slices.EqualFunc(a.Items, b.Items, identical)
}

// near compares two times. A negative one is a code.
func near(a, b resp.Value, tolerance float64) bool {
	return identical(a, b) || a.Kind == b.Kind && a.Int > 0 && b.Int > 0 && math.Abs(float64(a.Int-b.Int)) <= tolerance
}

// rewrite returns a copy of a reply with f applied to each part, from the inside out.
func rewrite(v resp.Value, f func(resp.Value) resp.Value) resp.Value {
	v.Items = slices.Clone(v.Items)
	for i, item := range v.Items {
		v.Items[i] = rewrite(item, f)
	}
	return f(v)
}

func shape(v resp.Value) resp.Value {
	return rewrite(v, func(v resp.Value) resp.Value { return resp.Value{Kind: v.Kind, Items: v.Items} })
}

// sorted orders an aggregate whose elements come in runs of a width.
func sorted(v resp.Value, width int) resp.Value {
	runs := slices.SortedFunc(slices.Chunk(v.Items, width), func(a, b []resp.Value) int {
		return cmp.Compare(enginetest.Format(a[0]), enginetest.Format(b[0]))
	})
	v.Items = slices.Concat(runs...)
	return v
}

// without drops the named fields, and their values, at any depth.
func without(v resp.Value, fields string) resp.Value {
	return rewrite(v, func(v resp.Value) resp.Value {
		for i := len(v.Items) - 2; i >= 0; i -= 2 {
			if among(v.Items[i].Text, fields) {
				v.Items = slices.Delete(v.Items, i, i+2)
			}
		}
		return v
	})
}

func among(word, words string) bool { return slices.Contains(strings.Fields(words), word) }

func has(args []string, option string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.EqualFold(arg, option) })
}

// after returns the argument that follows an option, if any.
func after(args []string, option string) string {
	for i := len(args) - 2; i > 0; i-- {
		if strings.EqualFold(args[i], option) {
			return args[i+1]
		}
	}
	return ""
}

// snapFloats returns v with each number replaced by its counterpart in like, if the two all but agree.
func snapFloats(v, like resp.Value) resp.Value {
	x, errX := strconv.ParseFloat(v.Text, 64)
	y, errY := strconv.ParseFloat(like.Text, 64)
	if errX == nil && errY == nil && math.Abs(x-y) < 1e-9*max(math.Abs(x), 1) {
		v.Text = like.Text
	}
	v.Items = slices.Clone(v.Items)
	for i := range min(len(v.Items), len(like.Items)) {
		v.Items[i] = snapFloats(v.Items[i], like.Items[i])
	}
	return v
}
