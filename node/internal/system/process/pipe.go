package process

import (
	"bytes"
	"errors"
	"io"
	"net"
	"sync"
	"time"
)

// Pipe returns the two ends of a connection through memory. Unlike net.Pipe's,
// its ends buffer and park, so a turn serves many pipes and no write waits.
func (p *Process) Pipe() (outside net.Conn, inside *Conn) {
	both := &pipe{}
	both.changed.L = both
	a, b := &pipeEnd{pipe: both}, &pipeEnd{pipe: both}
	a.peer, b.peer = b, a
	return a, p.Adopt(b)
}

type pipe struct {
	sync.Mutex
	changed sync.Cond
	closed  bool
}

type pipeEnd struct {
	pipe   *pipe
	peer   *pipeEnd
	inbox  bytes.Buffer
	parked reader
}

func (e *pipeEnd) Write(p []byte) (int, error) {
	e.pipe.Lock()
	defer e.pipe.Unlock()
	if e.pipe.closed {
		return 0, io.ErrClosedPipe
	}
	defer e.peer.wake()
	return e.peer.inbox.Write(p)
}

func (e *pipeEnd) TryWrite(p []byte) (int, error) { return e.Write(p) }

func (e *pipeEnd) Read(p []byte) (int, error) {
	e.pipe.Lock()
	defer e.pipe.Unlock()
	for e.idle() {
		e.pipe.changed.Wait()
	}
	return e.inbox.Read(p) // which ends with io.EOF
}

func (e *pipeEnd) TryRead(p []byte) (int, error) {
	e.pipe.Lock()
	defer e.pipe.Unlock()
	if e.idle() {
		return 0, nil
	}
	return e.inbox.Read(p)
}

func (*pipeEnd) Parks() bool { return true }

func (e *pipeEnd) Park(r reader) bool {
	e.pipe.Lock()
	defer e.pipe.Unlock()
	if e.idle() {
		e.parked = r
	}
	return e.idle()
}

func (e *pipeEnd) Close() error {
	e.pipe.Lock()
	defer e.pipe.Unlock()
	e.pipe.closed = true
	e.wake()
	e.peer.wake()
	return nil
}

func (e *pipeEnd) idle() bool { return e.inbox.Len() == 0 && !e.pipe.closed }

func (e *pipeEnd) wake() {
	e.pipe.changed.Broadcast()
	if r := e.parked; r != nil {
		e.parked = nil
		r.Resume()
	}
}

func (*pipeEnd) LocalAddr() net.Addr  { return pipeAddr{} }
func (*pipeEnd) RemoteAddr() net.Addr { return pipeAddr{} }

func (*pipeEnd) SetDeadline(time.Time) error      { return errors.ErrUnsupported }
func (*pipeEnd) SetReadDeadline(time.Time) error  { return errors.ErrUnsupported }
func (*pipeEnd) SetWriteDeadline(time.Time) error { return errors.ErrUnsupported }

type pipeAddr struct{}

func (pipeAddr) Network() string { return "pipe" }
func (pipeAddr) String() string  { return "pipe" }
