package resp

import (
	"bytes"
	"math"
	"unsafe"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// Request is one command from a client.
type Request struct {
	// Args is empty for a blank line or an empty array. The slice is reused for
	// the next request, but its strings may be kept.
	Args []string
	// Raw is the request as it arrived.
	Raw    string
	Inline bool
}

// View returns the bytes of a request, or of a part of one, without a copy. They must not be changed.
func View(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// Limits bound a request.
type Limits struct {
	MaxBulk int64
	// Unauthenticated keeps requests tiny until the client has logged in.
	Unauthenticated bool
	// StrictEnds refuses a line that does not end in CRLF. Otherwise those bytes are skipped unseen.
	StrictEnds bool
	// JoinedQuotes lets a word of an inline request go on after a closing quote.
	JoinedQuotes bool
}

const (
	maxLine                = 64 << 10
	maxUnauthenticatedArgs = 10
	maxUnauthenticatedBulk = 16 << 10
	maxReusedArgs          = 1024
)

// Parser splits a stream into requests. It remembers how far it got in an
// incomplete one, so a request costs the same however it is cut into reads,
// and it allocates only for bytes that have arrived.
type Parser struct {
	offset  int // where the next header starts; 0 between requests
	missing int // arguments still to come
	// awaited is where the argument ends that is only partly there.
	awaited int
	spans   []span
	args    []string
}

type span struct{ start, end int }

// Parse returns the first request in input, which takes up len(Raw) bytes of
// it. If ok is false, call again with the same input and more after it. An
// error is the reply to send before hanging up.
func (p *Parser) Parse(input []byte, limits Limits) (req Request, ok bool, err error) {
	return p.parse(input, limits, false)
}

// ParseOwn is Parse for a buffer from Append, whose bytes are never written again.
// A request that takes up most of it is then not copied.
func (p *Parser) ParseOwn(input []byte, limits Limits) (req Request, ok bool, err error) {
	return p.parse(input, limits, true)
}

// Append adds to the input that Parse has found incomplete. It makes room for a long
// argument in a few large steps, none of them much ahead of what has arrived.
func (p *Parser) Append(input, more []byte) []byte {
	const step = 8
	if size, needed := p.awaited+maxLine, len(input)+len(more); needed > cap(input) && p.awaited > max(needed, maxLine) {
		for size/step > needed {
			size /= step
		}
		input = append(make([]byte, 0, size), input...)
	}
	return append(input, more...)
}

func (p *Parser) parse(input []byte, limits Limits, own bool) (req Request, ok bool, err error) {
	if len(input) == 0 {
		return Request{}, false, nil
	}
	if input[0] != '*' {
		return parseInline(input, limits)
	}
	if p.offset == 0 && !p.takePlain(input, limits) {
		if ok, err := p.begin(input, limits); !ok {
			return Request{}, false, err
		}
	}
	for ; p.missing > 0; p.missing-- {
		if ok, err := p.argument(input, limits); !ok {
			return Request{}, false, err
		}
	}
	return p.finish(input, own), true, nil
}

// takePlain is a short cut past begin and argument for a request that is whole and well-formed, as most are.
func (p *Parser) takePlain(input []byte, limits Limits) (ok bool) {
	count, at := plainHeader(input, 0, '*')
	if at == 0 || limits.Unauthenticated {
		return false
	}
	spans := p.spans
	for range count {
		start, end := plainArgument(input, at)
		if start == 0 || int64(end-start) > limits.MaxBulk {
			return false
		}
		spans, at = append(spans, span{start, end}), end+2
	}
	p.spans, p.offset = spans, at
	return true
}

func (p *Parser) begin(input []byte, limits Limits) (ok bool, err error) {
	line, ok := cutLine(input)
	if !ok {
		return false, tooLong(input, "too big mbulk count string")
	}
	count, ok := number.ParseInt(line[1:])
	switch {
	case limits.StrictEnds && input[len(line)+1] != '\n':
		return false, errLineEnd
	case !ok || count > math.MaxInt32:
		return false, protocolError("invalid multibulk length")
	case limits.Unauthenticated && count > maxUnauthenticatedArgs:
		return false, protocolError("unauthenticated multibulk length")
	}
	p.offset, p.missing = len(line)+2, int(max(count, 0))
	return true, nil
}

func (p *Parser) argument(input []byte, limits Limits) (ok bool, err error) {
	rest := input[p.offset:]
	line, ok := cutLine(rest)
	if !ok {
		return false, tooLong(rest, "too big bulk count string")
	}
	if rest[0] != '$' {
		return false, protocolError("expected '$', got '" + string(rest[:1]) + "'")
	}
	length, ok := number.ParseInt(line[1:])
	start := p.offset + len(line) + 2
	switch {
	case limits.StrictEnds && input[start-1] != '\n':
		return false, errLineEnd
	case !ok || length < 0 || length > limits.MaxBulk:
		return false, protocolError("invalid bulk length")
	case limits.Unauthenticated && length > maxUnauthenticatedBulk:
		return false, protocolError("unauthenticated bulk length")
	case length > int64(len(input)-start-2):
		p.awaited = start + int(min(length, math.MaxInt32))
		return false, nil
	}
	end := start + int(length)
	if limits.StrictEnds && (input[end] != '\r' || input[end+1] != '\n') {
		return false, errLineEnd
	}
	p.spans, p.offset = append(p.spans, span{start, end}), end+2
	return true, nil
}

// finish copies the request once at most. The arguments are parts of it.
func (p *Parser) finish(input []byte, own bool) Request {
	var raw string
	if own && p.offset > maxLine && p.offset > cap(input)/2 {
		raw = unsafe.String(&input[0], p.offset)
	} else {
		raw = string(input[:p.offset])
	}
	clear(p.args)
	args := p.args[:0]
	for _, s := range p.spans {
		args = append(args, raw[s.start:s.end])
	}
	p.offset, p.awaited, p.spans, p.args = 0, 0, p.spans[:0], args
	if len(args) > maxReusedArgs || len(raw) > maxLine {
		p.spans, p.args = nil, nil
	}
	return Request{Args: args, Raw: raw}
}

func parseInline(input []byte, limits Limits) (req Request, ok bool, err error) {
	end := bytes.IndexByte(input, '\n')
	if end < 0 {
		return Request{}, false, tooLong(input, "too big inline request")
	}
	raw := string(input[:end+1])
	args, ok := splitArgs(raw, limits.JoinedQuotes)
	if !ok {
		return Request{}, false, protocolError("unbalanced quotes in request")
	}
	return Request{Args: args, Raw: raw, Inline: true}, true, nil
}

// cutLine returns the first line once both bytes of its ending have arrived.
func cutLine(input []byte) (line []byte, ok bool) {
	end := bytes.IndexByte(input, '\r')
	if end < 0 || end+1 == len(input) {
		return nil, false
	}
	return input[:end], true
}

func tooLong(unfinishedLine []byte, complaint string) error {
	if len(unfinishedLine) > maxLine {
		return protocolError(complaint)
	}
	return nil
}

const errLineEnd Error = "ERR Protocol error: invalid CRLF in request"

func protocolError(complaint string) error { return Error("ERR Protocol error: " + complaint) }
