package stdlib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// directive is one conversion of C's printf.
type directive struct {
	flags     string
	width     int
	precision int // -1 if not given
	verb      byte
}

func format(c interp.Call) int {
	layout, out := c.Text(1), c.Builder()
	for arg := 2; ; {
		literal, rest, more := strings.Cut(layout, "%")
		if out.Add(literal); !more {
			return out.Return()
		}
		if strings.HasPrefix(rest, "%") {
			out.Add("%")
			layout = rest[1:]
			continue
		}
		c.Check(arg <= c.Count(), arg, "no value")
		var d directive
		if d, layout = parseDirective(c, rest); d.verb == 'q' {
			quote(out, c.Text(arg))
		} else {
			out.Add(d.apply(c, arg))
		}
		arg++
	}
}

func parseDirective(c interp.Call, s string) (d directive, rest string) {
	const flags = "-+ #0"
	rest = strings.TrimLeft(s, flags)
	if d.flags = s[:len(s)-len(rest)]; len(d.flags) > len(flags) {
		c.Fail("invalid format (repeated flags)")
	}
	number := func() int {
		digits := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
		if len(digits) > 2 {
			c.Fail("invalid format (width or precision too long)")
		}
		rest = rest[len(digits):]
		n, _ := strconv.Atoi(digits) // none means 0
		return n
	}
	d.width, d.precision = number(), -1
	if strings.HasPrefix(rest, ".") {
		rest = rest[1:]
		d.precision = number()
	}
	if rest == "" {
		c.Fail("invalid option '%%' to 'format'")
	}
	d.verb = rest[0]
	return d, rest[1:]
}

func (d directive) apply(c interp.Call, arg int) string {
	switch d.verb {
	case 'c':
		return d.pad(beforeZero(string([]byte{byte(c.Int(arg))})))
	case 's':
		const long = 100 // from this length on, Lua does not hand a string to C
		s := c.Text(arg)
		if d.precision >= 0 {
			s = s[:min(len(s), d.precision)]
		} else if len(s) >= long {
			return s
		}
		return d.pad(beforeZero(s))
	case 'd', 'i':
		return fmt.Sprintf(d.inGo('d'), interp.Truncate(c.Number(arg)))
	case 'u', 'o', 'x', 'X':
		return d.unsigned(interp.Unsigned(c.Number(arg)))
	case 'e', 'E', 'f', 'g', 'G':
		return d.float(c.Number(arg))
	}
	c.Fail("invalid option '%%%s' to 'format'", []byte{d.verb})
	return ""
}

func (d directive) unsigned(n uint64) string {
	meaningless := "+ "
	if n == 0 {
		meaningless += "#"
	}
	d.flags = strings.Map(func(flag rune) rune {
		if strings.ContainsRune(meaningless, flag) {
			return -1
		}
		return flag
	}, d.flags)
	switch {
	case d.verb == 'u':
		d.verb = 'd'
	case d.verb != 'o' && d.precision < 0 && d.has('#') && d.has('0') && !d.has('-'):
		d.width = max(0, d.width-len("0x")) // Go leaves the prefix out of the width
	}
	return fmt.Sprintf(d.inGo(d.verb), n)
}

func (d directive) float(f float64) string {
	if !math.IsInf(f, 0) && !math.IsNaN(f) {
		if d.precision < 0 {
			d.precision = 6
		}
		return fmt.Sprintf(d.inGo(d.verb), f)
	}
	name := interp.FormatNumber(f, interp.Digits)
	switch {
	case name[0] == '-':
	case d.has('+'):
		name = "+" + name
	case d.has(' '):
		name = " " + name
	}
	if d.verb == 'E' || d.verb == 'G' {
		name = strings.ToUpper(name)
	}
	return d.pad(name)
}

func (d directive) has(flag byte) bool { return strings.IndexByte(d.flags, flag) >= 0 }

// inGo returns the directive for package fmt.
func (d directive) inGo(verb byte) string {
	s := "%" + d.flags
	if d.width > 0 {
		s += strconv.Itoa(d.width)
	}
	if d.precision >= 0 {
		s += "." + strconv.Itoa(d.precision)
	}
	return s + string(rune(verb))
}

// pad counts bytes, where package fmt would count characters.
func (d directive) pad(s string) string {
	padding := strings.Repeat(" ", max(0, d.width-len(s)))
	if d.has('-') {
		return s + padding
	}
	return padding + s
}

func beforeZero(s string) string {
	s, _, _ = strings.Cut(s, "\x00")
	return s
}

func quote(out *interp.Builder, s string) {
	out.Add(`"`)
	for i := range len(s) {
		switch b := s[i]; b {
		case '"', '\\', '\n':
			out.AddBytes('\\', b)
		case '\r':
			out.Add(`\r`)
		case 0:
			out.Add(`\000`)
		default:
			out.AddBytes(b)
		}
	}
	out.Add(`"`)
}
