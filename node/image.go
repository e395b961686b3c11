package node

import (
	"errors"
	"io"

	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/lua/script"
	"github.com/shardlab/shardlab/node/internal/service/acl"
)

var (
	errBusy    = errors.New("the node is busy with one command")
	errLoading = errors.New("the node is still loading its files")
	errEnded   = errors.New("the node has ended")
)

// Image is what a node held in memory at one moment. Close must follow.
type Image struct {
	// Changed has the directives that had changed since the start.
	Changed map[string]string
	// Users are the lines of ACL LIST, and Scripts the sources in the cache.
	Users, Scripts []string

	node *Node
	data *snapshot.Snapshot
}

// Capture takes an image at once, even of a node that is paused. The node may
// then run on: a slot that is about to change is copied first.
func (n *Node) Capture() (*Image, error) {
	image := &Image{node: n}
	if !closed(n.loaded) && !n.ended() {
		return image, errLoading
	}
	return image, n.betweenCommands(func(s *server) {
		image.Changed, image.Users, image.Scripts = s.changedDirectives(), acl.Lines(s.engine), script.Cached(s.engine)
		image.data = s.files.Snapshot()
	})
}

// betweenCommands runs f, even while the node is paused, unless it is in the midst of a command.
func (n *Node) betweenCommands(f func(*server)) error {
	err := errEnded
	seen := n.inspect(func(s *server) {
		// A MIGRATE that waits for its target has changed nothing yet.
		running := s.engine.Running()
		if err = errBusy; running == nil || running.Spec.Name == "migrate" && running.Outer == nil {
			f(s)
			err = nil
		}
	})
	if !seen {
		return errBusy
	}
	return err
}

// WriteTo writes the keys and functions as an RDB. It works once.
func (i *Image) WriteTo(w io.Writer) (written int64, err error) {
	err = i.data.WriteIn(snapshot.Counted(w, func(n int) { written += int64(n) }), func(f func()) error {
		err := errEnded
		if !i.node.inspect(func(*server) {
			f()
			err = nil
		}) {
			return errBusy
		}
		return err
	})
	return written, err
}

// Close ends the copying of slots.
func (i *Image) Close() error {
	i.node.inspect(func(*server) { i.data.Stop() })
	return nil
}
