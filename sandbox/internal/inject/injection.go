// Package inject aims faults at single commands. An injection is a match, which
// says which commands and how many, and an effect, which says what becomes of them.
package inject

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Injection is a fault that is aimed at commands. The zero value of each part of
// the match lets every command through to the next.
type Injection struct {
	Effect Effect
	// Error is for ReplyError: a name such as LOADING, or else the whole text.
	Error string
	// Delay is for DelayReply. It is real time.
	Delay time.Duration
	// Action is for Before and After, such as {"kill", "key:foo"}.
	Action []string

	// Commands are names in any case, such as "INCR", "CLUSTER" and "CLUSTER SLOTS".
	// If there are none, all match but those that set a client up.
	Commands []string
	// Key is a pattern, as KEYS reads one, that one of the command's keys fits.
	Key string
	// Node is the one that gets the command. The name is looked up once, at the start.
	Node string
	// Client is the name that the client has set, or else its address.
	Client string

	// Skip lets so many matches pass first.
	Skip int
	// Times is how many it hits. Zero means one. Always has no end.
	Times  int
	Always bool
	// Rate is the chance that a match is hit, up to 1. Zero also means 1.
	Rate float64
}

// args returns the words that follow inject on a command line.
func (i Injection) args() []string {
	args := []string{string(i.Effect)}
	switch i.Effect {
	case ReplyError:
		args = append(args, i.Error)
	case DelayReply:
		args = append(args, i.Delay.String())
	case Before, After:
		args = append(args, input.Join(i.Action))
	default:
	}
	add := func(given bool, words ...string) {
		if given {
			args = append(args, words...)
		}
	}
	add(len(i.Commands) > 0, "--command", strings.Join(i.Commands, ","))
	add(i.Key != "", "--key", i.Key)
	add(i.Node != "", "--node", i.Node)
	add(i.Client != "", "--client", i.Client)
	add(i.Skip != 0, "--skip", strconv.Itoa(i.Skip))
	add(i.Times > 1, "--times", strconv.Itoa(i.Times))
	add(i.Always, "--always")
	add(i.Rate != 0 && i.Rate != 1, "--rate", fmt.Sprint(i.Rate))
	return args
}

// shown returns the injection without the password of any URL in its action.
func (i Injection) shown() Injection {
	i.Action = slices.Clone(i.Action)
	for n, word := range i.Action {
		if address, err := url.Parse(word); err == nil && address.User != nil {
			i.Action[n] = address.Redacted()
		}
	}
	return i
}

// Settle checks an injection, and returns it with its names in their usual
// form. checkAction is given the action of Before or After.
func Settle(i Injection, checkAction func([]string) error) (_ Injection, err error) {
	if err := cmp.Or(i.checkEffect(), i.checkCounts()); err != nil {
		return i, err
	}
	if len(i.Action) > 0 {
		if err := checkAction(i.Action); err != nil {
			return i, err
		}
	}
	i.Action = slices.Clone(i.Action)
	if name := strings.ToUpper(i.Error); slices.Contains(node.ErrorNames(), name) {
		i.Error = name
	}
	if i.Commands, err = CommandNames(i.Commands); err != nil {
		return i, err
	}
	for _, name := range i.Commands {
		if err := i.contradiction(name); err != nil {
			return i, err
		}
	}
	return i, nil
}

func (i Injection) checkEffect() error {
	if err := words.CheckChoice("effect", string(i.Effect), EffectNames()); err != nil {
		return err
	}
	switch runsAction := i.Effect == Before || i.Effect == After; {
	case i.Effect == ReplyError && strings.TrimSpace(i.Error) == "":
		return failure.Usagef("error needs a name or a text, as in: inject error LOADING")
	case strings.ContainsAny(i.Error, "\r\n") || strings.HasPrefix(i.Error, "-"):
		return failure.Usagef("an error's text is one line, without the - that it has on the wire")
	case i.Effect == DelayReply && i.Delay <= 0:
		return failure.Usagef("delay needs a time above 0, as in: inject delay 200ms")
	case runsAction && len(i.Action) == 0:
		return failure.Usagef("%s needs an action, as in: inject %[1]s 'kill key:foo'", i.Effect)
	case i.Effect != ReplyError && i.Error != "", i.Effect != DelayReply && i.Delay != 0, !runsAction && len(i.Action) > 0:
		return failure.Usagef("%s is given an Error, a Delay or an Action that belongs to another effect", i.Effect)
	}
	return nil
}

func (i Injection) checkCounts() error {
	switch inRange := 0 <= i.Rate && i.Rate <= 1; {
	case i.Skip < 0 || i.Times < 0:
		return failure.Usagef("--skip and --times cannot be negative")
	case i.Always && i.Times > 0:
		return failure.Usagef("--always has no end, so leave out --times")
	case !inRange:
		return failure.Usagef("a rate is a share from 0 to 1, such as 0.5, not %v", i.Rate)
	}
	return nil
}

// contradiction returns why no use of a command could ever be hit, or nil.
func (i Injection) contradiction(name string) error {
	some := func(has func(node.CommandInfo) bool) bool {
		return slices.ContainsFunc(node.Commands(), func(c node.CommandInfo) bool { return Covers(name, c.Name) && has(c) })
	}
	switch keyed := some(func(c node.CommandInfo) bool { return c.Keyed }); {
	case i.Key != "" && !keyed:
		return failure.Usagef("%s has no key, so --key would never match it", name)
	case (i.Effect == Moved || i.Effect == Ask) && !keyed:
		return failure.Usagef("%s has no key, so it has no slot for %s to move", name, i.Effect)
	case i.Effect == Ask && some(func(c node.CommandInfo) bool { return c.PubSub }):
		return failure.Usagef("%s names a channel, and a channel never gets ASK", name)
	case i.Effect == LoseWrite && !some(func(c node.CommandInfo) bool { return c.Write }):
		return failure.Usagef("%s writes nothing, so lose-write has nothing to lose", name)
	}
	return nil
}
