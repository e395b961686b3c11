package clusternet

import (
	"sync"

	"github.com/shardlab/shardlab/node/internal/cluster"
)

// buffers are shared by all the nodes of a process, since few encode at once.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func borrowBuffer() *[]byte { return buffers.Get().(*[]byte) }

func returnBuffer(buf *[]byte) {
	const largestKept = 1 << 20
	if *buf = (*buf)[:0]; cap(*buf) <= largestKept {
		buffers.Put(buf)
	}
}

var outboxes = sync.Pool{New: func() any { return new(cluster.Outbox) }}
