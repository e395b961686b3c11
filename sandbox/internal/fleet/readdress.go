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
		nodes[i].Table, _ = os.ReadFile(h.Path(tableOf(m))) // The node will say what is wrong with it.
		m.savedID, m.savedPrimaryID = table.Owner(nodes[i].Table)
		nodes[i].BusPort = m.host.BusPort()
		if announced, _ := m.setup.Config.Get("cluster-announce-ip"); announced == "" {
			nodes[i].IP = ip.String()
		}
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
