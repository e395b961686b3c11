package node

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Lacking is a command, or an option of one, that a node was sent and that only other versions have.
type Lacking struct {
	// Command is its name, as in "HEXPIRE", "CLIENT CAPA" or "HSCAN NOVALUES". A payload
	// in another version's format is "RESTORE of RDB 80".
	Command string `json:"command"`
	// Count is how often it was sent.
	Count uint64 `json:"count"`
	// As are the versions that have it, among [Versions].
	As []string `json:"as"`
	// Advice says what to do about it, for people.
	Advice string `json:"advice"`
}

// lackWatch tells why a command fails when that is only for the node's version.
// The client gets the real error, which does not say.
type lackWatch struct {
	engine *engine.Engine
	seen   []Lacking
	// unapplied are the unknown commands that a primary has sent, which are reported once each.
	unapplied []string
}

// maxUnapplied bounds what a primary that sends rubbish can make a replica remember.
const maxUnapplied = 64

func watchLacks(e *engine.Engine) *lackWatch {
	w := &lackWatch{engine: e}
	e.Hooks.AfterCommand.Add(w.check)
	e.Hooks.Refused.Add(w.check)
	return w
}

func (w *lackWatch) check(c *engine.Call) {
	if c.Err == nil {
		return
	}
	switch c.Origin().Session.Kind {
	case engine.Primary:
		if _, others := lacked(w.engine.Config.Flavor, c.Args); c.Spec == nil || others != nil || c.Spec.Flags.Any(command.Unbuilt) {
			w.noteUnapplied(c)
		}
	case engine.Client, engine.Control:
		// A redirect or a refused login says nothing about the arguments.
		if strings.HasPrefix(c.Err.Error(), "ERR") {
			w.note(lacked(w.engine.Config.Flavor, c.Args))
		}
	default:
	}
}

// lacked returns the part of a request that f lacks and the versions that have it, if there are any.
func lacked(f flavor.Flavor, args []string) (what string, others flavor.Choice) {
	names := []string{strings.ToLower(args[0])}
	if len(args) > 1 && len(args[1]) < 32 {
		names = append(names, names[0]+"|"+strings.ToLower(args[1]))
	}
	for i, name := range names {
		words := strings.ToUpper(strings.ReplaceAll(name, "|", " "))
		if !f.HasCommand(name) {
			return words, flavor.WithCommand(name)
		}
		for _, option := range f.LackedOptions(name) {
			if slices.ContainsFunc(args[i+1:], func(arg string) bool { return strings.EqualFold(arg, option) }) {
				return words + " " + strings.ToUpper(option), flavor.Where(func(other flavor.Flavor) bool { return other.HasOption(name, option) })
			}
		}
	}
	return lackedFormat(f, names, args)
}

// lackedFormat is lacked for a request that carries a whole payload in the format of another version.
func lackedFormat(f flavor.Flavor, names, args []string) (what string, others flavor.Choice) {
	var payload string
	switch {
	case (names[0] == "restore" || names[0] == "restore-asking") && len(args) > 3:
		what, payload = "RESTORE", args[3]
	case slices.Contains(names, "function|restore") && len(args) > 2:
		what, payload = "FUNCTION RESTORE", args[2]
	}
	if format, sound := rdb.FormatOf([]byte(payload)); sound && !f.Reads(format) {
		return fmt.Sprintf("%s of RDB %d", what, format), rdb.Readers(format)
	}
	return "", nil
}

func (w *lackWatch) note(what string, others flavor.Choice) {
	if others == nil {
		return
	}
	i, known := slices.BinarySearchFunc(w.seen, what, func(l Lacking, what string) int { return cmp.Compare(l.Command, what) })
	if !known {
		w.seen = slices.Insert(w.seen, i, Lacking{Command: what, As: others.Names(), Advice: others.Advice()})
		p := w.engine.Process
		p.Emit(event.Event{
			Kind: event.CommandLacking, Grounds: event.Grounds{Command: what},
			Text: fmt.Sprintf("%d was sent %s, which %v lacks: %s", p.Port(), what, p.Config.Flavor, others.Advice()),
		})
	}
	w.seen[i].Count++
}

func (w *lackWatch) noteUnapplied(c *engine.Call) {
	p, args := w.engine.Process, c.Args
	what, others := lacked(p.Config.Flavor, args)
	what = cmp.Or(what, fmt.Sprintf("%.40q", strings.ToUpper(args[0])))
	if slices.Contains(w.unapplied, what) || len(w.unapplied) == maxUnapplied {
		return
	}
	w.unapplied = append(w.unapplied, what)
	why := p.Config.Flavor.String() + " lacks"
	if c.Spec != nil && c.Spec.Flags.Any(command.Unbuilt) {
		why = "shardlab does not implement"
	}
	text := fmt.Sprintf("%d passes over %s from its primary, which %s, so their data may differ", p.Port(), what, why)
	if others != nil {
		text += ": " + others.Advice()
	}
	p.Emit(event.Event{Kind: event.WriteSkipped, Peer: p.Config.ReplicaOf.Port, Grounds: event.Grounds{Command: what}, Text: text})
}
