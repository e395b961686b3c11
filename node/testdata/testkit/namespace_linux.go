package testkit

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The two ends of the cable that PlugInContainer lays.
const (
	MachineIP   = "10.77.0.1"
	ContainerIP = "10.77.0.2"
)

const inNamespace = "SHARDLAB_TEST_IN_NAMESPACE"

// RerunInNamespace runs the test again, with some flags, in a network namespace
// that stands for the machine, so that nothing listens on the real one's
// addresses. In that second run it does nothing, and reports false.
func RerunInNamespace(t *testing.T, flags ...string) (done bool) {
	t.Helper()
	if os.Getenv(inNamespace) != "" {
		return false
	}
	t.Parallel()
	NeedPrograms(t, "unshare", "nsenter", "ip", "redis-cli")
	unshare := func(args ...string) ([]byte, error) {
		cmd := exec.CommandContext(t.Context(), "unshare", append([]string{"--map-root-user", "--net"}, args...)...)
		cmd.Env = append(os.Environ(), inNamespace+"=1")
		return cmd.CombinedOutput()
	}
	if out, err := unshare("ip", "link", "add", "type", "veth"); err != nil {
		Need(t, "a network namespace", fmt.Errorf("%w: %s", err, out))
	}
	out, err := unshare(append([]string{os.Args[0], "-test.v", "-test.run=^" + t.Name() + "$"}, flags...)...)
	if err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Fatalf("%v\n%s", err, out)
	}
	return true
}

// Container is a second namespace, at the other end of a virtual cable.
type Container struct{ pid string }

// Command prepares a program to run on the container's network.
func (c Container) Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "nsenter", slices.Concat([]string{"-t", c.pid, "-n", program}, args)...)
}

// PlugInContainer makes a container that lasts for a test which RerunInNamespace runs.
func PlugInContainer(t *testing.T) Container {
	t.Helper()
	if os.Getenv(inNamespace) == "" {
		t.Fatal("a container is plugged only into the namespace of RerunInNamespace")
	}
	// It echoes once it is there, and ends with its input.
	holder := exec.Command("unshare", "--net", "sh", "-c", "echo; exec cat")
	input, inputErr := holder.StdinPipe()
	output, outputErr := holder.StdoutPipe()
	if err := errors.Join(inputErr, outputErr, holder.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		input.Close()
		_ = holder.Wait()
	})
	if _, err := bufio.NewReader(output).ReadByte(); err != nil {
		t.Fatal(err)
	}
	pid := strconv.Itoa(holder.Process.Pid)
	inside := "nsenter -t " + pid + " -n "
	for _, line := range []string{
		"ip link set lo up",
		"ip link add machine type veth peer name container netns " + pid,
		"ip address add " + MachineIP + "/24 dev machine",
		"ip link set machine up",
		inside + "ip address add " + ContainerIP + "/24 dev container",
		inside + "ip link set container up",
		inside + "ip link set lo up",
	} {
		words := strings.Fields(line)
		if out, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", line, err, out)
		}
	}
	return Container{pid}
}
