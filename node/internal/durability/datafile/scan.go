// Package datafile reads a file of commands that fill a server, as valkey-cli
// takes them: lines of text, raw RESP, or both.
package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Place is where a command begins in its file.
type Place struct {
	// Line is 0 in RESP, where Byte counts instead.
	Line int
	Byte int64
}

func (p Place) String() string {
	if p.Line > 0 {
		return fmt.Sprint("line ", p.Line)
	}
	return fmt.Sprint("byte ", p.Byte)
}

const byteOrderMark, noBreakSpace = "\uFEFF", "\u00a0"

// scanner cuts a file into commands, and holds no more of it than one command.
type scanner struct {
	source io.Reader
	parser resp.Parser
	buf    []byte
	start  int // of what is unread in buf
	ended  bool
	offset int64
	lines  int
	// sawRESP says that lines can no longer be counted.
	sawRESP bool
}

// next returns the next command, whose arguments last until the one after, or io.EOF.
func (s *scanner) next() (args []string, at Place, err error) {
	for {
		if at = (Place{Byte: s.offset}); !s.sawRESP {
			at.Line = s.lines + 1
		}
		unread, length := s.buf[s.start:], 0
		switch {
		case len(unread) == 0 && s.ended:
			return nil, at, io.EOF
		case len(unread) < len(byteOrderMark) && !s.ended:
		case bytes.HasPrefix(unread, []byte(byteOrderMark)): // Joining files with cat leaves them on later lines too.
			length = len(byteOrderMark)
		case unread[0] == '*' && len(unread) > 1 && '0' <= unread[1] && unread[1] <= '9':
			s.sawRESP, at.Line = true, 0
			args, length, err = s.request(unread)
		default:
			args, length, err = s.line(unread)
		}
		if err == nil && length == 0 {
			err = s.fill()
		}
		s.start, s.offset = s.start+length, s.offset+int64(length)
		if err != nil || len(args) > 0 {
			return args, at, err
		}
	}
}

// request returns a length of 0 if it needs more input, as line does.
func (s *scanner) request(unread []byte) (args []string, length int, err error) {
	request, whole, err := s.parser.Parse(unread, resp.Limits{MaxBulk: math.MaxInt64})
	switch {
	case err != nil, whole && !strings.HasSuffix(request.Raw, "\r\n"):
		return nil, 0, errors.New(`the RESP is malformed: its lengths must count bytes, and its lines end in \r\n`)
	case !whole && s.ended:
		return nil, 0, errors.New(`the file ends in the middle of this command, or its lines do not end in \r\n as RESP's must`)
	}
	return request.Args, len(request.Raw), nil
}

func (s *scanner) line(unread []byte) (args []string, length int, err error) {
	end := bytes.IndexByte(unread, '\n')
	if end < 0 {
		end = len(unread)
	}
	if cr := bytes.IndexByte(unread[:end], '\r'); cr >= 0 {
		end = cr
	}
	if bytes.IndexByte(unread[:end], 0) >= 0 {
		return nil, 0, errors.New(`it is not text: in a command, write a zero byte as "\x00"`)
	}
	// The byte after a \r decides whether that is the whole of the line's end.
	if end >= len(unread)-1 && !s.ended {
		return nil, 0, nil
	}
	if length = min(end+1, len(unread)); bytes.HasPrefix(unread[end:], []byte("\r\n")) {
		length++
	}
	s.lines++
	// Code that is copied from a web page is indented with no-break spaces. An old editor ends a file with Ctrl-Z.
	text := strings.TrimLeft(string(unread[:end]), " \t\f\v\x1a"+noBreakSpace)
	if strings.HasPrefix(text, "#") {
		return nil, length, nil
	}
	args, err = input.Split(text)
	// No command has one in its name, so they stand for spaces. Between quotes that would be a guess.
	if len(args) > 0 && strings.Contains(args[0], noBreakSpace) && !strings.ContainsAny(text, `"'`) {
		args, err = input.Split(strings.ReplaceAll(text, noBreakSpace, " "))
	}
	return args, length, err
}

func (s *scanner) fill() error {
	const leastRead = 64 << 10
	s.buf, s.start = s.buf[:copy(s.buf, s.buf[s.start:])], 0
	s.buf = slices.Grow(s.buf, max(leastRead, len(s.buf)))
	n, err := io.ReadFull(s.source, s.buf[len(s.buf):cap(s.buf)])
	s.buf = s.buf[:len(s.buf)+n]
	if s.ended = err == io.EOF || err == io.ErrUnexpectedEOF; s.ended {
		return nil
	}
	return err
}

// repeats takes off the count with which valkey-cli repeats a command, as in "3 INCR visits".
func repeats(args []string) (times int, command []string) {
	if first := args[0]; len(args) > 1 && first != "" && first[0] <= '9' {
		if times, err := strconv.Atoi(first); err == nil && times > 0 {
			return times, args[1:]
		}
	}
	return 1, args
}
