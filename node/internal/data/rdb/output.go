package rdb

import (
	"encoding/binary"
	"io"
	"iter"
	"slices"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Output takes an Encoder's parts to a writer, away from the turns that go on
// adding to it. It keeps the checksum, and encodes huge values itself, a piece at a time.
type Output struct {
	w   io.Writer
	sum uint64
	own Encoder
	// compute runs work that takes long and waits for nothing.
	compute func(func())
}

// Batches yields the elements of a frozen value that is not whole, or why it cannot.
type Batches = iter.Seq2[[]store.Element, error]

// pieceSize is how much of a huge value is encoded before it is written.
const pieceSize = 64 << 10

// NewOutput returns one for an encoder that has not been cut.
func NewOutput(w io.Writer, of *Encoder, compute func(func())) *Output {
	o := &Output{w: w, own: Encoder{format: of.format}, compute: compute}
	if of.z != nil {
		o.own.z = &deflater{}
	}
	return o
}

// Write writes a part.
func (o *Output) Write(part []byte) error {
	for piece := range slices.Chunk(part, store.Huge) {
		o.compute(func() { o.sum = checksum(o.sum, piece) })
		if _, err := o.w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// WriteHuge writes a key, between two parts.
func (o *Output) WriteHuge(f *store.Frozen, elements Batches) error {
	o.own.database = noDatabase
	o.own.head(f.Database, f.Key, o.typeOf(f), f.ExpireAt)
	return o.writeValue(f, elements)
}

// Finish ends the RDB.
func (o *Output) Finish() error { return o.endWith([]byte{opEOF}) }

// WriteDump is AppendDump for a huge value.
func WriteDump(w io.Writer, f *store.Frozen, elements Batches, cfg *config.Config, compute func(func())) error {
	o := &Output{w: w, own: Encoder{format: cfg.Flavor.Writes(), z: deflaterFor(cfg)}, compute: compute}
	o.own.buf = []byte{o.typeOf(f)}
	if err := o.writeValue(f, elements); err != nil {
		return err
	}
	return o.endWith(binary.LittleEndian.AppendUint16(nil, uint16(o.own.format)))
}

func (o *Output) endWith(last []byte) error {
	_, err := o.w.Write(binary.LittleEndian.AppendUint64(last, checksum(o.sum, last)))
	return err
}

func (o *Output) typeOf(f *store.Frozen) byte {
	if f.Whole != nil {
		return typeOf(f.Whole, o.own.format)
	}
	return layoutOf(f.Type, f.FirstExpiry, o.own.format).valueType
}

func (o *Output) writeValue(f *store.Frozen, elements Batches) (err error) {
	e := &o.own
	var text []byte // which is not worth a copy
	switch {
	case f.Whole == nil:
		err = o.addElements(f, elements)
	case f.Type == store.TypeStream:
		err = o.addStream(f.Whole.Value().(*store.Stream))
	case f.Type == store.TypeString:
		o.compute(func() { e.buf, text = appendStringHead(e.buf, f.Whole.Bytes(), e.z) })
	default:
		o.compute(func() { e.buf = appendValue(e.buf, f.Whole, e.format, e.z) })
	}
	if err == nil {
		err = o.flush()
	}
	if err == nil {
		err = o.Write(text)
	}
	return err
}

func (o *Output) addElements(f *store.Frozen, elements Batches) error {
	e, l := &o.own, layoutOf(f.Type, f.FirstExpiry, o.own.format)
	e.buf = l.appendCount(e.buf, f.Len)
	for batch, err := range elements {
		if err == nil {
			err = addEach(o, batch, func(element store.Element) { e.buf = l.appendElement(e.buf, element, e.z) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *Output) addStream(s *store.Stream) error {
	e, pack := &o.own, listpack{format: o.own.format}
	e.buf = appendLength(e.buf, s.NodeCount())
	if err := addEach(o, slices.Collect(s.Nodes()), func(node *store.StreamNode) { e.buf = appendStreamNode(e.buf, &pack, node, e.z) }); err != nil {
		return err
	}
	o.compute(func() { e.buf = appendStreamState(e.buf, s, e.format, e.z) })
	return nil
}

// addEach has add encode each item, and writes whenever that has made a piece.
func addEach[T any](o *Output, items []T, add func(T)) error {
	for len(items) > 0 {
		if len(o.own.buf) >= pieceSize {
			if err := o.flush(); err != nil {
				return err
			}
		}
		o.compute(func() {
			for ; len(items) > 0 && len(o.own.buf) < pieceSize; items = items[1:] {
				add(items[0])
			}
		})
	}
	return nil
}

func (o *Output) flush() error {
	piece := o.own.buf
	o.own.buf = piece[:0]
	return o.Write(piece)
}
