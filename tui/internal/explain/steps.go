package explain

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
)

// Step says in a few words what a step is, without who took it.
func Step(s *model.Step) string {
	if s.Event != nil {
		return gist(s.Event)
	}
	return Says(s.Frames[0])
}

// Predicate is an event's sentence without its subject, for where a lane shows that.
func Predicate(e *event.Event) string { return strings.TrimPrefix(e.Text, strconv.Itoa(e.Node)+" ") }

func gist(e *event.Event) string {
	switch e.Kind {
	case event.Met:
		return fmt.Sprintf("learns of %d", e.Peer)
	case event.PFail:
		return fmt.Sprintf("suspects %d: PFAIL", e.Peer)
	case event.Fail:
		if e.Rule == event.Quorum {
			return fmt.Sprintf("most agree: %d failed", e.Peer)
		}
		return fmt.Sprintf("marks %d FAIL, as told", e.Peer)
	case event.FailCleared:
		return fmt.Sprintf("trusts %d again", e.Peer)
	case event.ElectionScheduled:
		return fmt.Sprintf("will stand to replace %d", e.Peer)
	case event.ElectionStarted:
		return fmt.Sprintf("stands in epoch %d", e.Epoch)
	case event.ElectionBlocked:
		return "may not stand: " + string(e.Rule)
	case event.VoteGranted:
		return fmt.Sprintf("votes for %d", e.Peer)
	case event.VoteDenied:
		return "no vote: " + string(e.Rule)
	case event.ElectionExpired:
		return fmt.Sprintf("no majority in epoch %d", e.Epoch)
	case event.Promoted:
		return fmt.Sprintf("primary in epoch %d", e.Epoch)
	case event.Demoted, event.Following, event.ReplicaMigrated:
		return fmt.Sprintf("now follows %d", e.Peer)
	case event.Detached:
		return fmt.Sprintf("leaves %d", e.Peer)
	case event.SlotsMoved:
		return fmt.Sprintf("%d serves %s", e.Peer, ink.SlotsIn(e.Slots, slotsWidth))
	case event.UpdateSent:
		return fmt.Sprintf("corrects %d", e.Peer)
	case event.StateChanged:
		if e.Rule == event.Healthy {
			return "cluster_state:ok"
		}
		return "cluster_state:fail, " + string(e.Rule)
	case event.FullSyncStarted:
		return fmt.Sprintf("sends %d a snapshot", e.Peer)
	case event.Synced:
		return fmt.Sprintf("is in sync with %d", e.Peer)
	case event.WritesLost:
		return "loses acknowledged writes"
	}
	return Predicate(e)
}

const slotsWidth = 16

// Says puts a frame into its sender's words.
func Says(f model.Frame) string {
	switch f.Type {
	case frametype.Fail:
		return fmt.Sprintf("%d has failed", f.About)
	case frametype.AuthRequest:
		return fmt.Sprintf("vote for me in epoch %d", f.CurrentEpoch)
	case frametype.AuthAck:
		return "you have my vote"
	case frametype.Update:
		return fmt.Sprintf("%d has the slots", f.About)
	case frametype.MFStart:
		return "pause your writes for me"
	case frametype.Meet:
		return "let me join you"
	case frametype.Publish, frametype.PublishShard:
		return "a Pub/Sub message"
	}
	switch {
	case f.News == node.NewsPause:
		return fmt.Sprintf("I have paused at offset %d", f.Fields.Offset)
	case f.News == node.NewsBan:
		return "forget " + input.Plural(len(f.Fields.Forgotten), "node")
	case f.News == node.NewsClaim:
		return claim(f)
	case f.About != 0:
		return fmt.Sprintf("there is a node %d", f.About)
	case len(f.Suspects) > 0:
		return "I cannot reach " + ink.PortList(f.Suspects)
	}
	return "gossip on " + input.Plural(f.Gossip, "node")
}

func claim(f model.Frame) string {
	switch {
	case f.Fields.Primary != 0:
		return fmt.Sprintf("I follow %d", f.Fields.Primary)
	case len(f.Fields.Slots) == 0:
		return "I serve no slots"
	}
	return fmt.Sprintf("I serve %s, epoch %d", ink.SlotsIn(f.Fields.Slots, slotsWidth), f.ConfigEpoch)
}
