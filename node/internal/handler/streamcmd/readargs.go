package streamcmd

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// readRequest is what XREAD or XREADGROUP asks for.
type readRequest struct {
	grouped         bool // it is XREADGROUP
	group, consumer string
	noAck           bool
	count           int64
	claims          bool
	minIdle         int64
	blocks          bool
	timeout         int64
	// keys and ids are parts of the call's arguments.
	keys, ids []string
}

func parseRead(c *engine.Call) (req readRequest, err error) {
	req.grouped = c.Spec.Name == "xreadgroup"
	named := false
	for i := 1; i < len(c.Args) && req.keys == nil && err == nil; i++ {
		switch rest := c.Args[i+1:]; {
		case c.Is(i, "block") && len(rest) > 0 && c.Outer != nil && c.Outer.Spec.Name != "exec" && !c.Has(flavor.BlockingInScripts):
			err = resp.Errorf("ERR %s command is not allowed with BLOCK option from scripts", c.Args[0])
		case c.Is(i, "block") && len(rest) > 0:
			i++
			req.blocks = true
			req.timeout, err = c.TimeoutMillis(i)
		case c.Is(i, "count") && len(rest) > 0:
			i++
			req.count, err = c.Int(i)
		case c.Is(i, "streams") && len(rest) > 0:
			err = req.pairUp(c, rest)
		case c.Is(i, "group") && len(rest) >= 2:
			i += 2
			named, req.group, req.consumer = true, rest[0], rest[1]
			err = req.needsGroup("GROUP")
		case c.Is(i, "claim") && len(rest) > 0 && c.Config.Flavor.HasOption("xreadgroup", "claim"):
			i++
			err = cmp.Or(req.needsGroup("CLAIM"), req.parseClaim(c, i))
		case c.Is(i, "noack"):
			req.noAck = true
			err = req.needsGroup("NOACK")
		default:
			err = resp.ErrSyntax
		}
	}
	switch {
	case err != nil:
	case req.keys == nil:
		err = resp.ErrSyntax
	case req.grouped && !named:
		err = resp.Error("ERR Missing GROUP option for XREADGROUP")
	}
	return req, err
}

func (req *readRequest) pairUp(c *engine.Call, args []string) error {
	if len(args)%2 == 0 {
		req.keys, req.ids = args[:len(args)/2], args[len(args)/2:]
		return nil
	}
	symbol := '$'
	if req.grouped {
		symbol = '>'
	}
	return resp.Errorf("ERR Unbalanced '%s' list of streams: for each stream key an ID or '%c' must be specified.", c.Spec.Name, symbol)
}

func (req *readRequest) needsGroup(option string) error {
	if req.grouped {
		return nil
	}
	return resp.Errorf("ERR The %s option is only supported by XREADGROUP. You called XREAD instead.", option)
}

// source is one stream of a read.
type source struct {
	key    string
	stream *store.Stream // nil if there is no such key
	group  *store.Group
	// after is the ID beyond which to read. For a group, undelivered asks for new
	// entries, and any other for the consumer's history.
	after store.StreamID
}

var undelivered = store.MaxStreamID()

func (req *readRequest) source(c *engine.Call, key, id string) (src source, err error) {
	src.key = key
	if !req.grouped {
		if src.stream, err = readStream(c, key); err == nil {
			src.after, err = parseReadID(c, id, src.stream)
		}
		return src, err
	}
	switch src.stream, src.group, err = consume(c, key, req.group); {
	case err != nil:
	case src.group == nil:
		err = noKeyOrGroup(key, req.group) + " in XREADGROUP with GROUP option"
	case isRelative(c, id):
		err = resp.Errorf("ERR The %[1]s ID is meaningless in the context of XREADGROUP: you want to read the history of "+
			"this consumer by specifying a proper ID, or use the > ID to get new messages. "+
			"The %[1]s ID would just return an empty result set.", id)
	case id == ">":
		src.after = undelivered
	default:
		src.after, err = parseID(id)
	}
	return src, err
}

// isRelative reports whether an ID stands for a place at the end of a stream.
func isRelative(c *engine.Call, id string) bool {
	return id == "$" || id == "+" && c.Config.Flavor.HasOption("xread", id)
}

func parseReadID(c *engine.Call, text string, s *store.Stream) (store.StreamID, error) {
	switch {
	case text == ">":
		return store.StreamID{}, resp.Error(
			"ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.")
	case !isRelative(c, text):
		return parseID(text)
	case s == nil:
		return store.StreamID{}, nil
	case text == "$":
		return s.LastID, nil
	case c.Has(flavor.LastLiveEntry):
		top, _ := s.Edge(store.Tail)
		if beforeTop, ok := top.ID.Previous(); ok {
			return beforeTop, nil
		}
		return s.LastID, nil // It is empty.
	}
	beforeLast, ok := s.LastID.Previous()
	if !ok {
		return beforeLast, resp.Error("ERR the stream last element ID is 0-0")
	}
	return beforeLast, nil
}
