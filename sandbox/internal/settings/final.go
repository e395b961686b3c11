package settings

import (
	"net/netip"
	"path/filepath"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// ForSandbox returns all the directives of a node that is about to start on a host.
func (b Blueprint) ForSandbox(u Setup, own Overrides, h *network.Host) (node.Config, error) {
	cfg, err := own.Over(u.Config)
	if err != nil {
		return cfg, err
	}
	list := append(u.ownDirectives(b.settings.TLS, h.BusPort()), Directive{"bind", h.Bind()})
	if b.dir != "" {
		// The log and the certificates are in the sandbox's directory, whichever folder the node is in.
		above := ""
		if b.settings.Folders {
			above = b.dir
		}
		list = append(list, Directive{"dir", filepath.Join(b.dir, u.Files.Dir)}, Directive{"logfile", filepath.Join(above, u.Files.Log)})
		if b.settings.TLS {
			list = append(list, certificateDirectives(above)...)
		}
	}
	err = setAll(&cfg, list)
	return cfg, err
}

// ForServer returns all the directives with which a real server takes a node's place.
func (b Blueprint) ForServer(u Setup, own Overrides) (node.Config, error) {
	cfg, err := own.Over(u.Config)
	if err == nil {
		err = setAll(&cfg, u.ownDirectives(b.settings.TLS, u.Place.Bus()), serverBind(b.settings.BindIP()))
	}
	return cfg, err
}

// serverBind has a server listen on, and dial from, the loopback address by which the others know it.
func serverBind(ip netip.Addr) []Directive {
	switch bind := ip.String(); {
	case bind == "127.0.0.1":
		return []Directive{{"bind", bind + " -::1"}}
	case ip.IsLoopback() && ip.Is4():
		return []Directive{{"bind", bind}, {"bind-source-addr", bind}}
	case ip.IsLoopback(), bind == "0.0.0.0":
		return []Directive{{"bind", bind}}
	default:
		return []Directive{{"bind", "127.0.0.1 " + bind}}
	}
}
