package resp

import (
	"slices"
	"strconv"

	"github.com/tidwall/redcon"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// MaxReply bounds one reply, because every node shares the process's memory.
const MaxReply = 1 << 30

// ErrTooLarge refuses a request that repeats data until the result passes MaxReply.
const ErrTooLarge Error = "ERR the result would be larger than 1 GB, which is shardlab's limit"

// Writer builds replies in memory. Each method writes the RESP3 type that it
// names, or what stands for that type in RESP2.
type Writer struct {
	RESP3 bool
	// LongDoubles has doubles written with 17 digits.
	LongDoubles bool
	buf         []byte
}

// Bytes returns what was written. It is valid until the next write.
func (w *Writer) Bytes() []byte { return w.buf }

// Len returns the number of bytes written.
func (w *Writer) Len() int { return len(w.buf) }

// Truncate takes back all but the first n bytes.
func (w *Writer) Truncate(n int) { w.buf = w.buf[:n] }

// Reset empties the writer, and lets go of a buffer that one large reply grew.
func (w *Writer) Reset() {
	const keep = 64 << 10
	if w.buf = w.buf[:0]; cap(w.buf) > keep {
		w.buf = nil
	}
}

// Full reports whether the writer has passed MaxReply. A command whose reply is
// not bounded by the data must stop when it has.
func (w *Writer) Full() bool { return len(w.buf) > MaxReply }

// Raw writes bytes that are already encoded.
func (w *Writer) Raw(p []byte) { w.buf = append(w.buf, p...) }

// OK writes +OK.
func (w *Writer) OK() { w.buf = redcon.AppendOK(w.buf) }

// Simple writes a simple string.
func (w *Writer) Simple(s string) { w.buf = redcon.AppendString(w.buf, s) }

// Error writes an error.
func (w *Writer) Error(err Error) { w.buf = redcon.AppendError(w.buf, string(err)) }

// Int writes an integer.
func (w *Writer) Int(n int) { w.buf = redcon.AppendInt(w.buf, int64(n)) }

// Int64 writes an integer.
func (w *Writer) Int64(n int64) { w.buf = redcon.AppendInt(w.buf, n) }

// Flag writes the integer 1 or 0, in either protocol.
func (w *Writer) Flag(set bool) {
	if set {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Bool writes a boolean.
func (w *Writer) Bool(b bool) {
	switch {
	case !w.RESP3:
		w.Flag(b)
	case b:
		w.line('#', "t")
	default:
		w.line('#', "f")
	}
}

// Bulk writes a bulk string.
func (w *Writer) Bulk(s string) { w.buf = redcon.AppendBulkString(w.buf, s) }

// BulkBytes writes a bulk string.
func (w *Writer) BulkBytes(p []byte) { w.buf = redcon.AppendBulk(w.buf, p) }

// BulkInt writes a number as a bulk string.
func (w *Writer) BulkInt(n int64) { w.buf = redcon.AppendBulkInt(w.buf, n) }

// Double writes a double.
func (w *Writer) Double(f float64) {
	if w.LongDoubles {
		w.Decimal(number.FormatLongFloat(f))
	} else {
		w.Decimal(number.FormatFloat(f))
	}
}

// Decimal writes a double, given as its digits.
func (w *Writer) Decimal(digits string) { w.lineOrBulk(',', digits) }

// BigNumber writes a big number, given as its digits.
func (w *Writer) BigNumber(digits string) { w.lineOrBulk('(', digits) }

// Text writes a verbatim string of plain text.
func (w *Writer) Text(text string) { w.Verbatim("txt", text) }

// Verbatim writes a verbatim string. The format has three letters.
func (w *Writer) Verbatim(format, text string) {
	if !w.RESP3 {
		w.Bulk(text)
		return
	}
	w.header('=', len(format)+1+len(text))
	w.buf = append(append(w.buf, format...), ':')
	w.buf = append(append(w.buf, text...), "\r\n"...)
}

// Null writes a null that stands for a string.
func (w *Writer) Null() { w.null('$') }

// NullArray writes a null that stands for an array.
func (w *Writer) NullArray() { w.null('*') }

// Array starts an array of n elements.
func (w *Writer) Array(n int) { w.buf = redcon.AppendArray(w.buf, n) }

// Set starts a set of n elements.
func (w *Writer) Set(n int) { w.aggregate('~', n, n) }

// Map starts a map of n pairs.
func (w *Writer) Map(n int) { w.aggregate('%', n, 2*n) }

// Push starts an out-of-band message of n elements.
func (w *Writer) Push(n int) { w.aggregate('>', n, n) }

// Attribute starts n pairs that describe the next reply. Only RESP3 has them.
func (w *Writer) Attribute(n int) { w.header('|', n) }

// Strings writes an array of bulk strings.
func (w *Writer) Strings(items ...string) { w.buf = AppendRequest(w.buf, items...) }

// Field writes a pair of a map.
func (w *Writer) Field(name, value string) {
	w.Bulk(name)
	w.Bulk(value)
}

// IntField writes a pair of a map.
func (w *Writer) IntField(name string, value int64) {
	w.Bulk(name)
	w.Int64(value)
}

// ArrayAt starts an array whose length was not known in advance. Its n
// elements are those written since Len returned start.
func (w *Writer) ArrayAt(start, n int) { w.insert(start, func() { w.Array(n) }) }

// SetAt is ArrayAt for a set.
func (w *Writer) SetAt(start, n int) { w.insert(start, func() { w.Set(n) }) }

// MapAt is ArrayAt for a map.
func (w *Writer) MapAt(start, n int) { w.insert(start, func() { w.Map(n) }) }

func (w *Writer) insert(at int, write func()) {
	end := len(w.buf)
	write()
	var header [24]byte
	n := copy(header[:], w.buf[end:])
	w.buf = slices.Insert(w.buf[:end], at, header[:n]...)
}

func (w *Writer) aggregate(kind byte, n, flattened int) {
	if w.RESP3 {
		w.header(kind, n)
	} else {
		w.Array(flattened)
	}
}

func (w *Writer) null(kind byte) {
	if w.RESP3 {
		w.line('_', "")
	} else {
		w.line(kind, "-1")
	}
}

func (w *Writer) lineOrBulk(kind byte, text string) {
	if w.RESP3 {
		w.line(kind, text)
	} else {
		w.Bulk(text)
	}
}

func (w *Writer) header(kind byte, n int) {
	w.buf = append(strconv.AppendInt(append(w.buf, kind), int64(n), 10), "\r\n"...)
}

func (w *Writer) line(kind byte, text string) {
	w.buf = append(append(append(w.buf, kind), text...), "\r\n"...)
}

// AppendRequest appends a command as a client sends it.
func AppendRequest(dst []byte, args ...string) []byte {
	dst = redcon.AppendArray(dst, len(args))
	for _, arg := range args {
		dst = redcon.AppendBulkString(dst, arg)
	}
	return dst
}
