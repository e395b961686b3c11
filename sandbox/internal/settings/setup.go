package settings

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Setup is what the settings come to for one node.
type Setup struct {
	Place network.Place
	Files home.NodeFiles
	// Config has all its directives but the reserved ones.
	Config node.Config
	// sharedUsers is the ACL file that all nodes read and none may write, if there is one.
	sharedUsers string
}

// Blueprint gives the setup of the node on any port.
type Blueprint struct {
	settings Settings
	// dir is empty in memory.
	dir string
	// common is every node's Setup, but for its port. Among folders it is the first node's.
	common Setup
}

// NewBlueprint reads and checks the directives of every node, and returns notices about them.
func NewBlueprint(s Settings, dir string) (b Blueprint, notices []string, err error) {
	b = Blueprint{settings: s, dir: dir}
	if !s.Folders {
		b.common, notices, err = s.resolve(dir, nil)
		return b, notices, err
	}
	for i, port := range s.Ports {
		own, more, err := b.ofFolder(port, s.VersionOf(port))
		if err != nil {
			return b, nil, err
		}
		if i == 0 {
			b.common = own
		}
		notices = append(notices, slices.DeleteFunc(more, func(notice string) bool { return slices.Contains(notices, notice) })...)
	}
	return b, notices, nil
}

// Common returns what the setups of all nodes share, or that of the first if each has its own.
func (b Blueprint) Common() Setup { return b.common }

// NodeTimeout returns the cluster-node-timeout that nodes start with.
func (b Blueprint) NodeTimeout() time.Duration {
	millis, _ := strconv.ParseInt(get(b.common.Config, "cluster-node-timeout"), 10, 64)
	return time.Duration(millis) * time.Millisecond
}

// Of returns the setup of the node on a port.
func (b Blueprint) Of(port int) (Setup, error) { return b.OfAs(port, b.settings.VersionOf(port)) }

// OfAs is Of for a node of another version than the settings give it.
func (b Blueprint) OfAs(port int, version string) (own Setup, err error) {
	if b.settings.Folders {
		own, _, err = b.ofFolder(port, version)
		return own, err
	}
	if own = b.common; version != own.Config.As() {
		own, _, err = b.settings.allAs(version).resolve(b.dir, nil)
	}
	own.Place, own.Files = network.Place{Port: port}, home.FilesOf(port)
	return own, err
}

func (b Blueprint) ofFolder(port int, version string) (Setup, []string, error) {
	f, err := folder.Read(b.dir, port)
	if err != nil {
		return Setup{}, nil, err
	}
	if f.TLS != b.settings.TLS {
		return Setup{}, nil, fmt.Errorf("the folder %d and the cluster in %s differ on TLS: all nodes use it, or none", port, b.dir)
	}
	own, notices, err := b.settings.allAs(version).resolve(b.dir, &f)
	own.Place, own.Files = network.Place{Port: port, BusPort: f.BusPort}, f.Files
	return own, notices, err
}

// Password returns the requirepass that the node starts with.
func (u Setup) Password() string { return get(u.Config, "requirepass") }

// Renames reports whether the node's rename-command gives a command another name.
func (u Setup) Renames(command, name string) bool {
	for line := range strings.Lines(strings.ToLower(string(u.Config.Text()))) {
		if words, _ := input.Split(line); slices.Equal(words, []string{"rename-command", command, strings.ToLower(name)}) {
			return true
		}
	}
	return false
}

// DiskIn returns the node's disk in a sandbox's directory.
func (u Setup) DiskIn(dir string) host.Disk {
	return u.WithUsers(host.Dir(filepath.Join(dir, u.Files.Dir)))
}

// WithUsers has a disk show the shared ACL file as the node's own.
func (u Setup) WithUsers(disk host.Disk) host.Disk {
	if u.sharedUsers == "" {
		return disk
	}
	return inputs.Shadowed{Disk: disk, Name: u.Files.Users, Original: u.sharedUsers}
}

// ownDirectives are the node's ports, and the names of the files on its disk.
func (u Setup) ownDirectives(tls bool, busPort int) []Directive {
	port := strconv.Itoa(u.Place.Port)
	list := []Directive{{"port", port}}
	if tls {
		list = []Directive{{"port", "0"}, {"tls-port", port}}
	}
	if busPort != (network.Place{Port: u.Place.Port}).Bus() {
		list = append(list, Directive{"cluster-port", strconv.Itoa(busPort)})
	}
	if u.sharedUsers != "" {
		list = append(list, Directive{"aclfile", u.Files.Users})
	}
	return append(list,
		Directive{"cluster-config-file", u.Files.Table},
		Directive{"dbfilename", u.Files.Dump},
		Directive{"appendfilename", u.Files.AOF},
		Directive{"appenddirname", u.Files.AOFDir})
}

// Stored is all that a node has while it is not running.
type Stored struct {
	Setup     Setup
	Overrides Overrides
	Disk      host.Disk
}
