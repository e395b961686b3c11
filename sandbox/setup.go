package sandbox

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// setup is what the settings come to for one node.
type setup struct {
	place network.Place
	files home.NodeFiles
	// config has all its directives but the reserved ones.
	config node.Config
	// sharedUsers is the ACL file that all nodes read and none may write, if there is one.
	sharedUsers string
}

// blueprint gives the setup of the node on any port.
type blueprint struct {
	settings settings
	// dir is empty in memory.
	dir string
	// common is every node's setup, but for its port. Among folders it is the first node's.
	common setup
}

// newBlueprint reads and checks the directives of every node, and returns notices about them.
func newBlueprint(s settings, dir string) (b blueprint, notices []string, err error) {
	b = blueprint{settings: s, dir: dir}
	if !s.Folders {
		b.common, notices, err = s.resolve(dir, nil)
		return b, notices, err
	}
	for i, port := range s.Ports {
		own, more, err := b.ofFolder(port)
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

func (b blueprint) of(port int) (setup, error) {
	if b.settings.Folders {
		own, _, err := b.ofFolder(port)
		return own, err
	}
	own := b.common
	own.place, own.files = network.Place{Port: port}, home.FilesOf(port)
	return own, nil
}

func (b blueprint) ofFolder(port int) (setup, []string, error) {
	f, err := folder.Read(b.dir, port)
	if err != nil {
		return setup{}, nil, err
	}
	if f.TLS != b.settings.TLS {
		return setup{}, nil, fmt.Errorf("the folder %d and the cluster in %s differ on TLS: all nodes use it, or none", port, b.dir)
	}
	own, notices, err := b.settings.resolve(b.dir, &f)
	own.place, own.files = network.Place{Port: port, BusPort: f.BusPort}, f.Files
	return own, notices, err
}

// diskIn returns the node's disk in a sandbox's directory.
func (u setup) diskIn(dir string) host.Disk {
	return u.withUsers(host.Dir(filepath.Join(dir, u.files.Dir)))
}

// withUsers has a disk show the shared ACL file as the node's own.
func (u setup) withUsers(disk host.Disk) host.Disk {
	if u.sharedUsers == "" {
		return disk
	}
	return inputs.Shadowed{Disk: disk, Name: u.files.Users, Original: u.sharedUsers}
}

// ownDirectives are the node's ports, and the names of the files on its disk.
func (u setup) ownDirectives(tls bool, busPort int) []directive {
	port := strconv.Itoa(u.place.Port)
	list := []directive{{"port", port}}
	if tls {
		list = []directive{{"port", "0"}, {"tls-port", port}}
	}
	if busPort != (network.Place{Port: u.place.Port}).Bus() {
		list = append(list, directive{"cluster-port", strconv.Itoa(busPort)})
	}
	if u.sharedUsers != "" {
		list = append(list, directive{"aclfile", u.files.Users})
	}
	return append(list,
		directive{"cluster-config-file", u.files.Table},
		directive{"dbfilename", u.files.Dump},
		directive{"appendfilename", u.files.AOF},
		directive{"appenddirname", u.files.AOFDir})
}
