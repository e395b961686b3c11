package sandbox

import (
	"bytes"
	"net/netip"
	"os"

	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

// readdress tells a saved cluster's nodes, before they start, where they all are in this run.
func readdress(members []*member, ip netip.Addr) error {
	h := members[0].sandbox.home
	nodes := make([]table.Node, len(members))
	for i, m := range members {
		nodes[i].Table, _ = os.ReadFile(h.Path(home.FilesOf(m.port).Table)) // The node will say what is wrong with it.
		nodes[i].BusPort = m.host.BusPort()
		if get(m.sandbox.config, "cluster-announce-ip") == "" {
			nodes[i].IP = ip.String()
		}
	}
	for i, text := range table.Readdress(nodes) {
		if bytes.Equal(text, nodes[i].Table) {
			continue
		}
		if err := h.WriteFile(home.FilesOf(members[i].port).Table, text); err != nil {
			return err
		}
	}
	return nil
}
