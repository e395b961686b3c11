package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

const machineIP = testkit.MachineIP

func TestAClientInAContainer(t *testing.T) {
	if testkit.RerunInNamespace(t) {
		return
	}
	inside := container{testkit.PlugInContainer(t)}
	wide := []sandbox.Option{sandbox.WithBind("0.0.0.0"), sandbox.WithAnnounce(machineIP)}

	t.Run("with a password", func(t *testing.T) {
		l := newLab(t, append(wide, sandbox.WithPassword("secret"), patient)...)
		first := l.node("1")
		inside.want(l, first.Port, "get hello", "NOAUTH")
		inside.want(l, first.Port, "-a secret get foo", fmt.Sprintf("MOVED 12182 %s:%d", machineIP, l.node("key:foo").Port))
		inside.want(l, first.Port, "-a secret -c set foo bar", "OK")
		inside.want(l, first.BusPort, "ping", "Connection refused")

		l.wantFlawless(l.underLoad(func() { l.run("reshard --key foo --to 2", "failover key:foo") }))
		inside.want(l, first.Port, "-a secret -c get foo", "bar")
	})
	t.Run("with protected mode off", func(t *testing.T) {
		l := newLab(t, append(wide, sandbox.WithDirective("protected-mode", "no"))...)
		inside.want(l, l.node("1").Port, "-c set foo bar", "OK")
		inside.want(l, l.node("1").BusPort, "ping", "Connection refused")
	})
	t.Run("with neither", func(t *testing.T) {
		_, err := sandbox.Start(bounded(t), append(wide, sandbox.WithPassword(""))...)
		wantError(t, err, "give a password, or set protected-mode=no")
	})
	t.Run("on loopback", func(t *testing.T) {
		l := newLab(t, sandbox.WithDirective("bind", "0.0.0.0"))
		for _, addr := range []string{"0.0.0.0", "*", machineIP} {
			l.wantError(l.direct("1").Do(l.ctx, "CONFIG", "SET", "bind", addr).Err(), "started on loopback")
			inside.want(l, l.node("1").Port, "ping", "Connection refused")
		}
	})
}

type container struct{ testkit.Container }

// want runs redis-cli in the container, against a port of the machine.
func (c container) want(l *lab, port int, args, want string) {
	l.Helper()
	command := strings.Fields(fmt.Sprintf("--no-auth-warning -h %s -p %d %s", machineIP, port, args))
	if out, _ := c.Command(l.ctx, "redis-cli", command...).CombinedOutput(); !strings.Contains(string(out), want) {
		l.Errorf("%s: got %q, want %q", args, out, want)
	}
}
