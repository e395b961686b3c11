package clusternet

import (
	"cmp"
	"net"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// topology answers the engine's questions about where a key belongs.
type topology struct{ *Driver }

// Healthy leaves it to LOADING to turn away the clients of a node that has yet to join.
func (t topology) Healthy() bool { return t.state.OK() || !t.joined }

func (t topology) Slot(n int) engine.SlotState {
	s := t.state
	state := engine.SlotState{Migrating: s.MigratingTo(n) != nil, Importing: s.ImportingFrom(n) != nil}
	switch s.Owner(n) {
	case nil:
		state.Owner = engine.Nobody
	case s.Myself():
		state.Owner = engine.Myself
	case s.Myself().Primary():
		state.Owner = engine.MyPrimary
	default:
		state.Owner = engine.AnotherShard
	}
	return state
}

func (t topology) OwnerAddr(n int, s *engine.Session) string {
	return t.redirectTo(t.state.Owner(n), s)
}

func (t topology) TargetAddr(n int, s *engine.Session) string {
	return t.redirectTo(t.state.MigratingTo(n), s)
}

// redirectTo puts no brackets around an IPv6 address, as clients expect none.
func (t topology) redirectTo(n *cluster.Node, s *engine.Session) string {
	viewer := t.Viewer(s)
	return t.Endpoint(n, viewer) + ":" + strconv.Itoa(n.PortFor(viewer))
}

// Viewer returns how a session is connected.
func (d *Driver) Viewer(s *engine.Session) cluster.Viewer {
	viewer := cluster.Viewer{TLS: d.process.Config.TLSCluster, Outside: d.options.Forwarding}
	if conn, ok := s.Conn.(*process.Conn); ok && s.Kind == engine.Client {
		if local, ok := conn.LocalAddr().(*net.TCPAddr); ok {
			viewer.TLS, viewer.IPv6 = conn.Secure(), local.IP.To4() == nil
		}
	}
	return viewer
}

// Endpoint returns a node's host as cluster-preferred-endpoint-type would have it.
func (d *Driver) Endpoint(n *cluster.Node, viewer cluster.Viewer) string {
	switch d.process.Config.ClusterPreferredEndpointType {
	case config.EndpointHostname:
		return cmp.Or(n.HostnameFor(viewer), "?")
	case config.EndpointUnknown:
		return ""
	default:
		return n.IPFor(viewer)
	}
}
