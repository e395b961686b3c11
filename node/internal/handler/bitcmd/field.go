package bitcmd

import (
	"math"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// field is an integer of any width at any bit offset.
type field struct {
	signed        bool
	offset, width int64
}

func parseField(c *engine.Call, kind, offset string) (f field, err error) {
	digits, unsigned := strings.CutPrefix(kind, "u")
	if !unsigned {
		digits, f.signed = strings.CutPrefix(kind, "i")
	}
	f.width, _ = number.ParseInt(digits)
	if fits := f.signed && f.width <= wordBits || unsigned && f.width < wordBits; f.width < 1 || !fits {
		return f, resp.Error("ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.")
	}
	unit := int64(1)
	if index, indexed := strings.CutPrefix(offset, "#"); indexed {
		offset, unit = index, f.width
	}
	f.offset, err = parseOffset(c, offset, unit)
	return f, err
}

// wrap keeps as many low bits as the field has.
func (f field) wrap(n uint64) int64 {
	spare := wordBits - f.width
	if f.signed {
		return int64(n<<spare) >> spare
	}
	return int64(n << spare >> spare)
}

func (f field) get(b bitmap) int64 { return f.wrap(b.field(f.offset, f.width)) }

func (f field) bounds() (lowest, highest int64) {
	if f.signed {
		highest = math.MaxInt64 >> (wordBits - f.width)
		return ^highest, highest
	}
	return 0, math.MaxInt64 >> (wordBits - 1 - f.width)
}

type overflow uint8

const (
	wrapAround overflow = iota
	saturate
	refuse
)

// fieldOp is one GET, SET or INCRBY.
type fieldOp struct {
	field
	writes, relative bool
	operand          int64
	onOverflow       overflow
}

// result returns what a write leaves in a field that held old, unless it is refused.
func (op fieldOp) result(old int64) (value int64, ok bool) {
	if !op.relative {
		old = 0
	}
	lowest, highest := op.bounds()
	sum, exact := number.Add(old, op.operand)
	switch {
	case op.onOverflow == wrapAround, exact && lowest <= sum && sum <= highest:
		return op.wrap(uint64(sum)), true
	case op.onOverflow == refuse:
		return 0, false
	case op.operand > 0, !op.signed && !op.relative: // to an unsigned SET, a negative number is a huge one
		return highest, true
	}
	return lowest, true
}

func (op fieldOp) apply(b bitmap, w *resp.Writer) (written, changed bool) {
	old := op.get(b)
	if !op.writes {
		w.Int64(old)
		return false, false
	}
	value, ok := op.result(old)
	switch {
	case !ok:
		w.Null()
		return false, false
	case op.relative:
		w.Int64(value)
	default:
		w.Int64(old)
	}
	b.setField(op.offset, op.width, uint64(value))
	return true, value != old
}

func parseFieldOps(c *engine.Call) (ops []fieldOp, err error) {
	onOverflow := wrapAround
	for i := 2; i < len(c.Args) && err == nil; {
		op := fieldOp{writes: c.Is(i, "set") || c.Is(i, "incrby"), relative: c.Is(i, "incrby"), onOverflow: onOverflow}
		switch rest := c.Args[i+1:]; {
		case c.Is(i, "overflow") && len(rest) >= 1:
			onOverflow, err = parseOverflow(rest[0])
			i += 2
		case c.Is(i, "get") && len(rest) >= 2:
			op.field, err = parseField(c, rest[0], rest[1])
			ops, i = append(ops, op), i+3
		case op.writes && len(rest) >= 3:
			if op.field, err = parseField(c, rest[0], rest[1]); err == nil {
				op.operand, err = c.Int(i + 3)
			}
			ops, i = append(ops, op), i+4
		default:
			err = resp.ErrSyntax
		}
	}
	return ops, err
}

func parseOverflow(name string) (overflow, error) {
	switch strings.ToLower(name) {
	case "wrap":
		return wrapAround, nil
	case "sat":
		return saturate, nil
	case "fail":
		return refuse, nil
	}
	return 0, resp.Error("ERR Invalid OVERFLOW type specified")
}

func bitField(c *engine.Call) error {
	ops, err := parseFieldOps(c)
	if err != nil {
		return err
	}
	var needed int64
	for _, op := range ops {
		if op.writes {
			needed = max(needed, op.offset+op.width)
		}
	}
	var b bitmap
	var grown, changed, written bool
	switch {
	case needed == 0:
		b, _, err = readBitmap(c, c.Args[1])
	case c.Spec.Name == "bitfield_ro":
		err = resp.Error("ERR BITFIELD_RO only supports the GET subcommand")
	default:
		b, grown, err = writeBitmap(c, c.Args[1], needed)
	}
	if err != nil {
		return err
	}
	c.Reply.Array(len(ops))
	for _, op := range ops {
		wrote, differs := op.apply(b, c.Reply)
		written, changed = written || wrote, changed || differs
	}
	switch {
	case changed, grown && written:
		c.Changed(config.NotifyString, "setbit", c.Args[1])
	case grown: // Every write was refused, which is no event, but the replicas must grow the string too.
		c.Dirty()
		c.Invalidate(c.Args[1])
	}
	return nil
}
