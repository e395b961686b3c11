package streamcmd

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// origin is XADD's IDMP or IDMPAUTO: who sends a message, and its name for it.
type origin struct {
	option         []string // as it was given
	producer, name string
}

func (o *origin) given() bool { return o.option != nil }

func isOrigin(c *engine.Call, i int) bool {
	return (c.Is(i, "idmp") && i+2 < len(c.Args) || c.Is(i, "idmpauto") && i+1 < len(c.Args)) && c.Has(flavor.IdempotentStreams)
}

// parse returns how many arguments from i on it has used.
func (o *origin) parse(c *engine.Call, i int) (used int, err error) {
	used, o.producer = 2, c.Args[i+1]
	if c.Is(i, "idmp") {
		used, o.name = 3, c.Args[i+2]
	}
	switch {
	case o.given():
		err = resp.Error("ERR syntax error, IDMP/IDMPAUTO specified multiple times")
	case o.producer == "":
		err = resp.Errorf("ERR syntax error, %s requires a non-empty producer ID", strings.ToUpper(c.Args[i]))
	case used == 3 && o.name == "":
		err = resp.Error("ERR syntax error, IDMP requires a non-empty idempotent ID")
	}
	o.option = c.Args[i : i+used]
	return used, err
}

func (o *origin) record(c *engine.Call, s *store.Stream, id store.StreamID) {
	if o.given() {
		s.Producers.Sweep(c.Now())
		s.Producers.Record(o.producer, store.Message{Name: o.name, ID: id})
		s.Producers.Added++
	}
}

// answerDuplicate reports whether the message has been added before, and if so replies with its ID.
func (req *addRequest) answerDuplicate(c *engine.Call, s *store.Stream) bool {
	o := &req.origin
	if o.name == "" {
		o.name = nameByContent(req.fields)
	}
	id, duplicate := s.Producers.Find(o.producer, o.name, c.Now())
	if c.Obeying() { // The primary has decided, by its own clock. It gives a new ID only to what it added.
		duplicate = req.id.anyMillis || !s.LastID.Before(req.id.StreamID)
	}
	if duplicate {
		s.Producers.Duplicates++
		c.Dirty()
		writeID(c.Reply, id)
		// With its ID, so that a replica which has forgotten it cannot add it again.
		c.Propagate(slices.Concat([]string{"XADD", c.Args[1]}, o.option, []string{id.String()}, req.fields)...)
	}
	return duplicate
}

// nameByContent is the name that IDMPAUTO gives a message, whatever the order of its fields.
// It is kept in snapshots, so it has to be the one that a real server gives.
func nameByContent(fields []string) string {
	var sum, xor xxh3.Uint128
	var text []byte
	for pair := range slices.Chunk(fields, 2) {
		text = binary.LittleEndian.AppendUint64(append(text[:0], pair[0]...), uint64(len(pair[0])))
		text = append(text, pair[1]...)
		hash := xxh3.Hash128(text)
		sum.Lo, sum.Hi, xor.Lo, xor.Hi = sum.Lo+hash.Lo, sum.Hi+hash.Hi, xor.Lo^hash.Lo, xor.Hi^hash.Hi
	}
	name := binary.LittleEndian.AppendUint64(nil, sum.Lo^bits.RotateLeft64(xor.Hi, 1))
	return string(binary.LittleEndian.AppendUint64(name, sum.Hi^bits.RotateLeft64(xor.Lo, 1)))
}

func existingStream(c *engine.Call) (*store.Stream, error) {
	s, err := writeStream(c, c.Args[1])
	if s == nil {
		return nil, cmp.Or[error](err, resp.ErrNoSuchKey)
	}
	return s, nil
}

// configureProducers is XCFGSET. A change makes the stream forget all messages.
func configureProducers(c *engine.Call) error {
	s, err := existingStream(c)
	var seconds, size int64
	for i := 2; i < len(c.Args) && err == nil; i += 2 {
		switch hasValue := i+1 < len(c.Args); {
		case c.Is(i, "idmp-duration") && hasValue:
			err = parseSetting(c, i, &seconds, config.MaxIdmpSeconds, "seconds")
		case c.Is(i, "idmp-maxsize") && hasValue:
			err = parseSetting(c, i, &size, config.MaxIdmpSize, "entries")
		default:
			err = resp.ErrSyntax
		}
	}
	if err != nil || len(c.Args) == 2 {
		return cmp.Or[error](err, resp.Error("ERR At least one parameter must be specified"))
	}
	p := s.Producers
	if seconds, size = cmp.Or(seconds, p.Seconds), cmp.Or(size, p.MaxSize); seconds != p.Seconds || size != p.MaxSize {
		p.Seconds, p.MaxSize = seconds, size
		p.Forget()
		c.Dirty()
	}
	c.Reply.OK()
	return nil
}

func parseSetting(c *engine.Call, i int, setting *int64, highest int64, unit string) (err error) {
	name := strings.ToUpper(c.Args[i])
	if *setting != 0 {
		return resp.Errorf("ERR %s specified multiple times", name)
	}
	if *setting, err = c.Int(i + 1); err == nil && (*setting < 1 || *setting > highest) {
		err = resp.Errorf("ERR %s must be between 1 and %d %s", name, highest, unit)
	}
	return err
}

// recordMessage is XIDMPRECORD.
func recordMessage(c *engine.Call) error {
	o := origin{option: c.Args[2:4], producer: c.Args[2], name: c.Args[3]}
	id, err := parseID(c.Args[4])
	switch {
	case err != nil:
		return err
	case o.producer == "":
		return resp.Error("ERR producer ID must be non-empty")
	case o.name == "":
		return resp.Error("ERR idempotent ID must be non-empty")
	}
	s, err := existingStream(c)
	if err != nil {
		return err
	}
	if _, exists := s.Get(id); !exists {
		return resp.Error("ERR No such message in stream")
	}
	switch known, found := s.Producers.Find(o.producer, o.name, c.Now()); {
	case !found:
		o.record(c, s, id)
		c.Dirty()
	case known != id:
		return resp.Error("ERR IID already exists for this producer with a different stream ID")
	}
	c.Reply.OK()
	return nil
}

const producerFacts = 6

// writeProducerFacts writes so many fields of XINFO STREAM.
func writeProducerFacts(w *resp.Writer, p *store.Producers, now int64) {
	var producers, total int
	for _, messages := range p.All() {
		before := total
		for _, m := range messages {
			if p.Remembers(m, now) {
				total++
			}
		}
		producers += min(total-before, 1)
	}
	named(w, "idmp-duration").Int64(p.Seconds)
	named(w, "idmp-maxsize").Int64(p.MaxSize)
	named(w, "pids-tracked").Int(producers)
	named(w, "iids-tracked").Int(total)
	named(w, "iids-added").Int64(p.Added)
	named(w, "iids-duplicates").Int64(p.Duplicates)
}
