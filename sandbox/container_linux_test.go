package sandbox_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

const (
	inNamespace            = "SHARDLAB_TEST_IN_NAMESPACE"
	machineIP, containerIP = "10.77.0.1", "10.77.0.2"
)

// The test runs itself again in a network namespace that stands for the machine,
// so that nothing listens on the real one's addresses. A second namespace, at
// the other end of a virtual cable, stands for the container.
func TestAClientInAContainer(t *testing.T) {
	if os.Getenv(inNamespace) == "" {
		rerunInNamespace(t)
		return
	}
	machine := &lab{T: t, ctx: t.Context()}
	inside := machine.plugInContainer()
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

// container is the ID of a process in the container's namespace.
type container string

// want runs redis-cli in the container, against a port of the machine.
func (c container) want(l *lab, port int, args, want string) {
	l.Helper()
	command := strings.Fields(fmt.Sprintf("-t %s -n redis-cli --no-auth-warning -h %s -p %d %s", c, machineIP, port, args))
	if out, _ := exec.CommandContext(l.ctx, "nsenter", command...).CombinedOutput(); !strings.Contains(string(out), want) {
		l.Errorf("%s: got %q, want %q", args, out, want)
	}
}

func rerunInNamespace(t *testing.T) {
	t.Parallel()
	for _, program := range []string{"unshare", "nsenter", "ip", "redis-cli"} {
		testkit.NeedPrograms(t, program)
	}
	unshare := func(args ...string) ([]byte, error) {
		cmd := exec.CommandContext(t.Context(), "unshare", append([]string{"--map-root-user", "--net"}, args...)...)
		cmd.Env = append(os.Environ(), inNamespace+"=1")
		return cmd.CombinedOutput()
	}
	if out, err := unshare("ip", "link", "add", "type", "veth"); err != nil {
		testkit.Need(t, "a network namespace", fmt.Errorf("%w: %s", err, out))
	}
	if out, err := unshare(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$"); err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Fatalf("%v\n%s", err, out)
	}
}

func (l *lab) plugInContainer() container {
	// It echoes once it is there, and ends with its input.
	holder := exec.Command("unshare", "--net", "sh", "-c", "echo; exec cat")
	input, err := holder.StdinPipe()
	l.must(err)
	output, err := holder.StdoutPipe()
	l.must(err)
	l.must(holder.Start())
	l.Cleanup(func() {
		input.Close()
		_ = holder.Wait()
	})
	_, err = bufio.NewReader(output).ReadByte()
	l.must(err)

	pid := strconv.Itoa(holder.Process.Pid)
	for _, line := range []string{
		"ip link set lo up",
		"ip link add machine type veth peer name container netns " + pid,
		"ip address add " + machineIP + "/24 dev machine",
		"ip link set machine up",
		"nsenter -t " + pid + " -n ip address add " + containerIP + "/24 dev container",
		"nsenter -t " + pid + " -n ip link set container up",
	} {
		words := strings.Fields(line)
		if out, err := exec.CommandContext(l.ctx, words[0], words[1:]...).CombinedOutput(); err != nil {
			l.Fatalf("%s: %v: %s", line, err, out)
		}
	}
	return container(pid)
}
