package presets

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

// Learner is a person to whom a preset is played. Every function must be set,
// and one that waits must return when the play's context ends.
type Learner struct {
	// Hear is told each passage as it comes.
	Hear func(Passage)
	// GoOn waits until a narration has been read.
	GoOn func()
	// Choose waits for the answer to a question, and returns its index among the choices.
	Choose func() int
	// Help asks, during a task, for the next hint, and after the last for the solution.
	Help <-chan struct{}
	// FromPage has the pages before it played quickly and in silence.
	FromPage int
}

// ErrPutBack ends a lesson whose learner has changed the cluster and wants it
// back as it was. Teach the lesson again on a new sandbox, from the last page.
var ErrPutBack = errors.New("the learner wants the cluster put back")

// Teach is [Preset.Play] for a learner, who answers the questions and does the
// tasks. If they change the cluster at any other time, it says that the story
// may no longer be true, and offers to end with [ErrPutBack].
func (p *Preset) Teach(ctx context.Context, s *sandbox.Sandbox, learner Learner) error {
	return p.play(ctx, s, learner)
}

// attended reports whether a learner has the page in hand.
func (pl *player) attended() bool { return pl.learner.GoOn != nil && pl.page >= pl.learner.FromPage }

// yield hands the cluster to the learner while wait runs, and then looks at what they have done to it.
func (pl *player) yield(ctx context.Context, wait func()) error {
	watching, stop := context.WithCancel(ctx)
	defer stop()
	commands, err := pl.sandbox.FollowCommands(watching)
	if err == nil {
		err = pl.refresh()
	}
	if err != nil {
		return err
	}
	before, sent := pl.scope.Status, pl.backstage.FollowSent(watching)
	wait()
	stop()
	if err := pl.settle(ctx); err != nil {
		return err
	}
	pl.noticeActions(ctx)
	pl.noticeCommands(ctx, sent, false)
	pl.noticeCommands(ctx, commands, before.Load != nil)
	if before.Clock.Paused && !pl.scope.Status.Clock.Now.Equal(before.Clock.Now) {
		pl.notice("let the clock run")
	}
	return pl.offerPutBack()
}

// notice keeps the first thing that the learner did.
func (pl *player) notice(deed string) {
	if pl.experiment == "" {
		pl.experiment = deed
	}
}

// noticeActions looks at the actions since the player's last.
func (pl *player) noticeActions(ctx context.Context) {
	events, _ := pl.sandbox.Events(ctx, pl.vetted) // It fails only in another process.
	for _, e := range events {
		if pl.vetted = e.Seq; e.Kind == event.Action && e.Verb != "clock" {
			pl.notice("ran " + playbook.Quote(append([]string{e.Verb}, e.Args...)))
		}
	}
}

// noticeCommands passes over writes if the story has a client of its own at work.
func (pl *player) noticeCommands(ctx context.Context, commands <-chan sandbox.Command, underLoad bool) {
	asked := map[string]bool{}
	for c := range commands {
		name := strings.ToLower(strings.Join(c.Args[:min(len(c.Args), 2)], "|"))
		if c.Slot >= 0 {
			name = strings.ToLower(c.Args[0])
		}
		if c.Err != "" || asked[name] || pl.experiment != "" || underLoad && c.Slot >= 0 {
			continue
		}
		if asked[name] = true; pl.changesSomething(ctx, c.Node, name) {
			pl.notice(fmt.Sprintf("sent %d %.60s", c.Node, playbook.Quote(c.Args)))
		}
	}
}

// changesSomething asks a node about a command, which is named as in "config|set".
func (pl *player) changesSomething(ctx context.Context, port int, name string) bool {
	command, sub, _ := strings.Cut(name, "|")
	client, err := pl.backstage.Connect(strconv.Itoa(port))
	if err != nil {
		return true // It answered then, and does not now.
	}
	defer client.Close()
	ctx, cancel := pl.withPatience(ctx)
	defer cancel()
	reply, _ := client.Do(ctx, "COMMAND", "INFO", name, command)
	const flagsAt = 2
	i := slices.IndexFunc(reply.Items, func(info node.Reply) bool { return len(info.Items) > flagsAt })
	if i < 0 {
		return false
	}
	flags := strings.Fields(plainText(reply.Items[i].Items[flagsAt]))
	looks := []string{"get", "list", "len", "latest", "history", "doctor", "replicas", "slaves", "count-failure-reports"}
	return slices.Contains(flags, "write") || slices.Contains(flags, "admin") && !slices.Contains(looks, sub)
}

func (pl *player) offerPutBack() error {
	if pl.experiment == "" {
		return nil
	}
	pl.learner.Hear(Passage{Kind: Question, Text: "You " + pl.experiment + ", so the rest of the story may no longer be true."})
	pl.learner.Hear(Passage{Kind: Choice, Text: "Put the cluster back as it was on this page"})
	pl.learner.Hear(Passage{Kind: Choice, Text: "Go on with it as it is"})
	if pl.experiment = ""; pl.learner.Choose() == 0 {
		return ErrPutBack
	}
	return nil
}
