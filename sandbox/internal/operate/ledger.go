package operate

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// pending is what verbs have begun and not finished, as pending.json has it.
type pending struct {
	// Forming says that create has begun.
	Forming bool `json:"forming,omitempty"`
	// Joining are the nodes that add-node has started and not yet put in their place.
	Joining []newcomer `json:"joining,omitempty"`
	Reshard *savedJob  `json:"reshard,omitempty"`
	survey.LooseEnds
}

type newcomer struct {
	// Port is 0 until the node has started.
	Port int `json:"port"`
	// ReplicaOf is 0 for a primary.
	ReplicaOf int `json:"replica_of,omitempty"`
}

func (p pending) empty() bool {
	return !p.Forming && p.Reshard == nil && len(p.Joining)+len(p.Closed)+len(p.Removed) == 0
}

// ledger keeps what is pending, on disk too if the sandbox has a directory.
type ledger struct {
	home *home.Home
	// changed fires after each edit.
	changed feed.Signal

	mu sync.Mutex
	// current is replaced, never edited.
	current atomic.Pointer[pending]
}

func openLedger(h *home.Home) (*ledger, error) {
	l := &ledger{home: h}
	l.current.Store(&pending{})
	if h == nil {
		return l, nil
	}
	saved, err := home.Read[pending](h.Dir, home.PendingFile)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	}
	if err == nil && !saved.Reshard.valid() {
		err = fmt.Errorf("%s is damaged (its reshard makes no sense): mend it or delete it", h.Path(home.PendingFile))
	}
	l.current.Store(&saved)
	return l, err
}

func (l *ledger) read() pending { return *l.current.Load() }

// edit makes a change, unless it cannot be saved.
func (l *ledger) edit(change func(*pending)) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	next := l.read()
	next.Joining, next.Removed = slices.Clone(next.Joining), slices.Clone(next.Removed)
	next.Closed = map[int][]slot.Range{}
	maps.Copy(next.Closed, l.read().Closed)
	change(&next)
	if err := l.save(next); err != nil {
		return fmt.Errorf("cannot note what is left to do: %w", err)
	}
	l.current.Store(&next)
	l.changed.Fire()
	return nil
}

func (l *ledger) save(p pending) error {
	switch {
	case l.home == nil:
		return nil
	case p.empty():
		return l.home.Remove(home.PendingFile)
	case p.Forming:
		// Every start would wait for the disk, over a note that lasts milliseconds.
		return home.Jot(l.home, home.PendingFile, p)
	}
	return home.Write(l.home, home.PendingFile, p)
}
