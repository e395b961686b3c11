// Package logs reads a node's log a piece at a time, from a file or from memory.
package logs

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
)

// maxPiece bounds one read, and what a Buffer is sure to keep.
const maxPiece = 1 << 20

// Piece is some whole lines of a log.
type Piece struct {
	Text []byte
	// Next is the offset that follows them.
	Next int64
}

// ReadFile reads a log file from an offset, which counts from the end if it is
// negative. A missing file is an empty log.
func ReadFile(path string, offset int64) (Piece, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Piece{}, nil
	} else if err != nil {
		return Piece{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return Piece{}, err
	}
	return read(file, 0, info.Size(), offset)
}

// read reads from a log of which r holds the bytes from start to end.
func read(r io.ReaderAt, start, end, offset int64) (Piece, error) {
	midLine := false
	switch {
	case offset < 0 && end+offset > start:
		// One byte more tells whether the first line is whole.
		offset, midLine = end+offset-1, true
	case offset < start, offset > end: // The latter means that the file was replaced.
		offset = start
	}
	text := make([]byte, min(end-offset, maxPiece))
	n, err := r.ReadAt(text, offset-start)
	if err != nil && !errors.Is(err, io.EOF) {
		return Piece{}, err
	}
	text = text[:n]
	if whole := bytes.LastIndexByte(text, '\n') + 1; whole > 0 || n < maxPiece {
		text = text[:whole]
	}
	next := offset + int64(len(text))
	if midLine {
		text = text[bytes.IndexByte(text, '\n')+1:]
	}
	return Piece{Text: text, Next: next}, nil
}

// Buffer is a log in memory that forgets its oldest lines. The zero value is empty.
type Buffer struct {
	mu        sync.Mutex
	text      []byte
	forgotten int64
}

// Write implements io.Writer.
func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.text = append(b.text, p...)
	if len(b.text) > 2*maxPiece {
		cut := len(b.text) - maxPiece
		cut += bytes.IndexByte(b.text[cut:], '\n') + 1
		b.text, b.forgotten = bytes.Clone(b.text[cut:]), b.forgotten+int64(cut)
	}
	return len(p), nil
}

// Read is ReadFile for a log in memory.
func (b *Buffer) Read(offset int64) (Piece, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return read(bytes.NewReader(b.text), b.forgotten, b.forgotten+int64(len(b.text)), offset)
}

// Chunk is a piece of a node's log.
type Chunk struct {
	Port int    `json:"port"`
	Text string `json:"text"`
	// Next is the offset at which to go on reading.
	Next int64 `json:"next"`
}
