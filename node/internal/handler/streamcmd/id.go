package streamcmd

import (
	"math"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errInvalidID resp.Error = "ERR Invalid stream ID specified as stream command argument"

// parseID reads "millis-seq", or "millis" alone for the first ID of that millisecond.
func parseID(text string) (store.StreamID, error) { return parseIDOr(text, 0) }

func parseIDOr(text string, missingSeq uint64) (store.StreamID, error) {
	const longest = 127
	millis, seq, complete := strings.Cut(text, "-")
	id := store.StreamID{Seq: missingSeq}
	var err error
	if id.Millis, err = parsePart(millis); complete && err == nil {
		id.Seq, err = parsePart(seq)
	}
	if err != nil || len(text) > longest {
		return store.StreamID{}, errInvalidID
	}
	return id, nil
}

// parsePart is as lenient as C's strtoull.
func parsePart(text string) (uint64, error) {
	return strconv.ParseUint(strings.TrimPrefix(strings.TrimLeft(text, " \t\n\v\f\r"), "+"), 10, 64)
}

func parseIDs(texts []string) ([]store.StreamID, error) {
	ids := make([]store.StreamID, len(texts))
	for i, text := range texts {
		var err error
		if ids[i], err = parseID(text); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// parsePosition also takes "-" and "+", for the two extremes.
func parsePosition(text string, missingSeq uint64) (store.StreamID, error) {
	switch text {
	case "-":
		return store.StreamID{}, nil
	case "+":
		return store.MaxStreamID(), nil
	}
	return parseIDOr(text, missingSeq)
}

// parseBound reads one end of a range. "(" before an ID leaves that ID out.
func parseBound(text string, end store.End) (store.StreamID, error) {
	name, missingSeq, inwards := "start", uint64(0), store.StreamID.Next
	if end == store.Tail {
		name, missingSeq, inwards = "end", math.MaxUint64, store.StreamID.Previous
	}
	excluded, isExcluded := strings.CutPrefix(text, "(")
	if !isExcluded {
		return parsePosition(text, missingSeq)
	}
	id, err := parseIDOr(excluded, missingSeq)
	if err != nil {
		return id, err
	}
	id, ok := inwards(id)
	if !ok {
		return id, resp.Errorf("ERR invalid %s ID for the interval", name)
	}
	return id, nil
}

func parseRange(lowText, highText string) (low, high store.StreamID, err error) {
	if low, err = parseBound(lowText, store.Head); err == nil {
		high, err = parseBound(highText, store.Tail)
	}
	return low, high, err
}
