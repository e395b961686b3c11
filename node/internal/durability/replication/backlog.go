package replication

import "slices"

const blockSize = 16 << 10

// backlog holds the newest bytes of the stream, for replicas that come back. It
// grows as they arrive, and sheds whole blocks, so it may hold a little too much.
type backlog struct {
	blocks [][]byte // all but the last are full
	length int64
	spare  []byte
}

func (b *backlog) add(p []byte) {
	b.length += int64(len(p))
	for len(p) > 0 {
		if n := len(b.blocks); n == 0 {
			b.blocks = append(b.blocks, nil) // the first grows by itself, so an idle node stays small
		} else if len(b.blocks[n-1]) == blockSize {
			b.blocks, b.spare = append(b.blocks, slices.Grow(b.spare, blockSize)), nil
		}
		last := &b.blocks[len(b.blocks)-1]
		n := min(len(p), blockSize-len(*last))
		*last, p = append(*last, p[:n]...), p[n:]
	}
}

// trim sheds what is not needed to hold size bytes. The backlog may be nil.
func (b *backlog) trim(size int64) {
	for b != nil && len(b.blocks) > 1 && b.length-blockSize >= size {
		b.spare, b.blocks[0] = b.blocks[0][:0], nil
		b.blocks, b.length = b.blocks[1:], b.length-blockSize
	}
}

// last returns a copy of the newest n bytes, of which there must be so many.
func (b *backlog) last(n int64) []byte {
	tail, skip := make([]byte, 0, n), b.length-n
	for _, block := range b.blocks[skip/blockSize:] {
		tail, skip = append(tail, block[skip%blockSize:]...), 0
	}
	return tail
}
