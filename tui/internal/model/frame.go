package model

import (
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// Frame is a bus frame with all that is known of it.
type Frame struct {
	*sandbox.Frame
	Fields *node.FrameFields
	// Seq is its place in the history.
	Seq uint64
	// Cut reports whether it was sent into a partition.
	Cut bool
}

func newFrame(e sandbox.Entry, c Cluster) Frame {
	sender, _ := c.Member(e.Frame.From)
	return Frame{Frame: e.Frame, Fields: e.Fields, Seq: e.Seq, Cut: slices.Contains(sender.CutFrom, e.Frame.To)}
}

// Lost reports whether a fault kept the frame from arriving.
func (f Frame) Lost() bool { return f.Dropped || f.Cut }

// inOneBurst reports whether two frames are copies of one broadcast.
func inOneBurst(first, later *sandbox.Frame) bool {
	return first.From == later.From && first.Type == later.Type && first.News == later.News && first.About == later.About &&
		first.CurrentEpoch == later.CurrentEpoch && later.Time.Sub(first.Time) <= burstWindow
}
