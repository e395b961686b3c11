package fleet

import (
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Log returns a node's log from an offset on.
func (f *Fleet) Log(name string, offset int64) (logs.Chunk, error) {
	m, err := f.named(name)
	if err != nil {
		return logs.Chunk{}, err
	}
	var piece logs.Piece
	if m.memoryLog != nil {
		piece, err = m.memoryLog.Read(offset)
	} else {
		piece, err = logs.ReadFile(f.Home.Path(m.setup.Files.Log), offset)
	}
	return logs.Chunk{Port: m.port, Text: string(piece.Text), Next: piece.Next}, err
}

// updateTraces has the nodes trace their commands only while somebody watches.
func (f *Fleet) updateTraces() {
	f.tracing.Lock()
	defer f.tracing.Unlock()
	for _, m := range f.all() {
		p := m.process.Load()
		switch {
		case p.state() == status.Down:
		case !f.History.Commands.Watched():
			p.node.Trace(nil)
		default:
			p.node.Trace(func(c node.Command) { f.History.Command(m.port, c) })
		}
	}
}
