package action

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

func injectAction() Action {
	return Action{
		Name: "inject", Args: "EFFECT",
		Summary: "Aim a fault at the next command that matches",
		Help: `The EFFECT is one of these:

  error NAME|TEXT  it is not run, and gets that error, such as LOADING or OOM
  lose-request     its connection is reset before it runs
  lose-reply       it runs, and its connection is reset in place of the reply
  hang             it runs, and its connection is silent until heal
  delay DURATION   it runs, and its reply is late
  moved            its slot moves to another shard just before it runs
  ask              its slot is half moved, so that it gets ASK
  failover         its primary hands over just before it runs
  lose-write       it is acknowledged, and its primary crashes unreplicated
  before 'VERB'    it is held while an action runs
  after 'VERB'     it runs, and its reply is held while an action runs

` + "Without --command, a client's set-up commands do not match: HELLO, AUTH, CLIENT, CLUSTER, COMMAND, PING, " +
			"ASKING and READONLY. Replication and the sandbox's own commands never do, nor one that the node redirects or refuses. " +
			"status lists what is armed, and heal ends it.",
		Examples: []string{
			"inject lose-reply --command INCR", "inject error LOADING --key 'cart:*' --times 3",
			"inject moved --command EXEC", "inject after 'kill key:foo' --command SET --skip 2",
		},
		minArgs: 1, maxArgs: many, complete: completeInject, bind: bindInject,
		inner: func(flags *pflag.FlagSet) []string {
			i, _ := readInjection(flags) // check has passed it.
			return i.Action
		},
		check: func(flags *pflag.FlagSet) error {
			i, err := readInjection(flags)
			if err == nil {
				_, err = inject.Settle(i, Check)
			}
			return err
		},
	}
}

func bindInject(flags *pflag.FlagSet) call {
	flags.StringSlice("command", nil, "match only these `commands`, such as INCR,EXEC or 'CLUSTER SLOTS'")
	flags.String("key", "", "match only a command with a key that fits this `GLOB`")
	flags.String("node", "", "match only on this `NODE`")
	flags.String("client", "", "match only the client with this `NAME`")
	flags.Int("skip", 0, "let the first `N` matches pass")
	flags.Int("times", 1, "hit `N` commands")
	flags.Bool("always", false, "hit every match until heal")
	flags.Float64("rate", 1, "hit a match with this `chance`, from 0 to 1, drawn from the seed")
	return func(_ context.Context, to report.Audience, p *Parts, _ []string) error {
		i, err := readInjection(flags)
		if err != nil {
			return err
		}
		return p.Injector.Arm(to, i)
	}
}

// readInjection reads what bindInject has declared, so no flag can be missing.
func readInjection(flags *pflag.FlagSet) (i inject.Injection, err error) {
	i.Commands, _ = flags.GetStringSlice("command")
	i.Key, _ = flags.GetString("key")
	i.Node, _ = flags.GetString("node")
	i.Client, _ = flags.GetString("client")
	i.Skip, _ = flags.GetInt("skip")
	i.Always, _ = flags.GetBool("always")
	i.Rate, _ = flags.GetFloat64("rate")
	if flags.Changed("times") {
		i.Times, _ = flags.GetInt("times")
	}
	for name, empty := range map[string]bool{"command": len(i.Commands) == 0, "key": i.Key == "", "node": i.Node == "", "client": i.Client == ""} {
		if empty && flags.Changed(name) {
			return i, failure.Usagef("inject: --%s is empty; leave it out to match all", name)
		}
	}
	if i.Rate == 0 || flags.Changed("times") && i.Times == 0 {
		return i, failure.Usagef("with a --rate or --times of 0 it would never fire")
	}
	return i, readEffect(&i, flags.Arg(0), flags.Args()[1:])
}

func readEffect(i *inject.Injection, effect string, rest []string) (err error) {
	if err := words.CheckChoice("effect", effect, inject.EffectNames()); err != nil {
		return err
	}
	switch i.Effect = inject.Effect(effect); {
	case len(rest) == 0:
	case i.Effect == inject.ReplyError:
		i.Error = strings.Join(rest, " ")
	case i.Effect == inject.DelayReply && len(rest) == 1:
		i.Delay, err = words.ParseDuration(rest[0])
	case i.Effect != inject.Before && i.Effect != inject.After:
		return failure.Usagef("inject %s: unexpected argument %q; flags such as --command and --key say what it matches", effect, rest[len(rest)-1])
	case len(rest) > 1:
		i.Action = rest
	default:
		if i.Action, err = input.Split(rest[0]); err != nil {
			return failure.Usagef("inject %s: %v", effect, err)
		}
	}
	return err
}

func completeInject(_ status.Status, args []string) []string {
	switch {
	case len(args) == 0:
		return inject.EffectNames()
	case slices.Equal(args, []string{string(inject.ReplyError)}):
		return node.ErrorNames()
	}
	return nil
}
