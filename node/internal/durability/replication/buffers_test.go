package replication

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

func TestBacklogHoldsTheEndOfTheStream(t *testing.T) {
	const size = 3*blockSize + 100
	source := rand.NewChaCha8([32]byte{})
	random, b := rand.New(source), &backlog{}
	var stream []byte
	for range 300 {
		part := make([]byte, random.IntN(1<<random.IntN(17)))
		_, _ = source.Read(part)
		stream = append(stream, part...)
		b.add(part)
		b.trim(size)
		if b.length < min(size, int64(len(stream))) || b.length >= size+blockSize {
			t.Fatalf("it holds %d of %d bytes", b.length, len(stream))
		}
		for _, n := range []int64{0, random.Int64N(b.length + 1), b.length} {
			if !bytes.Equal(b.last(n), stream[int64(len(stream))-n:]) {
				t.Fatalf("the last %d of %d bytes differ", n, len(stream))
			}
		}
	}
}

func TestAMarkedPayloadEndsAtItsMark(t *testing.T) {
	mark := strings.Repeat("ab", markLength/2)
	payload := strings.Repeat("x", 70_000) + mark[:markLength-1] + "y"
	for _, deliver := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		got, err := io.ReadAll(&markedReader{source: deliver(strings.NewReader(payload + mark)), mark: mark})
		if string(got) != payload || err != nil {
			t.Errorf("got %d bytes, %v", len(got), err)
		}
		if _, err := io.ReadAll(&markedReader{source: deliver(strings.NewReader(payload)), mark: mark}); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("without its mark: %v", err)
		}
	}
}
