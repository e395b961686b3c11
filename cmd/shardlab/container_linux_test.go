package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// The sandbox runs in a container. The test stands outside, where it has only
// the API and the ports that it maps, as under Testcontainers.
func TestASandboxInAContainer(t *testing.T) {
	if testkit.RerunInNamespace(t, "-binary", binary(t)) {
		return
	}
	container, home := testkit.PlugInContainer(t), t.TempDir()
	inside := func(args ...string) (string, error) {
		cmd := container.Command(context.WithoutCancel(t.Context()), binary(t), args...)
		cmd.Dir = home
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	wide := []string{"up", "-d", "--bind", "0.0.0.0", "--password", "secret", "--endpoint", "6379", "--api", ":8080", "--config", "renamed.conf"}
	check(t, os.WriteFile(filepath.Join(home, "renamed.conf"), []byte("rename-command CONFIG settings\n"), 0o600))
	out, _ := inside(wide...)
	wantText(t, out, "give it a token of its own")
	t.Cleanup(func() { _, _ = inside("stop") })
	if out, err := inside(append(wide, "--token", "sesame")...); err != nil {
		t.Fatal(err, out)
	}

	const api = "http://" + testkit.ContainerIP + ":8080"
	t.Setenv("SHARDLAB_API", api)
	t.Setenv("SHARDLAB_TOKEN", "sesame")
	l := newLab(t)
	mapped, announce := map[int]string{}, []string{"announce"}
	for port := 30001; port <= 30006; port++ {
		mapped[port] = mapPort(t, port)
		announce = append(announce, fmt.Sprint(port, "=localhost:", mapped[port]))
	}
	endpoint := mapPort(t, 6379)
	cli := func(line string) string {
		out, _ := exec.CommandContext(t.Context(), "redis-cli", strings.Fields("--no-auth-warning -a secret -p "+line)...).CombinedOutput()
		return string(out)
	}

	t.Run("mapped ports", func(t *testing.T) {
		wantText(t, cli(mapped[30001]+" get foo"), "MOVED 12182 127.0.0.1:30003")
		l.run(append(announce, "endpoint=localhost:"+endpoint)...)
		wantText(t, cli(mapped[30001]+" get foo"), "MOVED 12182 localhost:"+mapped[30003])
		wantText(t, cli(endpoint+" -c set foo bar"), "OK")
		l.run("clock", "speed", "10")
		l.run("reshard", "--key", "foo", "--to", "30002")
		l.run("failover", "key:foo")
		wantText(t, l.run("call", "-c", "--node", "1", "get", "foo"), "bar")
		l.run("kill", "30001")
		l.run("wait")
		for range 6 {
			wantText(t, cli(endpoint+" -c get foo"), "bar")
		}
		env := decode[map[string]string](t, l.run("env", "--format", "json"))
		if env["SHARDLAB_API"] != api || env["SHARDLAB_DIR"] != "" || env["SHARDLAB_URL"] != "redis://default:secret@localhost:"+endpoint {
			t.Errorf("outside, env prints %v", env)
		}
	})
	t.Run("the host's files", func(t *testing.T) {
		target := filepath.Join(t.TempDir(), "out")
		for _, line := range []string{
			"export " + target, "inject before export " + target, "inject after inject before export " + target,
			"call config set maxmemory 0 TLS-CA-CERT-DIR " + home, "call settings set dbfilename other.rdb",
		} {
			_, err := l.try(strings.Fields(line)...)
			wantText(t, fmt.Sprint(err), "an API beyond loopback refuses")
		}
		if _, err := os.Stat(target); !os.IsNotExist(err) {
			t.Errorf("the export was written: %v", err)
		}
		wantText(t, l.run("call", "-c", "--node", "2", "sadd", "set", "dir"), "1")
		wantText(t, l.run("call", "--node", "2", "config", "set", "maxmemory", "0"), "OK")
		if got := l.run("tail", "2", "-n", "2", "--no-follow"); strings.Count(got, "\n") != 2 {
			t.Errorf("tail printed %q", got)
		}
		if out, err := inside("export", target); err != nil {
			t.Errorf("beside the sandbox: %v: %s", err, out)
		}
	})
	t.Run("the token", func(t *testing.T) {
		for header, want := range map[string]int{"Accept": http.StatusUnauthorized, "Authorization": http.StatusOK, "Origin": http.StatusForbidden} {
			request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, api+"/v1/status", nil)
			check(t, err)
			request.Header.Set(header, "Bearer sesame")
			response, err := new(http.Transport).RoundTrip(request)
			check(t, err)
			response.Body.Close()
			if response.StatusCode != want {
				t.Errorf("with the token as %s: got %s", header, response.Status)
			}
		}
		t.Setenv("SHARDLAB_TOKEN", "barley")
		_, err := l.try("status")
		wantText(t, fmt.Sprint(err), "refuses the token")
	})
	wantText(t, l.run("stop"), "Stopped the sandbox at "+api)
	_, err := l.try("status")
	wantText(t, fmt.Sprint(err), "none answers at "+api)
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}

// mapPort forwards a free port of the machine to one of the container, and returns it.
func mapPort(t *testing.T, port int) string {
	t.Helper()
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	relay := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		to.Close()
	}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp", fmt.Sprint(testkit.ContainerIP, ":", port))
			if err != nil {
				near.Close()
				continue
			}
			go relay(near, far)
			go relay(far, near)
		}
	}()
	_, outside, _ := net.SplitHostPort(listener.Addr().String())
	return outside
}
