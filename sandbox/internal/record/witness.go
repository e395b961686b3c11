package record

import (
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

const (
	// A state costs the square of a cluster's size. Up to exactUpTo nodes there is
	// one for each turn that changes anything, and every heartbeat is kept. Up to
	// mindfulUpTo there is one a beat. Beyond that there is one only when a reader
	// asks, and it has no beliefs.
	exactUpTo, mindfulUpTo = 24, 128
	// publishedPerBeat is how many Pub/Sub frames of one node are kept in a beat.
	publishedPerBeat = 50
)

// witness follows one run of a node. Only the node's turns call its methods.
type witness struct {
	history *History
	// place gives what the sandbox knows of the node, and the node does not.
	place func() *survey.Node

	// turn is nil until the turn in progress has had an event or a frame. The
	// history's lock guards what it points to.
	turn atomic.Pointer[turn]
	// changed and worked have happened since the last state, which was in beat.
	changed, worked bool
	beat            uint64

	skipped map[string]int
	// lastNews is that of the frame before, in this turn.
	lastNews               node.News
	published              int
	publishedIn, heartbeat uint64
}

// turn says where a turn's frames and state belong among the entries. Other
// nodes answer its first frame before it has sent its last, but to a reader it is one step.
type turn struct {
	time time.Time
	// first and last are the places of its events, or else of its first frame.
	first, last uint64
	decided     bool
}

// Witness returns what a node that is starting on a port reports to.
func (h *History) Witness(port int, place func() *survey.Node) node.Witness {
	w := &witness{history: h, place: place, skipped: map[string]int{}}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.witnesses[port] = w
	return w
}

// WantsFrame implements [node.Witness].
func (w *witness) WantsFrame(f node.Frame) bool {
	wanted, size := true, uint64(w.history.size.Load())
	switch {
	case w.history.Concealed():
		return false
	case f.Type == frametype.Publish || f.Type == frametype.PublishShard:
		if beat := w.history.beat.Load(); beat != w.publishedIn {
			w.published, w.publishedIn = 0, beat
		}
		w.published++
		wanted = w.published <= publishedPerBeat
	case size <= exactUpTo || f.Type != frametype.Ping && f.Type != frametype.Pong:
	case f.News != "":
		// One copy stands for a broadcast. The larger the cluster, the fewer the pairs that have one.
		wanted = f.News != w.lastNews && (f.To+f.From)%int(size/exactUpTo) == 0
	default:
		w.heartbeat++
		wanted = w.heartbeat%size == 1
	}
	if wanted {
		w.lastNews = f.News
	} else {
		w.skipped[f.Type]++
	}
	return wanted
}

// Frame implements [node.Witness].
func (w *witness) Frame(f node.Frame, fields *node.FrameFields, delivered bool) {
	h, t := w.history, w.turn.Load()
	if t == nil {
		t = &turn{time: h.now().UTC()}
	}
	e := Entry{Time: t.time, Routine: isRoutine(f), Frame: &Frame{Time: t.time, Frame: f, Dropped: !delivered}, Fields: fields}
	if e.Skipped = w.skipped[f.Type]; e.Skipped > 0 {
		delete(w.skipped, f.Type)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if t.last == 0 {
		t.first = h.nextPlace()
		t.last = t.first
		w.turn.Store(t)
	}
	h.post(item{place: t.last, rank: ofFrame, Entry: e})
}

func isRoutine(f node.Frame) bool {
	switch f.Type {
	case frametype.Ping, frametype.Pong:
		return f.News == ""
	case frametype.Publish, frametype.PublishShard:
		return true
	}
	return false
}

// decided notes the place of an event of the node's. The history's lock is held.
func (w *witness) decided(at time.Time, place uint64) {
	if t := w.turn.Load(); t != nil && t.decided {
		t.last = place
	} else {
		w.turn.Store(&turn{time: at, first: place, last: place, decided: true})
	}
}

// WantsState implements [node.Witness].
func (w *witness) WantsState(changed, worked bool) bool {
	t := w.turn.Load()
	w.changed, w.worked, w.lastNews = w.changed || changed || t != nil && t.decided, w.worked || worked, ""
	size := w.history.size.Load()
	if w.changed && size <= exactUpTo || (w.changed || w.worked) && size <= mindfulUpTo && w.beat != w.history.beat.Load() {
		return true
	}
	if t != nil {
		w.turn.Store(nil)
	}
	return false
}

// State implements [node.Witness].
func (w *witness) State(s node.Snapshot, view []node.Belief) {
	h, t, n := w.history, w.turn.Swap(nil), w.place()
	n.Snapshot, n.State, n.ReadView = s, status.Running, func() []node.Belief { return view }
	it := item{rank: ofState, node: n, step: w.changed && h.size.Load() <= exactUpTo}
	w.changed, w.worked, w.beat = false, false, h.beat.Load()
	if t == nil {
		h.note(it)
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	it.place, it.Time, it.arrived = t.first, t.time, h.nextPlace()
	h.post(it)
}
