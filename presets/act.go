package presets

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

// defaultPatience is the real time that an action or a command may take.
const defaultPatience = 2 * time.Minute

// isFault reports whether an action makes or ends a fault. That takes no
// protocol time, and its output only repeats it.
func isFault(action string) bool {
	return slices.Contains([]string{"kill", "revive", "pause", "resume", "partition", "delay", "drop", "disconnect", "inject", "heal"}, action)
}

func (pl *player) withPatience(ctx context.Context) (context.Context, context.CancelFunc) {
	limit := cmp.Or(pl.step.Timeout, defaultPatience)
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("timed out after %v", limit))
}

func (pl *player) run(ctx context.Context, run playbook.Run) error {
	args, err := pl.scope.FillAll(run.Args)
	if err != nil {
		return err
	}
	ctx, cancel := pl.withPatience(ctx)
	defer cancel()
	typed := playbook.Quote(args)
	pl.tell(Passage{Kind: Action, Text: typed})
	pl.noticeActions(ctx)
	pl.markAction()
	pl.hasActed = true
	if !isFault(args[0]) && args[0] != "clock" && args[0] != "key" {
		if err := pl.sandbox.ResumeClock(ctx); err != nil {
			return err
		}
	}
	var lines []string
	err = pl.sandbox.Run(ctx, args, func(r sandbox.Report) {
		if !r.Progress {
			lines = append(lines, r.Text)
		}
	})
	if err != nil {
		// Not wrapped: a usage error here is the file's, and not the command line's.
		return fmt.Errorf("%s: %s", typed, err.Error())
	}
	if err := pl.refresh(); err != nil {
		return err
	}
	pl.vetted = pl.scope.Status.LastEvent
	output := strings.Join(lines, "\n")
	if output != "" && !isFault(args[0]) {
		pl.tell(Passage{Kind: Output, Text: output})
	}
	return pl.expect(run.Expect, typed, output)
}

func (pl *player) send(ctx context.Context, send playbook.Send) error {
	args, err := pl.scope.FillAll(send.Args)
	if err != nil {
		return err
	}
	port, err := pl.scope.Port(send.To)
	if err != nil {
		return err
	}
	ctx, cancel := pl.withPatience(ctx)
	defer cancel()
	typed := playbook.Quote(args)
	pl.tell(Passage{Kind: Command, Text: typed, Node: port})
	if !pl.hasActed {
		pl.actedAt = pl.scope.Status.Clock.Now
	}
	reply, err := pl.do(ctx, send.Client, port, args)
	if err != nil {
		return fmt.Errorf("%s: %w", typed, err)
	}
	shown := reply.String()
	if pattern, err := pl.scope.Fill(send.Lines); err != nil {
		return err
	} else if pattern != "" && reply.Err() == nil {
		shown = matchingLines(pattern, plainText(reply))
		reply = node.Reply{Type: node.StringReply, Text: shown}
	}
	pl.tell(Passage{Kind: Output, Text: shown})
	if send.Expect == "" && reply.Err() != nil {
		return fmt.Errorf("%d refuses %s: %w", port, typed, reply.Err())
	}
	pl.scope.NameReply(send.As, plainText(reply))
	return pl.expect(send.Expect, typed, plainText(reply))
}

func matchingLines(pattern, text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" || !playbook.Matches(pattern, line) }), "\n")
}

// plainText is a reply on one line, without the quotes and labels of its type.
func plainText(reply node.Reply) string {
	switch reply.Type {
	case node.NilReply:
		return reply.String()
	case node.ArrayReply:
		items := make([]string, len(reply.Items))
		for i, item := range reply.Items {
			items[i] = plainText(item)
		}
		return strings.Join(items, " ")
	}
	return reply.Text
}

func (pl *player) expect(expected playbook.Template, typed, got string) error {
	pattern, err := pl.scope.Fill(expected)
	if err == nil && expected != "" && !playbook.Matches(pattern, got) {
		return fmt.Errorf("%s: expected %q, got %.500q", typed, pattern, got)
	}
	return err
}
