package network

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestAnInboxGivesBackWhatItWasGiven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var in inbox
	var plain bytes.Buffer
	for range 3000 {
		p := make([]byte, random.IntN(8*blockSize))
		if random.IntN(2) == 0 {
			for range min(len(p), random.IntN(4)) {
				p[random.IntN(len(p))] = byte(random.Uint32())
			}
			in.write(p)
			plain.Write(p)
			continue
		}
		p = bytes.Repeat([]byte{0xff}, len(p))
		if got, want := p[:in.read(p)], plain.Next(len(p)); !bytes.Equal(got, want) || in.len() != plain.Len() {
			t.Fatalf("read %x and left %d, want %x and %d", got, in.len(), want, plain.Len())
		}
	}
}

func TestAnInboxDoesNotStoreRunsOfZeros(t *testing.T) {
	frame := make([]byte, 2256)
	frame[0], frame[len(frame)-1] = 1, 1
	var in inbox
	if in.write(frame); in.pieces.Len() > 2*blockSize {
		t.Errorf("it holds %d bytes", in.pieces.Len())
	}
}
