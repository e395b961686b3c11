package realserver

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// rootVariable names a directory with an installation for each version, such as redis-7.2/bin/redis-server.
const rootVariable = "SHARDLAB_REAL_SERVERS"

// Program is the real server that a node of some version is checked against.
type Program struct {
	// As is the node's version.
	As flavor.Flavor
	// Path is the program's file.
	Path string
}

// ForEach runs a test in parallel for each version. The default is checked against
// whichever redis-server is on the PATH, as no registry has its own program.
func ForEach(t *testing.T, test func(*testing.T, Program)) {
	t.Parallel()
	for _, f := range flavor.All() {
		t.Run(f.String(), func(t *testing.T) {
			t.Parallel()
			path, err := find(f)
			testkit.Need(t, "the real "+f.String(), err)
			test(t, Program{f, path})
		})
	}
}

func find(f flavor.Flavor) (path string, err error) {
	if root := os.Getenv(rootVariable); root != "" {
		if path, err = exec.LookPath(filepath.Join(root, f.String(), "bin", strings.ToLower(f.Product())+"-server")); err == nil {
			return path, nil
		}
	}
	if path, err = exec.LookPath("redis-server"); err != nil || f == flavor.Default || (Program{f, path}).Matches() {
		return path, err
	}
	return "", fmt.Errorf("it is neither on the PATH nor under $%s", rootVariable)
}

// Matches reports whether the program is the node's own version, at any patch.
func (p Program) Matches() bool {
	banner, _ := exec.Command(p.Path, "--version").Output()
	_, series, _ := strings.Cut(p.As.String(), "-")
	return strings.Contains(string(banner), " v="+series+".")
}

// StockConfig returns the name of the configuration file that came with the program.
func (p Program) StockConfig() string {
	if prefix := filepath.Dir(filepath.Dir(p.Path)); prefix != "/usr" && prefix != "/" {
		return filepath.Join(prefix, "etc", strings.ToLower(p.As.Product())+".conf")
	}
	return "/etc/redis/redis.conf"
}
