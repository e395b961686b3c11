package structlib

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/lua/interp"
)

// field is one option of a format that stands for data.
type field struct {
	option    byte
	size      int // 0 for "s" and "c0", whose data decides
	bigEndian bool
	alignment int
}

func (f field) isInteger() bool { return integerSizes[f.option] > 0 }

// signed holds for the integer options in lower case.
func (f field) signed() bool { return f.option >= 'a' }

// padding returns how many bytes come before the field, if the last one ended at offset.
func (f field) padding(offset int) int {
	if f.size == 0 || f.option == 'c' {
		return 0
	}
	mask := min(f.size, f.alignment) - 1
	return (mask + 1 - offset&mask) & mask
}

// integerSizes are those of a 64-bit C compiler.
var integerSizes = [256]int{'b': 1, 'B': 1, 'h': 2, 'H': 2, 'i': 4, 'I': 4, 'l': 8, 'L': 8, 'T': 8}

const maxIntegerSize, nativeAlignment = 32, 8

// layout reads a format, field by field.
type layout struct {
	call      interp.Call
	rest      string
	bigEndian bool
	alignment int
}

// fields iterates over the format that is a call's first argument.
func fields(c interp.Call) iter.Seq[field] {
	format, _, _ := strings.Cut(c.Text(1), "\x00")
	return func(yield func(field) bool) {
		for l := (layout{call: c, rest: format, alignment: 1}); l.rest != ""; {
			c.Work(1)
			if f, ok := l.option(); ok && !yield(f) {
				return
			}
		}
	}
}

// option reads an option, which is either a field or a setting for those after it.
func (l *layout) option() (f field, isField bool) {
	f = field{option: l.rest[0], size: integerSizes[l.rest[0]], bigEndian: l.bigEndian, alignment: l.alignment}
	switch l.rest = l.rest[1:]; f.option {
	case 'i', 'I':
		if f.size = l.number(f.size); f.size > maxIntegerSize {
			l.call.Fail("integral size %d is larger than limit of %d", f.size, maxIntegerSize)
		}
	case 'c':
		f.size = l.number(1)
	case 'x':
		f.size = 1
	case 'f':
		f.size = 4
	case 'd':
		f.size = 8
	case '<', '>':
		l.bigEndian = f.option == '>'
		return f, false
	case '!':
		if l.alignment = l.number(nativeAlignment); l.alignment == 0 || l.alignment&(l.alignment-1) != 0 {
			l.call.Fail("alignment %d is not a power of 2", l.alignment)
		}
		return f, false
	case ' ':
		return f, false
	default:
		if f.option != 's' && !f.isInteger() {
			l.call.Check(false, 1, fmt.Sprintf("invalid format option '%s'", []byte{f.option}))
		}
	}
	return f, true
}

func (l *layout) number(otherwise int) int {
	digits := l.rest[:len(l.rest)-len(strings.TrimLeft(l.rest, "0123456789"))]
	if digits == "" {
		return otherwise
	}
	l.rest = l.rest[len(digits):]
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		l.call.Fail("integral size overflow")
	}
	return int(n)
}
