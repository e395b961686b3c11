package node

import (
	"errors"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/shardlab/shardlab/node/host"
)

// crowdedNetwork has no port left for one kind of traffic, and a free one for the other.
type crowdedNetwork struct {
	anyPort
	busy host.Traffic
}

func (c crowdedNetwork) Listen(traffic host.Traffic, addr string) (net.Listener, error) {
	if traffic == c.busy {
		return nil, syscall.EADDRINUSE
	}
	return c.anyPort.Listen(traffic, addr)
}

// Harnesses take "Server initialized" to mean that they need not try other ports.
func TestABusyPortStopsANodeBeforeItIsInitializedOrWritesAFile(t *testing.T) {
	for name, busy := range map[string]host.Traffic{"clients": host.Clients, "bus": host.Bus} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			cfg, _, err := ParseArgs([]string{"--dir", dir, "--bind", "127.0.0.1", "--cluster-enabled", "yes", "--appendonly", "yes"})
			if err != nil {
				t.Fatal(err)
			}
			var log strings.Builder
			n, err := Start(cfg, Env{Network: crowdedNetwork{busy: busy}, Log: &log})
			if err == nil {
				n.Kill()
			}
			if !errors.Is(err, syscall.EADDRINUSE) || !strings.Contains(err.Error(), name) {
				t.Errorf("got %v", err)
			}
			if files, _ := os.ReadDir(dir); len(files) > 0 || strings.Contains(log.String(), "Server initialized") {
				t.Errorf("it wrote %v, and logged:\n%s", files, &log)
			}
		})
	}
}
