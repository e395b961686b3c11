package process

import "sync"

// sockets are a process's open connections. In a large cluster each node has
// thousands, so they are a list in which each knows its place, and not a map.
type sockets struct {
	mu     sync.Mutex
	open   []*Conn
	closed bool
}

// add reports false if it comes too late to be closed with the rest.
func (s *sockets) add(c *Conn) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		c.place, s.open = int32(len(s.open)), append(s.open, c)
	}
	return !s.closed
}

func (s *sockets) remove(c *Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.open) - 1; int(c.place) <= last && s.open[c.place] == c {
		moved := s.open[last]
		s.open[c.place], moved.place = moved, c.place
		s.open[last], s.open = nil, s.open[:last]
	}
}

func (s *sockets) close() {
	s.mu.Lock()
	open := s.open
	s.open, s.closed = nil, true
	s.mu.Unlock()
	for _, c := range open {
		_ = c.socket().Close()
	}
}
