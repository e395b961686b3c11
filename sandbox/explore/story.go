package explore

import (
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// Story says what happened to the command that was hit, once the run has ended.
// It is printable, and empty for a run with no fault.
func (t *Trial) Story() string {
	if t.aim == nil {
		return ""
	}
	sentences := []string{t.fate()}
	if reaction := t.reaction(); t.missed == nil && reaction != "" {
		sentences = append(sentences, reaction)
	}
	if t.hung {
		sentences = append(sentences, fmt.Sprintf("The test had not ended after %v.", t.timeout))
	}
	return strings.Join(sentences, " ")
}

func (t *Trial) fate() string {
	if t.missed != nil {
		return t.missed.Error() + "."
	}
	f, command, ran := t.aim.fault, t.command(), "was run"
	if t.aim.kind.writes {
		ran = "was applied"
	}
	switch detail := input.Join(f[1:]); f.effect() {
	case sandbox.LoseRequest:
		return command + " was lost on its way: its connection was reset before it ran."
	case sandbox.LoseReply:
		return fmt.Sprintf("%s %s, and its reply was lost.", command, ran)
	case sandbox.Hang:
		return fmt.Sprintf("%s %s, and its connection fell silent.", command, ran)
	case sandbox.DelayReply:
		return fmt.Sprintf("%s %s, and its reply was %s late.", command, ran, detail)
	case sandbox.Moved:
		return command + " came just as its slot moved to another shard, and got MOVED."
	case sandbox.Ask:
		return command + " came while its slot was half moved, and got ASK."
	case sandbox.Failover:
		return command + " came just as its primary handed over to a replica."
	case sandbox.LoseWrite:
		return command + " was acknowledged, and then lost: its primary crashed before a replica had it."
	case sandbox.ReplyError:
		return fmt.Sprintf("%s was not run, and got the error %s.", command, detail)
	case sandbox.Before:
		return fmt.Sprintf("%s was held until %s had run.", command, detail)
	default:
		return fmt.Sprintf("%s %s, and its reply was held until %s had run.", command, ran, detail)
	}
}

func (t *Trial) command() string {
	name := t.aim.kind.command
	if t.hit == nil { // A long run has pushed it out of the journal.
		return name
	}
	args := t.hit.Args[min(len(strings.Fields(name)), len(t.hit.Args)):]
	if len(args) == 0 && t.hit.Key != "" {
		return name + " on " + input.Join([]string{t.hit.Key})
	}
	return strings.TrimSpace(name + " " + input.Join(args))
}

// reaction says what the client did about it, where the commands that came show that.
func (t *Trial) reaction() string {
	again, once := t.echo.copies > t.aim.kind.copies, t.echo.copies == 1
	switch e := t.aim.fault.effect(); {
	case e == sandbox.Moved || e == sandbox.Ask:
		if again {
			return "The client followed the redirect."
		} else if once {
			return "The client did not follow the redirect."
		}
	case again:
		return "The client sent it again."
	case once && (e == sandbox.LoseRequest || e == sandbox.LoseReply || e == sandbox.ReplyError):
		return "The client did not send it again."
	}
	return ""
}
