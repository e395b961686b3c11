package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// ErrTorn says that a file ends in the middle of a command or a transaction, as
// it does if its writer died.
var ErrTorn = errors.New("it ends in the middle of a command or a transaction")

// MalformedError says where a file holds something that is not a command.
type MalformedError string

func (e MalformedError) Error() string { return string(e) }

// Entry is an annotation or a unit of change.
type Entry struct {
	// Note is an annotation, with its leading '#'.
	Note string
	// Commands are one command, or a transaction from MULTI to EXEC. They are
	// valid until the next entry is read.
	Commands [][]string
	// Size is the length of the commands in the file.
	Size int64
}

// Reader splits a file of commands into entries.
type Reader struct {
	source io.Reader
	parser resp.Parser
	buf    []byte
	start  int // of what is unread in buf
	unit   [][]string
	// offset counts the bytes parsed, and whole those of them that were whole entries.
	offset, whole int64
}

// NewReader reads commands that begin so many bytes into their file.
func NewReader(source io.Reader, offset int64) *Reader {
	return &Reader{source: source, offset: offset, whole: offset}
}

// Offset returns the end of the last entry: where a torn file is to be cut.
func (r *Reader) Offset() int64 { return r.whole }

// Buffered returns the bytes after the last entry that have been read already.
func (r *Reader) Buffered() []byte { return r.buf[r.start:] }

// Next returns the next entry, io.EOF, ErrTorn, or an error that locates the damage.
func (r *Reader) Next() (Entry, error) {
	entry := Entry{Commands: r.unit[:0]}
	for {
		before := r.offset
		note, args, err := r.item()
		inTransaction := len(entry.Commands) > 0
		switch {
		case errors.Is(err, io.EOF) && (inTransaction || r.start < len(r.buf)):
			return Entry{}, ErrTorn
		case err != nil:
			return Entry{}, err
		case note != "" && inTransaction:
			continue
		case note != "":
			r.whole = r.offset
			return Entry{Note: note}, nil
		}
		opens := strings.EqualFold(args[0], "multi")
		if opens && inTransaction {
			return Entry{}, fmt.Errorf("there is a MULTI within a transaction at byte %d", before)
		}
		if inTransaction || opens {
			args = slices.Clone(args)
		}
		entry.Commands, entry.Size = append(entry.Commands, args), entry.Size+r.offset-before
		if !opens && (!inTransaction || strings.EqualFold(args[0], "exec")) {
			r.whole, r.unit = r.offset, entry.Commands
			return entry, nil
		}
	}
}

// item reads one annotation or one command.
func (r *Reader) item() (note string, args []string, err error) {
	for {
		switch unread := r.buf[r.start:]; {
		case len(unread) == 0:
		case unread[0] == '#':
			if end := bytes.IndexByte(unread, '\n'); end >= 0 {
				r.consume(end + 1)
				return string(unread[:end+1]), nil, nil
			}
		case unread[0] != '*':
			return "", nil, MalformedError(fmt.Sprintf("no command starts at byte %d", r.offset))
		default:
			request, ok, err := r.parser.Parse(unread, resp.Limits{MaxBulk: math.MaxInt64})
			if err != nil || ok && (len(request.Args) == 0 || !strings.HasSuffix(request.Raw, "\r\n")) {
				return "", nil, MalformedError(fmt.Sprintf("the command at byte %d is malformed", r.offset))
			}
			if ok {
				r.consume(len(request.Raw))
				return "", request.Args, nil
			}
		}
		if err := r.fill(); err != nil {
			return "", nil, err
		}
	}
}

func (r *Reader) consume(n int) { r.start, r.offset = r.start+n, r.offset+int64(n) }

func (r *Reader) fill() error {
	const smallestRead, usualRead = 1 << 10, 64 << 10
	if r.start > 0 {
		r.buf, r.start = r.buf[:copy(r.buf, r.buf[r.start:])], 0
	}
	r.buf = slices.Grow(r.buf, int(min(max(r.offset, smallestRead), usualRead)))
	n, err := r.source.Read(r.buf[len(r.buf):cap(r.buf)])
	if r.buf = r.buf[:len(r.buf)+n]; n > 0 {
		return nil
	}
	return err
}
