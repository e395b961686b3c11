package clock

import (
	"sync"
	"time"
)

// Share is a part in some work. All that a node is given at one instant can be
// one piece of work, so a flood of frames does not take the clock's lock for each.
type Share struct {
	work    Work
	member  *Member
	since   time.Duration
	holders int
}

var shares = sync.Pool{New: func() any { return new(Share) }}

// BeginShare makes time wait until the share is ended.
func (m *Member) BeginShare() *Share {
	m.sharing.Lock()
	defer m.sharing.Unlock()
	if at := m.clock.waitsAt(); m.latest == nil || at == running || at != m.latest.since {
		s := shares.Get().(*Share)
		m.clock.change(func() {
			m.begin(&s.work)
			s.member, s.since = m, m.clock.now
		})
		m.latest = s
	}
	m.latest.holders++
	return m.latest
}

// End says that this part is done, or will never be. Call it once for each BeginShare.
func (s *Share) End() {
	m := s.member
	m.sharing.Lock()
	s.holders--
	last := s.holders == 0
	if last && m.latest == s {
		m.latest = nil
	}
	m.sharing.Unlock()
	if last {
		m.End(&s.work)
		*s = Share{}
		shares.Put(s)
	}
}
