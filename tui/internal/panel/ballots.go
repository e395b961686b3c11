package panel

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// ballots lists each voter's answer to a bid, or why the bid never came to that.
func (s Scene) ballots(c *model.Contest, b *model.Bid, width int) (rows screen.Block) {
	if b.Started.Seq == 0 {
		for _, e := range []event.Event{b.Blocked, b.Scheduled, b.Reranked} {
			if e.Seq != 0 && (b.Seen == nil || e.Kind == event.ElectionBlocked) {
				rows = append(rows, s.eventRows(e, e.Text, width)...)
			}
		}
		return rows
	}
	if b.Seen == nil && b.Scheduled.Seq != 0 {
		rows = s.eventRows(b.Scheduled, b.Scheduled.Text, width)
	}
	rows = append(rows, s.eventRows(b.Started, b.Started.Text, width)...)
	for _, e := range foldBallots(b.Ballots) {
		answer := "votes for it"
		if e.Kind == event.VoteDenied {
			answer = "refuses"
		}
		text := fmt.Sprintf("%d%s %s: %s", e.Node, others(e.Nodes), answer, e.Reason())
		rows = append(rows, s.eventRows(e.Event, text, width-2).Indent(2)...)
	}
	note := func(ports []int, text string) {
		if len(ports) > 0 {
			rows = append(rows, s.Prose(ink.Muted, ink.PortList(ports)+": "+text).Hang(ink.Muted.Text("   · "), width)...)
		}
	}
	note(slices.DeleteFunc(b.Granted(), func(port int) bool { return slices.Contains(b.Counted(), port) }), "the vote has not reached the candidate")
	note(slices.DeleteFunc(slices.Clone(c.Voters), func(port int) bool {
		return slices.ContainsFunc(b.Ballots, func(e event.Event) bool { return e.Node == port })
	}), "no answer, but counted among the "+input.Plural(len(c.Voters), "voter"))
	if b.Expired.Seq != 0 {
		rows = append(rows, s.eventRows(b.Expired, b.Expired.Text, width)...)
	}
	return rows
}

// foldBallots keeps a few ballots apart, and gathers many by their rule.
func foldBallots(ballots []event.Event) (entries []*model.Entry) {
	const few = 6
	for _, ballot := range ballots {
		at := slices.IndexFunc(entries, func(e *model.Entry) bool { return e.Rule == ballot.Rule })
		if at < 0 || len(ballots) <= few {
			at, entries = len(entries), append(entries, &model.Entry{Event: ballot})
		}
		entries[at].Nodes = append(entries[at].Nodes, ballot.Node)
	}
	return entries
}

// verdict says why the winner won, or what the contest is waiting for.
func (s Scene) verdict(c *model.Contest, width int) screen.Block {
	at := slices.IndexFunc(c.Bids, (*model.Bid).Won)
	switch primary, _ := s.Cluster.Member(c.Primary); {
	case at >= 0:
		return s.Prose(ink.Plain, whyItWon(c, c.Bids[at])).Hang(ink.Good.Text(" ★ ").Bold(), width)
	case c.End != nil:
		return s.eventRows(*c.End, c.End.Text, width)
	case c.Quorum == 0:
		return nil
	case primary.State == sandbox.Running && !primary.Failed && !c.Manual:
		return s.Prose(ink.Muted, fmt.Sprintf("%d is no longer marked FAIL.", c.Primary)).Hang(screen.Space(1), width)
	}
	return ink.Muted.Textf("The first to get the votes of %d of the %d primaries in one epoch wins.", c.Quorum, len(c.Voters)).Hang(screen.Space(1), width)
}

func whyItWon(c *model.Contest, b *model.Bid) string {
	rivals := slices.ContainsFunc(c.Bids, func(other *model.Bid) bool { return other.Node != b.Node && other.Scheduled.Seq != 0 })
	turn := "it was the only candidate"
	switch {
	case c.Manual:
		turn = "CLUSTER FAILOVER chose it"
	case !rivals:
	case slices.ContainsFunc(c.Bids, func(other *model.Bid) bool { return other.Started.Seq != 0 && other.Started.Seq < b.Started.Seq }):
		turn = "those who asked before it got no majority"
	case b.Seen != nil && b.Seen.Rank == 0:
		turn = "no rival had more data, so it had rank 0 and asked first"
	default:
		turn = "its delay ran out first"
	}
	return fmt.Sprintf("%d won: %s, and a majority of the primaries voted for it. Its claim to the slots has epoch %d, which beats %d's.",
		b.Node, turn, b.Started.Epoch, c.Primary)
}
