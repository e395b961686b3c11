package action

import (
	"context"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

func clockVerbs() []string { return []string{"pause", "resume", "step", "speed", "skip"} }

func clockAction() Action {
	return Action{
		Name: "clock", Args: "pause|resume|step|speed N|skip DURATION",
		Summary: "Pause, step or speed up protocol time, or skip key time ahead",
		Help: "Protocol time drives the nodes' timers and the bus. Clients are served whatever it does. " +
			"step runs it to the next event and pauses there. At any speed it waits for nodes that cannot keep up.\n\n" +
			"Key time drives expiry and TIME, and only skip changes it.",
		Examples: []string{"clock speed 10", "clock pause", "clock step", "clock skip 1h"},
		minArgs:  1, maxArgs: 2, bind: noFlags(runClock),
		complete: func(_ status.Status, args []string) []string {
			if len(args) > 0 {
				return nil
			}
			return clockVerbs()
		},
	}
}

func runClock(ctx context.Context, to report.Audience, p *Parts, args []string) error {
	verb := args[0]
	if err := words.CheckChoice("clock action", verb, clockVerbs()); err != nil {
		return err
	}
	example := map[string]string{"speed": "10", "skip": "1h"}[verb]
	switch {
	case example != "" && len(args) == 1:
		return failure.Usagef("clock %s needs a value, as in: clock %s %s", verb, verb, example)
	case example == "" && len(args) > 1:
		return failure.Usagef("clock %s: unexpected argument %q", verb, args[1])
	}
	switch verb {
	case "pause":
		return p.Clocks.Pause()
	case "resume":
		return p.Clocks.Resume()
	case "step":
		_, err := p.Clocks.Step(ctx, to)
		return err
	case "speed":
		speed, err := strconv.ParseFloat(strings.Trim(args[1], "x×"), 64)
		if err != nil {
			return failure.Usagef("%q is not a speed, such as 10 or 0.5", args[1])
		}
		return p.Clocks.SetSpeed(speed)
	}
	d, err := words.ParseDuration(args[1])
	if err != nil {
		return err
	}
	return p.Clocks.Skip(d)
}
