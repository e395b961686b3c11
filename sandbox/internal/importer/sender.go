package importer

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/database"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

const (
	// batchBytes is about what one turn of a node takes in.
	batchBytes = 64 << 10
	// gatherBytes bounds the plain strings that are held back. They leave as one MSET for each
	// slot, which a node takes in with that slot's table in the processor's cache.
	gatherBytes = 8 << 20
	// argOverhead is about what an argument takes in memory beside its text.
	argOverhead = 16
)

type exchange func(ctx context.Context, port int, client *node.Client, commands [][]string) ([]node.Reply, error)

// sender gets commands to their nodes, all at once and in each slot's order. It is for one goroutine.
type sender struct {
	// ctx ends with the first failure.
	ctx      context.Context
	fail     context.CancelCauseFunc
	exchange exchange
	lanes    []*lane
	owners   [slot.Count]*lane
	// file is the one being loaded. It changes only while no batch is under way.
	file     string
	refusals refusals
	// database is the one that the primaries' lanes have selected.
	database int

	// gathered has each slot's waiting keys and values, each after its length. With no
	// pointers in them, they cost the garbage collector nothing.
	gathered     [slot.Count][]byte
	gatheredSize int
	args         []string
	underWay     sync.WaitGroup
}

// lane is the way to one node.
type lane struct {
	port      int
	isPrimary bool
	replicas  int
	client    *node.Client
	next      []node.FileCommand
	nextSize  int
	batches   chan []node.FileCommand
}

func newSender(ctx context.Context, sv *survey.Survey, connect func(port int) (*node.Client, error), exchange exchange) (*sender, error) {
	s := &sender{exchange: exchange}
	s.ctx, s.fail = context.WithCancelCause(ctx)
	for _, n := range sv.Running() {
		client, err := connect(n.Port)
		if err != nil {
			s.close()
			return nil, err
		}
		// With room for a whole gathering, the next is read while the nodes take this one.
		l := &lane{port: n.Port, isPrimary: n.Role == node.Primary, client: client, batches: make(chan []node.FileCommand, 2*gatherBytes/batchBytes/len(sv.Nodes)+1)}
		l.replicas = len(slices.DeleteFunc(sv.ReplicasOf(n), func(replica *survey.Node) bool { return !replica.Running() }))
		s.lanes = append(s.lanes, l)
		go s.serve(l)
		for _, slots := range n.Slots {
			for at := slots[0]; at <= slots[1]; at++ {
				s.owners[at] = l
			}
		}
	}
	if at := slices.Index(s.owners[:], nil); at >= 0 {
		s.close()
		return nil, fmt.Errorf("no node of the sandbox serves slot %d", at)
	}
	return s, nil
}

func (s *sender) close() {
	s.fail(nil)
	s.underWay.Wait()
	for _, l := range s.lanes {
		close(l.batches)
		l.client.Close()
	}
}

func (s *sender) serve(l *lane) {
	for batch := range l.batches {
		if err := s.deliver(l, batch); err != nil {
			s.fail(err)
		}
		s.underWay.Done()
	}
}

func (s *sender) deliver(l *lane, batch []node.FileCommand) error {
	commands := make([][]string, len(batch))
	for i, c := range batch {
		commands[i] = c.Args
	}
	replies, err := s.exchange(s.ctx, l.port, l.client, commands)
	for i, reply := range replies {
		switch {
		case reply.Type != node.ErrorReply:
		case stopsEverything(reply):
			return fmt.Errorf("%d answers %w", l.port, reply.Err())
		default:
			s.refusals.add(s.file, batch[i], reply)
		}
	}
	return err
}

// stopsEverything reports whether an error is about the node, and not about one command.
func stopsEverything(reply node.Reply) bool {
	code, _, _ := strings.Cut(reply.Text, " ")
	// After a SELECT that has failed, keys would go into the wrong database.
	return reply.Text == "ERR DB index is out of range" || slices.Contains([]string{"MOVED", "ASK", "TRYAGAIN", "CLUSTERDOWN", "READONLY", "OOM", "MISCONF", "NOREPLICAS", "LOADING", "BUSY"}, code)
}

// use has what follows go to a database.
func (s *sender) use(number int) {
	if number != s.database {
		s.database = number
		_ = s.broadcast(node.FileCommand{Args: database.Select(number)}, false) // The next call tells of a failure.
	}
}

// set gives a key a string that does not expire.
func (s *sender) set(key, value string) error {
	pairs := &s.gathered[slot.Of(key)]
	if *pairs == nil {
		*pairs = make([]byte, 0, gatherBytes/slot.Count)
	}
	for _, text := range [...]string{key, value} {
		*pairs = append(binary.AppendUvarint(*pairs, uint64(len(text))), text...)
	}
	if s.gatheredSize += len(key) + len(value) + 2*argOverhead; s.gatheredSize < gatherBytes {
		return nil
	}
	s.releaseAll()
	return context.Cause(s.ctx)
}

// send takes a command for a slot, and keeps its arguments.
func (s *sender) send(at int, c node.FileCommand) error {
	s.release(at)
	s.add(s.owners[at], c)
	return context.Cause(s.ctx)
}

func (s *sender) release(at int) {
	pairs := s.gathered[at]
	if len(pairs) == 0 {
		return
	}
	text, mset := string(pairs), s.args[:0]
	mset = append(mset, "MSET")
	for start := 0; start < len(pairs); {
		length, width := binary.Uvarint(pairs[start:])
		start += width + int(length)
		mset = append(mset, text[start-int(length):start])
	}
	// A slot keeps room for no more than its share, so that memory stays bounded.
	if s.gathered[at], s.args = pairs[:0], mset; cap(pairs) > 2*gatherBytes/slot.Count {
		s.gathered[at] = nil
	}
	s.add(s.owners[at], node.FileCommand{Args: slices.Clone(mset)})
}

func (s *sender) releaseAll() {
	if s.gatheredSize == 0 {
		return
	}
	// An odd stride visits every slot, and keeps every node busy meanwhile.
	const stride = 6367
	for i := range slot.Count {
		s.release(i * stride % slot.Count)
	}
	s.gatheredSize = 0
}

func (s *sender) add(l *lane, c node.FileCommand) {
	l.next = append(l.next, c)
	for _, arg := range c.Args {
		l.nextSize += len(arg) + argOverhead
	}
	if l.nextSize >= batchBytes {
		s.dispatch(l)
	}
}

func (s *sender) dispatch(l *lane) {
	if len(l.next) == 0 {
		return
	}
	// One large value must not be followed by a queue of others.
	large := l.nextSize > 4*batchBytes
	s.underWay.Add(1)
	l.batches <- l.next
	if l.next, l.nextSize = nil, 0; large {
		s.underWay.Wait()
	}
}

// drain waits until all that has been taken is answered.
func (s *sender) drain() error {
	s.releaseAll()
	for _, l := range s.lanes {
		s.dispatch(l)
	}
	s.underWay.Wait()
	return context.Cause(s.ctx)
}

// giveReplicasAMoment returns as soon as they have caught up, which nothing announces to an ordinary wait.
func (s *sender) giveReplicasAMoment() error {
	const millis = "500"
	for _, l := range s.lanes {
		if l.replicas > 0 {
			s.add(l, node.FileCommand{Args: []string{"WAIT", strconv.Itoa(l.replicas), millis}})
		}
	}
	return s.drain()
}

// broadcast sends a command to every primary, and if need be to the replicas too.
func (s *sender) broadcast(c node.FileCommand, replicasToo bool) error {
	s.releaseAll()
	for _, l := range s.lanes {
		if l.isPrimary || replicasToo {
			s.add(l, c)
		}
	}
	return context.Cause(s.ctx)
}

// alone sends a command that names no key to one primary, after all that came before it.
func (s *sender) alone(c node.FileCommand) error {
	s.releaseAll()
	return s.send(0, c)
}

// ask returns a slot's answers, after all that came before.
func (s *sender) ask(at int, commands [][]string) ([]node.Reply, error) {
	l := s.owners[at]
	s.release(at)
	s.dispatch(l)
	s.underWay.Wait()
	replies, err := s.exchange(s.ctx, l.port, l.client, commands)
	for _, reply := range replies {
		if reply.Err() != nil {
			return nil, fmt.Errorf("%d answers %w", l.port, reply.Err())
		}
	}
	return replies, err
}

// refusals are the commands that were answered with an error. As with valkey-cli, the rest go on.
type refusals struct {
	mu    sync.Mutex
	count int
	shown []string
}

func (r *refusals) add(file string, c node.FileCommand, reply node.Reply) {
	const mostShown = 5
	where := c.Place.String()
	if c.Place == (node.FileCommand{}).Place && c.Name == "" { // It stands for a part of a snapshot.
		where = fmt.Sprintf("%s %.60q", c.Args[0], c.Args[1])
	}
	text := fmt.Sprintf("%s: %s: %s", file, where, reply.Text)
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.Contains(r.shown, text) { // Several nodes have said it.
		return
	}
	if r.count++; len(r.shown) < mostShown {
		r.shown = append(r.shown, text)
	}
}

func (r *refusals) err() error {
	if r.count == 0 {
		return nil
	}
	return errors.New(input.Plural(r.count, "command") + " failed, and the rest is loaded:\n" + strings.Join(r.shown, "\n"))
}
