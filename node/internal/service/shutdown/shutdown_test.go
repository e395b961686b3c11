package shutdown_test

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestWhatIsSaved(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ directive, command, keys string }{
		{"save 3600 1", "shutdown", "1"},
		{"save 3600 1", "shutdown nosave", "0"},
		{"", "shutdown", "0"},
		{"", "shutdown save now", "1"},
		{"appendonly yes", "shutdown nosave", "1"},
	} {
		n := nodetest.Start(t, c.directive)
		n.Run("set key 1\n" + c.command + " => " + nodetest.Hangup)
		if <-n.Done(); n.Err() != nil {
			t.Errorf("%s: %v", c.command, n.Err())
		}
		n.Restart()
		n.Run("dbsize => " + c.keys)
	}
}

func TestANodeThatCannotSaveStaysUpUnlessForced(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "save 3600 1")
	n.Disk.SetFault(nodetest.Failing(syscall.ENOSPC, nodetest.Write))
	if err := n.Shutdown(); err == nil || !strings.Contains(err.Error(), syscall.ENOSPC.Error()) {
		t.Errorf("got %v", err)
	}
	n.Run(`shutdown => -ERR Errors trying to SHUTDOWN. Check logs.
		set key 1 => OK
		shutdown force => ` + nodetest.Hangup)
}

// waitingForAReplica returns a primary in the middle of a SHUTDOWN, and the client that asked for it.
func waitingForAReplica(t *testing.T) (primary, replica *nodetest.Node, asker *nodetest.Client) {
	primary = nodetest.Start(t)
	replica, asker = primary.StartReplica(), primary.Dial()
	replica.Pause()
	primary.Run("incr counter")
	asker.Send("shutdown")
	primary.AwaitInfo("blocked_clients:1")
	return primary, replica, asker
}

func TestAPrimaryWaitsForItsReplicas(t *testing.T) {
	t.Parallel()
	primary, replica, asker := waitingForAReplica(t)
	primary.Send("incr counter")
	replica.Resume()
	asker.Run("=> " + nodetest.Hangup)
	primary.Run("=> " + nodetest.Hangup)
	replica.Run(`get counter => "1"`)
}

func TestTheWaitEndsAtShutdownTimeout(t *testing.T) {
	t.Parallel()
	primary, _, asker := waitingForAReplica(t)
	primary.Clock.Advance(9 * time.Second)
	primary.Run("ping => PONG")
	primary.Clock.Advance(time.Second)
	asker.Run("=> " + nodetest.Hangup)
}

func TestAbort(t *testing.T) {
	t.Parallel()
	primary, _, asker := waitingForAReplica(t)
	primary.Run(`shutdown abort now => -ERR syntax error
		shutdown save nosave => -ERR syntax error
		shutdown abort => OK
		shutdown abort => -ERR No shutdown in progress.
		incr counter => 2`)
	asker.Run("=> -ERR Errors trying to SHUTDOWN. Check logs.")
}
