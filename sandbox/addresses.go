package sandbox

import (
	"context"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/fleet"
)

// WithEndpoint adds a port that always leads to a running node, as a managed
// service's configuration endpoint does; 0 finds a free one. [Access] names it.
func WithEndpoint(port int) Option { return func(o *options) { o.Endpoint = &port } }

// WithZones spreads the primaries over zones, and keeps each replica out of its primary's.
func WithZones(zones ...string) Option { return func(o *options) { o.Zones = slices.Clone(zones) } }

// WithAPIAt serves the control API at an IP:PORT, where [Dial] reaches it. On
// loopback an empty token gets a random one. Any other address needs a token, and
// refuses what would read or write this machine's files. Neither is remembered.
func WithAPIAt(addr, token string) Option {
	return func(o *options) { o.APIAddr, o.Token = addr, token }
}

// Announce has redirects and slot maps name other addresses, as mapped ports
// need. It takes a host:port for each name of a node, and lasts until the sandbox
// stops or runs announce --clear. Replication, MIGRATE and the actions go on
// using the real ports.
func (s *Sandbox) Announce(_ context.Context, addrs map[string]string) error {
	var announcements []fleet.Announcement
	for _, name := range slices.Sorted(maps.Keys(addrs)) {
		announcements = append(announcements, fleet.Announcement{Name: name, Addr: addrs[name]})
	}
	return s.lab.Fleet.Announce(nobody, announcements)
}
