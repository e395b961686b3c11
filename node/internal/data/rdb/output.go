package rdb

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// Output takes an Encoder's parts to a writer, away from the turns that go on
// adding to it. It keeps the checksum, and encodes huge values itself.
type Output struct {
	w   io.Writer
	sum uint64
	own Encoder
	// compute runs work that takes long and waits for nothing.
	compute func(func())
}

// NewOutput returns one for an encoder that has not been drained.
func NewOutput(w io.Writer, of *Encoder, compute func(func())) *Output {
	o := &Output{w: w, own: Encoder{format: of.format}, compute: compute}
	if of.z != nil {
		o.own.z = &deflater{}
	}
	return o
}

// Cut is Drain for an Output. spare is a part that it has written, for reuse.
// Whatever Output.Key adds after this part leaves the next one where it was.
func (e *Encoder) Cut(spare []byte, keysFollow bool) (part []byte) {
	if part, e.buf = e.buf, spare[:0]; keysFollow {
		e.database = noDatabase
	}
	return part
}

const noDatabase = -1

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

// Key writes a key that no turn can change.
func (o *Output) Key(database int, key string, frozen *store.Entry) error {
	e := &o.own
	e.buf, e.database = nil, noDatabase
	e.Select(database)
	var text []byte // which is not worth a copy
	o.compute(func() {
		if frozen.Type() != store.TypeString {
			e.Key(key, frozen)
			return
		}
		e.head(key, frozen)
		e.buf, text = appendStringHead(e.buf, frozen.Bytes(), e.z)
	})
	if err := o.Write(e.buf); err != nil {
		return err
	}
	return o.Write(text)
}

// Finish ends the RDB.
func (o *Output) Finish() error {
	end := []byte{opEOF}
	_, err := o.w.Write(binary.LittleEndian.AppendUint64(end, checksum(o.sum, end)))
	return err
}
