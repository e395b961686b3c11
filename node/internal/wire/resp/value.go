package resp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Kind is a reply's type, named by its first byte.
type Kind byte

// The kinds of reply. RESP2's two nulls are read as KindNull.
const (
	KindSimple    Kind = '+'
	KindError     Kind = '-'
	KindInteger   Kind = ':'
	KindBulk      Kind = '$'
	KindArray     Kind = '*'
	KindNull      Kind = '_'
	KindBool      Kind = '#'
	KindDouble    Kind = ','
	KindBigNumber Kind = '('
	KindVerbatim  Kind = '='
	KindMap       Kind = '%'
	KindSet       Kind = '~'
	KindPush      Kind = '>'
	KindAttribute Kind = '|'
)

// Value is a decoded reply.
type Value struct {
	Kind Kind
	// Text is a scalar as it was sent. A verbatim string keeps its "txt:".
	Text string
	// Int is an integer, or 1 for true.
	Int int64
	// Items are an aggregate's elements. In a map, keys and values alternate.
	Items []Value
}

// Err returns an error reply as an Error, and nil for any other.
func (v Value) Err() error {
	if v.Kind == KindError {
		return Error(v.Text)
	}
	return nil
}

// ErrMalformed says that the other end does not speak RESP.
var ErrMalformed = errors.New("malformed reply")

const maxNesting = 1024

// ReadValue reads one reply, skipping any attributes before it.
func ReadValue(r *bufio.Reader) (Value, error) { return readValue(r, 0) }

func readValue(r *bufio.Reader, depth int) (Value, error) {
	line, err := ReadLine(r)
	if err != nil {
		return Value{}, err
	}
	if line == "" || depth > maxNesting {
		return Value{}, ErrMalformed
	}
	v := Value{Kind: Kind(line[0]), Text: line[1:]}
	switch v.Kind {
	case KindSimple, KindError, KindDouble, KindBigNumber, KindNull:
		return v, nil
	case KindBool:
		if v.Text == "t" {
			v.Int = 1
		}
		return v, nil
	}
	n, err := strconv.ParseInt(v.Text, 10, 64)
	switch {
	case err != nil:
		return Value{}, fmt.Errorf("%w: %.40q", ErrMalformed, line)
	case v.Kind == KindInteger:
		v.Int = n
		return v, nil
	case n == -1:
		return Value{Kind: KindNull}, nil
	case n < 0 || n > MaxReply:
		return Value{}, fmt.Errorf("%w: %.40q", ErrMalformed, line)
	}
	return readBody(r, v.Kind, int(n), depth)
}

func readBody(r *bufio.Reader, kind Kind, n, depth int) (Value, error) {
	switch kind {
	case KindBulk, KindVerbatim:
		text, err := readBulk(r, n)
		return Value{Kind: kind, Text: text}, err
	case KindArray, KindSet, KindPush:
	case KindMap, KindAttribute:
		n *= 2
	default:
		return Value{}, fmt.Errorf("%w: unknown type %q", ErrMalformed, byte(kind))
	}
	v := Value{Kind: kind, Items: make([]Value, 0, min(n, 16))}
	for range n {
		item, err := readValue(r, depth+1)
		if err != nil {
			return Value{}, err
		}
		v.Items = append(v.Items, item)
	}
	if kind == KindAttribute {
		return readValue(r, depth+1)
	}
	return v, nil
}

func readBulk(r *bufio.Reader, n int) (string, error) {
	var text strings.Builder
	for text.Len() < n {
		part, err := r.Peek(min(n-text.Len(), r.Size()))
		if err != nil {
			return "", err
		}
		text.Write(part)
		_, _ = r.Discard(len(part)) // cannot fail after Peek
	}
	_, err := r.Discard(2)
	return text.String(), err
}

// ReadLine reads a line, of bounded length, and drops its ending.
func ReadLine(r *bufio.Reader) (string, error) {
	var line string
	for len(line) <= 16*maxLine {
		part, err := r.ReadSlice('\n')
		line += string(part)
		switch {
		case err == nil:
			return strings.TrimSuffix(line[:len(line)-1], "\r"), nil
		case errors.Is(err, io.EOF) && line != "":
			return "", io.ErrUnexpectedEOF
		case !errors.Is(err, bufio.ErrBufferFull):
			return "", err
		}
	}
	return "", fmt.Errorf("%w: endless line", ErrMalformed)
}
