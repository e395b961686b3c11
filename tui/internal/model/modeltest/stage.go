// Package modeltest acts out what a sandbox would report, with the same ports,
// IDs and times in every run, so that screens can be compared cell for cell.
package modeltest

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
)

// FirstPort is the first primary's. The replicas follow the primaries, in the same order.
const FirstPort = 30001

const primaryFlag, pfailFlag node.Flags = 1, 4

// Stage is a cluster with a replica for each primary.
type Stage struct {
	sandbox.Status
	pending []sandbox.Entry
	entries uint64
}

// New returns a stage with an even number of nodes, all ready.
func New(nodes int) *Stage {
	s := &Stage{Status: sandbox.Status{
		Formed: true, Ready: true, CurrentEpoch: uint64(nodes), NodeTimeoutMillis: 2000,
		Clock: sandbox.ClockStatus{Now: time.Date(2026, 1, 2, 10, 0, 0, 0, time.Local), Speed: 1},
	}}
	shards := nodes / 2
	for i := range nodes {
		port, shard := FirstPort+i, i%shards
		n := sandbox.NodeStatus{
			Port: port, Addr: fmt.Sprint("127.0.0.1:", port), ID: fmt.Sprintf("%.20x", sha256.Sum256([]byte{byte(i)})),
			State: sandbox.Running, Role: node.Primary, ClusterOK: true, Keys: 330 + shard, ReplicationOffset: 9000,
			ConfigEpoch: uint64(shard + 1), CurrentEpoch: s.CurrentEpoch,
			Slots: []slot.Range{{shard * slot.Count / shards, (shard+1)*slot.Count/shards - 1}},
		}
		if i >= shards {
			n.Role, n.ReplicaOf, n.LinkUp, n.Slots = node.Replica, new(FirstPort+shard), true, nil
		}
		s.Nodes = append(s.Nodes, n)
	}
	return s
}

// At returns the node with a port, to be changed.
func (s *Stage) At(port int) *sandbox.NodeStatus { return &s.Nodes[port-FirstPort] }

// Pass lets time pass, in which each running primary takes 400 commands a second.
func (s *Stage) Pass(d time.Duration) {
	s.Clock.Now = s.Clock.Now.Add(d)
	for i, n := range s.Nodes {
		if n.State == sandbox.Running && n.Role == node.Primary {
			s.Nodes[i].Commands += uint64(400 * d.Seconds())
		}
	}
}

// Emit adds an event, whose text starts with its node if it has one.
func (s *Stage) Emit(e event.Event, format string, args ...any) {
	s.LastEvent++
	e.Seq, e.Time, e.Text = s.LastEvent, s.Clock.Now, fmt.Sprintf(format, args...)
	if e.Node != 0 {
		e.Text = fmt.Sprint(e.Node, " ", e.Text)
	}
	s.add(sandbox.Entry{Event: &e})
}

func (s *Stage) add(e sandbox.Entry) {
	s.entries++
	e.Seq, e.Time = s.entries, s.Clock.Now
	s.pending = append(s.pending, e)
}

// Send adds a frame for each of some nodes.
func (s *Stage) Send(f node.Frame, to ...int) {
	for _, f.To = range to {
		f.CurrentEpoch, f.ConfigEpoch, f.Bytes = s.CurrentEpoch, s.At(f.From).ConfigEpoch, 2256
		fields := &node.FrameFields{SenderID: s.At(f.From).ID, Flags: primaryFlag, Slots: s.At(f.From).Slots, Offset: s.At(f.From).ReplicationOffset}
		for _, suspect := range f.Suspects {
			fields.Entries = append(fields.Entries, node.Gossip{Port: suspect, Flags: primaryFlag | pfailFlag, PingSent: uint32(s.Clock.Now.Unix() - 2)})
		}
		routine := f.News == "" && (f.Type == frametype.Ping || f.Type == frametype.Pong)
		s.add(sandbox.Entry{Routine: routine, Frame: &sandbox.Frame{Time: s.Clock.Now, Frame: f}, Fields: fields})
	}
}

// Update returns what has happened since the last one.
func (s *Stage) Update() model.Update {
	change := &sandbox.Change{Whole: true, Counted: s.Clock.Now, Status: s.Status, Views: map[int]*sandbox.ViewChange{}}
	change.Status.Nodes = slices.Clone(s.Nodes)
	for _, observer := range s.Nodes {
		if observer.State != sandbox.Down {
			change.Views[observer.Port] = &sandbox.ViewChange{Beliefs: s.view(observer)}
		}
	}
	s.add(sandbox.Entry{Change: change})
	u := model.Update{At: s.Clock.Now, Entries: s.pending}
	s.pending = nil
	return u
}

// view is the truth, except that a node that is cut off has not heard of its replica's promotion.
func (s *Stage) view(observer sandbox.NodeStatus) (view []node.Belief) {
	for _, n := range s.Nodes {
		b := node.Belief{
			ID: n.ID, Port: n.Port, Role: n.Role, ConfigEpoch: n.ConfigEpoch, Slots: n.Slots, Myself: n.Port == observer.Port, Connected: true,
			PFail: slices.Contains(n.PFailBy, observer.Port), Fail: slices.Contains(n.FailBy, observer.Port),
		}
		if !b.Myself && slices.Equal(n.Slots, observer.Slots) {
			b.Slots = nil
		}
		view = append(view, b)
	}
	return view
}

// others returns the running nodes that can reach a node's side, or only the voters among them.
func (s *Stage) others(port int, voters bool) (ports []int) {
	for _, n := range s.Nodes {
		if n.Port != port && n.State == sandbox.Running && len(n.CutFrom) <= 1 && (!voters || len(n.Slots) > 0) {
			ports = append(ports, n.Port)
		}
	}
	return ports
}

// Kill crashes a node.
func (s *Stage) Kill(port int) {
	s.Emit(event.Event{Kind: event.Action, Peer: port, Verb: "kill", Args: []string{fmt.Sprint(port)}}, "kill %d", port)
	s.At(port).State, s.At(port).Cause = sandbox.Down, "killed"
	s.Ready, s.NotReady = false, fmt.Sprintf("%d, a primary, is down", port)
}

// Partition cuts a node off, and lets it suspect all the others.
func (s *Stage) Partition(port int) {
	text := fmt.Sprintf("partition %d | the rest", port)
	s.Emit(event.Event{Kind: event.Action, Verb: "partition", Args: []string{fmt.Sprint(port)}}, "%s", text)
	s.Faults = append(s.Faults, sandbox.Fault{Kind: "partition", Text: text})
	others := s.others(port, false)
	for _, other := range others {
		s.At(other).CutFrom, s.At(other).PFailBy = []int{port}, []int{port}
	}
	s.At(port).CutFrom, s.At(port).ClusterOK = others, false
}

// Fail lets the node timeout pass, and the others mark a node FAIL.
func (s *Stage) Fail(port int) {
	s.Pass(2 * time.Second)
	others := s.others(port, false)
	for _, other := range others {
		s.Emit(event.Event{Kind: event.PFail, Node: other, Peer: port}, "suspects %d (PFAIL): no pong for 2.00 s", port)
	}
	s.Send(node.Frame{Type: frametype.Ping, From: others[0], Gossip: 3, Suspects: []int{port}, News: node.NewsSuspicion}, others[1])
	s.Emit(event.Event{Kind: event.Fail, Node: others[0], Peer: port, Rule: event.Quorum}, "marks %d FAIL: most primaries agree", port)
	s.Send(node.Frame{Type: frametype.Fail, From: others[0], About: port}, others[1:]...)
	s.At(port).FailBy = others
}

// Stand makes a replica wait for its turn to ask for votes.
func (s *Stage) Stand(port, rank int) {
	n, delay := s.At(port), time.Duration(rank)*time.Second+800*time.Millisecond
	n.Election = &sandbox.Election{Rank: rank, StartsAt: s.Clock.Now.Add(delay), Quorum: len(s.Nodes)/4 + 1}
	s.Emit(event.Event{Kind: event.ElectionScheduled, Node: port, Peer: *n.ReplicaOf}, "will stand to replace %d in %v (rank %d)", *n.ReplicaOf, delay, rank)
}

// Win lets a candidate ask for votes, get them all, and replace its primary.
func (s *Stage) Win(port int) {
	n := s.At(port)
	old := s.At(*n.ReplicaOf)
	s.Pass(n.Election.StartsAt.Sub(s.Clock.Now))
	s.CurrentEpoch++
	epoch := s.CurrentEpoch
	s.Emit(event.Event{Kind: event.ElectionStarted, Node: port, Peer: old.Port, Epoch: epoch}, "asks for votes in epoch %d", epoch)
	s.Send(node.Frame{Type: frametype.AuthRequest, From: port}, s.others(port, false)...)
	for _, voter := range s.others(port, true) {
		vote := event.Event{Kind: event.VoteGranted, Node: voter, Peer: port, Epoch: epoch, Grounds: event.Grounds{Primary: old.Port}}
		s.Emit(vote, "votes for %d in epoch %d: %s", port, epoch, vote.Reason())
		s.Send(node.Frame{Type: frametype.AuthAck, From: voter}, port)
	}
	s.Emit(event.Event{Kind: event.Promoted, Node: port, Peer: old.Port, Epoch: epoch, Rule: event.Elected}, "wins epoch %d, and replaces %d", epoch, old.Port)
	n.Role, n.ReplicaOf, n.Election, n.ConfigEpoch, n.Slots = node.Primary, nil, nil, epoch, old.Slots
	if old.State == sandbox.Down {
		old.Slots = nil
	}
	for _, other := range s.others(0, false) {
		s.At(other).CurrentEpoch = epoch
	}
}
