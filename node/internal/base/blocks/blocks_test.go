package blocks_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/blocks"
)

const blockSize = 64

func somePart(source *rand.ChaCha8) []byte {
	random := rand.New(source)
	part := make([]byte, random.IntN(1<<random.IntN(9)))
	_, _ = source.Read(part)
	return part
}

func TestATrimmedQueueHoldsTheEndOfWhatWasAdded(t *testing.T) {
	const size = 3*blockSize + 10
	source, q := rand.NewChaCha8([32]byte{}), blocks.NewQueue(blockSize)
	var added []byte
	for range 300 {
		part := somePart(source)
		added = append(added, part...)
		q.Add(part)
		q.Trim(size)
		if q.Len() < min(size, len(added)) || q.Len() >= size+blockSize {
			t.Fatalf("it holds %d of %d bytes", q.Len(), len(added))
		}
		for _, n := range []int{0, rand.New(source).IntN(q.Len() + 1), q.Len()} {
			if !bytes.Equal(q.Last(n), added[len(added)-n:]) {
				t.Fatalf("the last %d of %d bytes differ", n, len(added))
			}
		}
	}
}

func TestBlocksLeaveInOrderAndAreNotWrittenToAgain(t *testing.T) {
	source, q := rand.NewChaCha8([32]byte{}), blocks.NewQueue(blockSize)
	var added []byte
	var taken [][]byte
	for i := range 300 {
		part := somePart(source)
		added = append(added, part...)
		if q.Add(part); q.Len() > 0 && i < 280 {
			taken = append(taken, q.Take())
		}
	}
	got := bytes.NewBuffer(bytes.Join(taken, nil))
	left := q.Len()
	if n, err := q.WriteTo(got); !bytes.Equal(got.Bytes(), added) || n != int64(left) || err != nil {
		t.Errorf("got %d of %d bytes, the last %d of %d with %v", got.Len(), len(added), n, left, err)
	}
}
