package node

import (
	"net"
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/command"
)

// anyPort is a network on which every listener gets a free port.
type anyPort struct{ host.TCP }

func (n anyPort) Listen(traffic host.Traffic, _ string) (net.Listener, error) {
	return n.TCP.Listen(traffic, "127.0.0.1:0")
}

func TestEveryListedCommandHasAHandler(t *testing.T) {
	for i, version := range slices.Repeat(Versions(), 2) {
		clusterMode := []string{"yes", "no"}[i/len(Versions())]
		cfg, _, err := ParseArgs([]string{"--as", version, "--cluster-enabled", clusterMode})
		if err != nil {
			t.Fatal(err)
		}
		n, err := Start(cfg, Env{Network: anyPort{}, Disk: host.Memory()})
		if err != nil {
			t.Fatal(err)
		}
		var unbuilt []string
		n.inspect(func(s *server) {
			for _, spec := range s.engine.Table.All() {
				// A command with subcommands needs a handler only if it can stand alone.
				if !s.engine.Handles(spec) && !spec.Flags.Any(command.Unbuilt) && (len(spec.Subcommands) == 0 || spec.Accepts(1)) {
					unbuilt = append(unbuilt, spec.Name)
				}
			}
		})
		n.Kill()
		if !slices.Equal(unbuilt, []string{"lolwut"}) {
			t.Errorf("as %s with cluster-enabled %s, these have no handler: %v", version, clusterMode, unbuilt)
		}
	}
}
