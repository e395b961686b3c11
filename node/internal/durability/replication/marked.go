package replication

import (
	"bytes"
	"errors"
	"io"
)

const markLength = 40

// markedReader reads a payload that ends with a mark. The sender adds nothing
// after the mark until it is answered, so it can only be at the end of a read.
type markedReader struct {
	source io.Reader
	mark   string
	buf    []byte
	// pending has been read and not handed on. Its end may be the start of the mark.
	pending []byte
	ended   bool
}

func (m *markedReader) Read(p []byte) (int, error) {
	for !m.ended && len(m.pending) <= markLength {
		if err := m.fill(); err != nil {
			return 0, err
		}
	}
	if len(m.pending) == markLength {
		return 0, io.EOF
	}
	n := copy(p, m.pending[:len(m.pending)-markLength])
	m.pending = m.pending[n:]
	return n, nil
}

func (m *markedReader) fill() error {
	if m.buf == nil {
		m.buf = make([]byte, 64<<10)
	}
	kept := copy(m.buf, m.pending)
	n, err := m.source.Read(m.buf[kept:])
	m.pending = m.buf[:kept+n]
	switch m.ended = bytes.HasSuffix(m.pending, []byte(m.mark)); {
	case m.ended:
		return nil
	case errors.Is(err, io.EOF):
		return io.ErrUnexpectedEOF
	}
	return err
}
