package fleet

import (
	"bytes"
	"net/netip"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

// readdress tells a saved cluster's nodes, before they start, where they all are in this run.
// It also notes who each one is.
func readdress(h *home.Home, members []*member, ip netip.Addr) error {
	tableOf := func(m *member) string { return filepath.Join(m.setup.Files.Dir, m.setup.Files.Table) }
	nodes := make([]table.Node, len(members))
	for i, m := range members {
		text, _ := os.ReadFile(h.Path(tableOf(m))) // The node will say what is wrong with it.
		nodes[i] = m.placeTable(text, ip)
	}
	for i, text := range table.Readdress(nodes) {
		if bytes.Equal(text, nodes[i].Table) {
			continue
		}
		if err := h.WriteFile(tableOf(members[i]), text); err != nil {
			return err
		}
	}
	return nil
}

// placeTable notes who a node that has yet to start is, and returns where the others will find it.
func (m *member) placeTable(text []byte, ip netip.Addr) table.Node {
	m.savedID, m.savedPrimaryID = table.Owner(text)
	place := table.Node{Table: text, BusPort: m.host.BusPort()}
	if announced, _ := m.setup.Config.Get("cluster-announce-ip"); announced == "" {
		place.IP = ip.String()
	}
	return place
}
