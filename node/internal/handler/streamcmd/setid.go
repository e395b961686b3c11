package streamcmd

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type setIDRequest struct {
	lastID     store.StreamID
	maxDeleted store.StreamID // 0-0 leaves it as it is
	added      int64          // and so does -1
}

func parseSetID(c *engine.Call) (req setIDRequest, err error) {
	req.added = -1
	req.lastID, err = parseID(c.Args[2])
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch hasValue := i+1 < len(c.Args); {
		case c.Is(i, "entriesadded") && hasValue:
			if req.added, err = c.Int(i + 1); req.added < 0 {
				err = resp.Error("ERR entries_added must be positive")
			}
		case c.Is(i, "maxdeletedid") && hasValue:
			if req.maxDeleted, err = parseID(c.Args[i+1]); req.lastID.Before(req.maxDeleted) {
				err = resp.Error("ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id")
			}
		default:
			err = resp.ErrSyntax
		}
	}
	return req, err
}

func setID(c *engine.Call) error {
	req, err := parseSetID(c)
	if err != nil {
		return err
	}
	s, err := existingStream(c)
	if err != nil {
		return err
	}
	switch top, _ := s.Edge(store.Tail); {
	case req.lastID.Before(s.MaxDeletedID):
		return resp.Error("ERR The ID specified in XSETID is smaller than current max_deleted_entry_id")
	case req.lastID.Before(top.ID):
		return resp.Error("ERR The ID specified in XSETID is smaller than the target stream top item")
	case req.added >= 0 && req.added < int64(s.Len()):
		return resp.Error("ERR The entries_added specified in XSETID is smaller than the target stream length")
	}
	s.LastID, s.MaxDeletedID = req.lastID, cmp.Or(req.maxDeleted, s.MaxDeletedID)
	if req.added >= 0 {
		s.Added = req.added
	}
	bookkeepingChanged(c, "xsetid", c.Args[1])
	c.Reply.OK()
	return nil
}
