package operate

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// slotJob is some moves and the way to make them.
type slotJob struct {
	// verb names it for people, and line is the action that asks for it.
	verb  string
	line  []string
	moves []reshard.Move
	mode  moveMode
	// atomic has the nodes move the slots whole, and resumed says that the job takes up an earlier one.
	atomic, resumed bool
	// idle is what to say if there are no moves.
	idle string
}

type moveMode string

const (
	goThrough   moveMode = ""
	holdHalfway moveMode = "hold"
	goBack      moveMode = "abort"
)

// and adds the moves of slots that the job does not have yet.
func (j slotJob) and(moves []reshard.Move) slotJob {
	has := map[int]bool{}
	for _, move := range j.moves {
		has[move.Slot] = true
	}
	j.moves = slices.Concat(j.moves, slices.DeleteFunc(moves, func(move reshard.Move) bool { return has[move.Slot] }))
	return j
}

// ends returns the ports that the job's slots leave and go to, and the slots.
func (j slotJob) ends() (from, to, slots []int) {
	for _, move := range j.moves {
		from, to, slots = append(from, move.From.Port()), append(to, move.To.Port()), append(slots, move.Slot)
	}
	return ranges.Distinct(from), ranges.Distinct(to), ranges.Distinct(slots)
}

func (j slotJob) slots() []slot.Range {
	_, _, slots := j.ends()
	return ranges.Of(slots)
}

func (j slotJob) String() string {
	from, to, slots := j.ends()
	what := input.Plural(len(slots), "slot")
	if len(slots) == 1 {
		what = fmt.Sprint("slot ", slots[0])
	}
	return fmt.Sprintf("%s from %s to %s", what, words.List(from), words.List(to))
}

// savedJob is a job on disk. The nodes know which slots are open, but only this
// knows which were still to be opened, and where those that have moved came from.
type savedJob struct {
	Mode   moveMode   `json:"mode,omitempty"`
	Atomic bool       `json:"atomic,omitempty"`
	Runs   []savedRun `json:"moves"`
}

type savedRun struct {
	Slots     slot.Range `json:"slots"`
	From      []int      `json:"from"`
	To        []int      `json:"to"`
	FromShard string     `json:"from_shard,omitempty"`
	ToShard   string     `json:"to_shard,omitempty"`
}

func (r savedRun) move(slot int) reshard.Move {
	return reshard.Move{Slot: slot, From: reshard.Shard{ID: r.FromShard, Ports: r.From}, To: reshard.Shard{ID: r.ToShard, Ports: r.To}}
}

func (j slotJob) saved() *savedJob {
	saved := &savedJob{Mode: j.mode, Atomic: j.atomic}
	for _, move := range j.moves {
		if n := len(saved.Runs); n > 0 {
			run := &saved.Runs[n-1]
			if next := run.move(run.Slots[1] + 1); next.Slot == move.Slot && next.From.Equal(move.From) && next.To.Equal(move.To) {
				run.Slots[1]++
				continue
			}
		}
		saved.Runs = append(saved.Runs, savedRun{slot.Range{move.Slot, move.Slot}, move.From.Ports, move.To.Ports, move.From.ID, move.To.ID})
	}
	return saved
}

func (s *savedJob) valid() bool {
	return s == nil || slices.Contains([]moveMode{goThrough, holdHalfway, goBack}, s.Mode) && !slices.ContainsFunc(s.Runs, func(r savedRun) bool {
		return r.Slots[0] < 0 || r.Slots[1] >= slot.Count || len(r.From) == 0 || len(r.To) == 0
	})
}

// restore returns the job, which has no moves if none was saved.
func (s *savedJob) restore() (job slotJob) {
	if s == nil {
		return job
	}
	job.mode, job.atomic = s.Mode, s.Atomic
	for _, run := range s.Runs {
		for n := run.Slots[0]; n <= run.Slots[1]; n++ {
			job.moves = append(job.moves, run.move(n))
		}
	}
	return job
}
