package replication

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/blocks"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// stream is the node's place in the replication stream.
type stream struct {
	// doomed keeps the rest of it from the replicas. See engine.Effects.
	doomed bool
	record lineage.Record
	// previous is the branch from which replicas may still resume: replid2.
	previous lineage.Branch
	// private says that no other node has heard of the current replication ID.
	private bool
	// backlog has the newest bytes, for replicas that come back. It is nil while
	// nobody could resume from this node, nor it from anybody.
	backlog *blocks.Queue
	// unsent is what this turn has added.
	unsent []byte
	// selected is the database at the node's offset. It is named if every replica has been told.
	selected engine.Selected
	// lastChange is the offset after the last change of data.
	lastChange int64
	// answered is the offset at the end of the last turn.
	answered int64
	// asked is the offset after the last GETACK.
	asked int64
}

const backlogBlock = 16 << 10

// newBacklog returns one that sheds whole blocks, so it may hold a little too much.
func newBacklog() *blocks.Queue { return blocks.NewQueue(backlogBlock) }

// Record returns the node's place in the stream, which changes as the node runs.
func (r *Replication) Record() *lineage.Record { return &r.record }

// Restore goes on from a record that was loaded with the data. The node may
// have got further before it stopped, so it starts a new branch. position is the header
// of an RDB that allows partial resyncs across the restart, or nil.
func (r *Replication) Restore(record lineage.Record, position *rdb.Header) {
	r.record, r.backlog = record, nil
	if position != nil {
		r.selected.Database = streamDatabase(position)
		r.backlog, r.aloneSince = newBacklog(), r.now()
		r.startCron()
	}
	r.fork()
}

// Position returns the auxiliary fields that let whoever loads an RDB of this
// moment resume the stream.
func (r *Replication) Position() []rdb.Field {
	if r.backlog == nil {
		return nil
	}
	return r.positionOn(r.resumePoint().ID)
}

func (r *Replication) positionOn(id string) []rdb.Field {
	return []rdb.Field{
		{Name: databaseField, Value: strconv.Itoa(r.selected.Database)},
		{Name: "repl-id", Value: id},
		{Name: "repl-offset", Value: strconv.FormatInt(r.record.Offset, 10)},
	}
}

// databaseField says which database the stream is in where an RDB was taken.
const databaseField = "repl-stream-db"

func streamDatabase(header *rdb.Header) int {
	digits, _ := header.Get(databaseField)
	database, _ := strconv.ParseUint(digits, 10, 31)
	return int(database)
}

// resumePoint names the node's position as other nodes would know it.
func (s *stream) resumePoint() lineage.Branch {
	if s.private && s.previous.ID != "" && s.previous.End == s.record.Offset {
		return s.previous
	}
	return lineage.Branch{ID: s.record.ID, End: s.record.Offset}
}

func (r *Replication) fork() {
	if r.previous = r.resumePoint(); r.backlog == nil {
		r.previous = lineage.Branch{}
	}
	r.record.Fork(lineage.NewID(r.process.Random.Replication))
	r.private, r.selected.Named = true, false
}

// since returns the stream from an offset on, if the node has it as that branch had it,
// and otherwise the rule that calls for a full sync.
func (s *stream) since(id string, next int64) (missed []byte, whyNot event.Rule) {
	known := id == s.record.ID || id != "" && id == s.previous.ID && next <= s.previous.End+1
	length := s.record.Offset + 1 - next
	switch {
	case id == "?":
		return nil, event.NoHistory
	case !known || length < 0:
		return nil, event.OtherHistory
	case s.backlog == nil || length > int64(s.backlog.Len()):
		return nil, event.BacklogOverrun
	}
	return s.backlog.Last(int(length)), ""
}

// propagate puts a unit of change into the stream.
func (r *Replication) propagate(effects engine.Effects) {
	if r.primary != nil {
		r.losses.applied(effects)
		return
	}
	if effects.Doomed {
		r.doomed = true
	}
	if len(effects.Stream) > 0 {
		if r.backlog != nil {
			if request := r.selected.Follow(nil, effects.StreamIn); request != nil {
				r.feed(request)
			}
		}
		r.feed(effects.Stream)
		r.lastChange = r.record.Offset
	}
	r.record.Own.Add(r.record.Offset, effects.Writes)
	r.losses.exposure.writes += effects.Writes
	if effects.Session != nil {
		effects.Session.WriteOffset = r.record.Offset
	}
}

func (r *Replication) feedCommand(args ...string) { r.feed(resp.AppendRequest(nil, args...)) }

func (r *Replication) feed(p []byte) {
	r.record.Offset += int64(len(p))
	if r.backlog != nil {
		for piece := range slices.Chunk(p, backlogBlock) { // so that a long one goes round in the same blocks
			r.backlog.Add(piece)
			r.backlog.Trim(r.config.ReplBacklogSize)
		}
	}
	if len(r.replicas) > 0 && !r.doomed {
		r.unsent = append(r.unsent, p...)
	}
}

// askForAcks has the replicas report their offsets, unless they have been asked
// already. The question is part of the stream, which stands still in a pause.
func (r *Replication) askForAcks(offset int64) {
	if r.primary == nil && len(r.replicas) > 0 && r.asked <= offset && !r.engine.WritesPaused() {
		r.feedCommand("REPLCONF", "GETACK", "*")
		r.asked = r.record.Offset
	}
}

func (r *Replication) flush() {
	if len(r.unsent) == 0 {
		return
	}
	// Backwards, because a replica that has fallen too far behind is dropped.
	for i := len(r.replicas) - 1; i >= 0; i-- {
		r.send(r.replicas[i], r.unsent)
	}
	const keep = 256 << 10 // well over what one read of a pipeline adds
	if r.unsent = r.unsent[:0]; cap(r.unsent) > keep {
		r.unsent = nil
	}
}
