package cluster

import (
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// flagNames are the flags that CLUSTER NODES and nodes.conf show, in their order.
var flagNames = []struct {
	flag bus.Flags
	name string
}{
	{bus.FlagMyself, "myself"},
	{bus.FlagPrimary, "master"},
	{bus.FlagReplica, "slave"},
	{bus.FlagPFail, "fail?"},
	{bus.FlagFail, "fail"},
	{bus.FlagHandshake, "handshake"},
	{bus.FlagNoAddress, "noaddr"},
	{bus.FlagNoFailover, "nofailover"},
}

// AppendNode appends a node's line of CLUSTER NODES, without the newline.
func (s *State) AppendNode(dst []byte, n *Node, v Viewer) []byte {
	dst = appendEndpoint(dst, n, n.IPFor(v), n.PortFor(v))
	if hostname := n.HostnameFor(v); hostname != "" {
		dst = append(append(dst, ','), hostname...)
	}
	return s.appendStanding(dst, n)
}

// AppendConfig appends the text of nodes.conf.
func (s *State) AppendConfig(dst []byte) []byte {
	for _, n := range s.nodes {
		if n.Is(bus.FlagHandshake) {
			continue
		}
		if !s.settings.Flavor.Has(flavor.ShardIDs) {
			dst = append(s.AppendNode(dst, n, Viewer{TLS: s.settings.TLS}), '\n')
			continue
		}
		names := n.Names()
		dst = appendEndpoint(dst, n, n.address.IP, int(n.address.TCPPort))
		dst = append(append(dst, ','), names.Hostname...)
		dst = appendField(dst, "availability-zone=", names.Zone)
		dst = appendPortField(dst, ",client-tls-port=", names.ClientTLSPort)
		dst = appendPortField(dst, ",client-tcp-port=", names.ClientPort)
		dst = appendField(dst, "client-ipv6=", names.ClientIPv6)
		dst = appendField(dst, "client-ipv4=", names.ClientIPv4)
		dst = appendNumber(dst, ",tls-port=", uint64(n.address.TLSPort))
		dst = appendField(dst, "nodename=", names.Nodename)
		dst = append(append(dst, ",shard-id="...), n.shard[:]...)
		dst = append(s.appendStanding(dst, n), '\n')
	}
	return fmt.Appendf(dst, "vars currentEpoch %d lastVoteEpoch %d\n", s.currentEpoch, s.lastVoteEpoch)
}

// appendField leaves out a value that would make the file unreadable. The
// node's next heartbeat brings it back.
func appendField(dst []byte, label, value string) []byte {
	if value == "" || !bus.IsPlain(value) {
		return dst
	}
	return append(append(append(dst, ','), label...), value...)
}

func appendPortField(dst []byte, label string, port uint16) []byte {
	if port == 0 {
		return dst
	}
	return appendNumber(dst, label, uint64(port))
}

func appendNumber(dst []byte, before string, n uint64) []byte {
	return strconv.AppendUint(append(dst, before...), n, 10)
}

func appendEndpoint(dst []byte, n *Node, ip string, port int) []byte {
	dst = append(append(append(dst, n.id[:]...), ' '), ip...)
	return appendNumber(appendNumber(dst, ":", uint64(port)), "@", uint64(n.address.BusPort))
}

// appendStanding appends what follows the address in a node's line.
func (s *State) appendStanding(dst []byte, n *Node) []byte {
	dst = appendFlags(append(dst, ' '), n.flags)
	if n.primary != nil {
		dst = append(append(dst, ' '), n.primary.id[:]...)
	} else {
		dst = append(dst, " -"...)
	}
	dst = appendNumber(dst, " ", uint64(n.pingSent.unixMilli()))
	dst = appendNumber(dst, " ", uint64(n.pongReceived.unixMilli()))
	dst = appendNumber(dst, " ", n.ConfigEpoch())
	if n.Connected() {
		dst = append(dst, " connected"...)
	} else {
		dst = append(dst, " disconnected"...)
	}
	for _, r := range n.slots {
		if dst = appendNumber(dst, " ", uint64(r[0])); r.Len() > 1 {
			dst = appendNumber(dst, "-", uint64(r[1]))
		}
	}
	if n == s.myself {
		dst = s.appendOpenSlots(dst)
	}
	return dst
}

func appendFlags(dst []byte, flags bus.Flags) []byte {
	start := len(dst)
	for _, f := range flagNames {
		if flags.Has(f.flag) {
			dst = append(append(dst, f.name...), ',')
		}
	}
	if len(dst) == start {
		return append(dst, "noflags"...)
	}
	return dst[:len(dst)-1]
}

func (s *State) appendOpenSlots(dst []byte) []byte {
	for n := range slotset.Of(append(s.migrating.sorted(), s.importing.sorted()...)...).All() {
		other, arrow := s.migrating[n], "->-"
		if other == nil {
			other, arrow = s.importing[n], "-<-"
		}
		dst = append(appendNumber(dst, " [", uint64(n)), arrow...)
		dst = append(append(dst, other.id[:]...), ']')
	}
	return dst
}
