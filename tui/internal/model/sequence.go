package model

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/sandbox"
)

const (
	maxSteps = 2000
	// An echo joins a step that is at most so old, and so far back.
	echoWindow, echoReach = 250 * time.Millisecond, 8
	// keptHeartbeats is how many of those on their way to a node are remembered, in case one proves to be news.
	keptHeartbeats = 4
	// Among more than crowd nodes, one more that suspects the same is only an echo.
	crowd = 12
)

// Sequence is the decisions and the frames in one order, without the routine.
type Sequence struct {
	Steps []*Step
	// Latest is the step that the newest event or frame belongs to.
	Latest *Step
	// Unbounded keeps every step.
	Unbounded bool

	origin     time.Time
	crowded    bool
	away       map[int]bool
	heartbeats map[int][]Frame
}

// Step is an action, a decision, a broadcast, or a decision with the frames that carry it out.
type Step struct {
	Time time.Time
	// Elapsed is the protocol time since the last action.
	Elapsed time.Duration
	// Event is nil if it has only frames. Nodes are all that decided the same, or else the sender.
	Event  *event.Event
	Nodes  []int
	Frames []Frame
	// Away has the nodes that were down or paused.
	Away map[int]bool
}

// IsAction reports whether the step is something done to the cluster, and not by a node.
func (s *Step) IsAction() bool { return s.Event != nil && s.Event.Node == 0 }

// Recipients returns the nodes that its frames were sent to, or only those that lost theirs.
func (s *Step) Recipients(onlyLost bool) (ports []int) {
	for _, f := range s.Frames {
		if f.Lost() || !onlyLost {
			ports = append(ports, f.To)
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}

func (q *Sequence) open(at time.Time, port int) *Step {
	if q.origin.IsZero() {
		q.origin = at
	}
	q.Latest = &Step{Time: at, Elapsed: at.Sub(q.origin), Nodes: []int{port}, Away: q.away}
	if q.Unbounded {
		q.Steps = append(q.Steps, q.Latest)
	} else {
		q.Steps = keepLast(q.Steps, q.Latest, maxSteps)
	}
	return q.Latest
}

func (q *Sequence) addEvent(e *event.Event) {
	switch {
	case movesClock(*e):
		return
	case e.Kind == event.Action:
		q.origin = e.Time
	case e.Kind == event.Met && e.Rule == event.Gossip:
		q.showIntroduction(e)
	}
	if step := q.echoed(e); step != nil {
		if q.Latest = step; !slices.Contains(step.Nodes, e.Node) {
			step.Nodes = append(step.Nodes, e.Node)
		}
		return
	}
	q.open(e.Time, e.Node).Event = e
}

// echoed returns the step in which another node has just learnt the same, or nil.
// It looks no further back than the last step that concerns this node, so that no effect stands before its cause.
func (q *Sequence) echoed(e *event.Event) *Step {
	spreads := []event.Kind{event.Started, event.Met, event.Forgot, event.FailCleared, event.SlotsMoved, event.StateChanged}
	if echo := slices.Contains(spreads, e.Kind) || e.Rule == event.FailMessage || e.Kind == event.PFail && q.crowded; !echo {
		return nil
	}
	for _, step := range slices.Backward(q.Steps[max(len(q.Steps)-echoReach, 0):]) {
		switch {
		case step.IsAction() || e.Time.Sub(step.Time) > echoWindow:
			return nil
		case step.Event != nil && step.Frames == nil && alike(step.Event, e):
			return step
		case slices.Contains(step.Nodes, e.Node) || slices.Contains(step.Recipients(false), e.Node):
			return nil
		}
	}
	return nil
}

func alike(a, b *event.Event) bool {
	return a.Kind == b.Kind && a.Rule == b.Rule && a.Peer == b.Peer && (a.Node == a.Peer) == (b.Node == b.Peer) && slices.Equal(a.Slots, b.Slots)
}

// showIntroduction brings out the heartbeat from which a node has learnt of
// another. Its sender could not know that it was news.
func (q *Sequence) showIntroduction(e *event.Event) {
	for _, f := range q.heartbeats[e.Node] {
		if slices.ContainsFunc(f.Fields.Entries, func(g node.Gossip) bool { return g.Port == e.Peer }) && e.Time.Sub(f.Time) <= echoWindow {
			introduction := *f.Frame
			introduction.About = e.Peer
			f.Frame = &introduction
			delete(q.heartbeats, e.Node)
			q.addFrame(f, false)
			return
		}
	}
}

func (q *Sequence) addFrame(f Frame, routine bool) {
	if routine && isHeartbeat(f.Type) {
		if q.heartbeats == nil {
			q.heartbeats = map[int][]Frame{}
		}
		q.heartbeats[f.To] = keepLast(q.heartbeats[f.To], f, keptHeartbeats)
		return
	}
	// A change of cluster_state comes between many a decision and its frames.
	at := len(q.Steps) - 1
	if at > 0 && q.Steps[at].Event != nil && q.Steps[at].Event.Kind == event.StateChanged {
		at--
	}
	if at >= 0 && q.Steps[at].takes(f) {
		q.Latest = q.Steps[at]
	} else {
		q.open(f.Time, f.From)
	}
	q.Latest.Frames = append(q.Latest.Frames, f)
}

func (s *Step) takes(f Frame) bool {
	if s.Frames != nil {
		return inOneBurst(s.Frames[0].Frame, f.Frame) && !slices.ContainsFunc(s.Frames, func(sent Frame) bool { return sent.To == f.To })
	}
	if len(s.Nodes) > 1 || s.Event.Node != f.From || f.Time.Sub(s.Time) > burstWindow {
		return false
	}
	switch s.Event.Kind {
	case event.PFail:
		return f.News == node.NewsSuspicion
	case event.Fail:
		return f.Type == frametype.Fail
	case event.ElectionStarted:
		return f.Type == frametype.AuthRequest
	case event.VoteGranted:
		return f.Type == frametype.AuthAck
	case event.UpdateSent:
		return f.Type == frametype.Update
	case event.Promoted, event.Demoted, event.Following, event.EpochBumped, event.EpochCollision:
		return f.News == node.NewsClaim
	}
	return false
}

func (q *Sequence) observe(c Cluster) {
	away := map[int]bool{}
	for _, n := range c.Nodes {
		if n.State != sandbox.Running {
			away[n.Port] = true
		}
	}
	if q.crowded = len(c.Nodes) > crowd; !maps.Equal(away, q.away) {
		q.away = away
	}
}

// SinceAction returns the steps from the nth action before the end on, or all if there are fewer.
func (q *Sequence) SinceAction(n int) []*Step {
	for i, step := range slices.Backward(q.Steps) {
		if step.IsAction() && step.Event.Rule != event.Failed {
			if n--; n == 0 {
				return q.Steps[i:]
			}
		}
	}
	return q.Steps
}

// Others stands among lanes for every node that has none of its own.
const Others = 0

// Lanes returns at most so many ports, in order, and then Others if need be. Of
// too many, those stay that have the greatest part in some steps.
func Lanes(c Cluster, steps []*Step, most int) []int {
	parts := map[int]int{}
	for _, m := range c.Members {
		parts[m.Port] = 0
	}
	const leading, minor = 1000, 1
	for _, step := range steps {
		weight := minor
		if e := step.Event; e != nil {
			switch e.Kind {
			case event.Action, event.Stopped, event.ElectionScheduled, event.ElectionStarted, event.Promoted, event.Demoted, event.WritesLost:
				weight = leading
			}
			if _, isMember := c.Member(e.Peer); isMember {
				parts[e.Peer] += weight
			}
		}
		if !step.IsAction() {
			for _, port := range step.Nodes {
				parts[port] += weight
			}
		}
		for _, f := range step.Frames {
			parts[f.To] += 0
		}
	}
	_, strangers := parts[Others]
	delete(parts, Others)
	ports := slices.SortedFunc(maps.Keys(parts), func(a, b int) int { return cmp.Or(parts[b]-parts[a], a-b) })
	if strangers || len(ports) > most || len(ports) == 0 {
		return append(slices.Sorted(slices.Values(ports[:min(len(ports), most-1)])), Others)
	}
	return slices.Sorted(slices.Values(ports))
}

// LaneOf returns the index of a port's lane, or else the last.
func LaneOf(lanes []int, port int) int {
	if at := slices.Index(lanes, port); at >= 0 {
		return at
	}
	return len(lanes) - 1
}
