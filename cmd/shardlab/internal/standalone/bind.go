package standalone

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/shardlab/shardlab/node"
)

// narrowBind keeps a node that anyone could command off other machines.
// Protected mode would turn their clients away, but not guard the bus.
func (s *Server) narrowBind() error {
	hasUsers := s.get("aclfile") != "" || strings.Contains("\n"+string(s.Config.Text()), "\nuser ")
	if s.get("protected-mode") == "no" || s.get("requirepass") != "" || hasUsers {
		return nil
	}
	if everywhere, _ := node.DefaultConfig().Get("bind"); s.get("bind") == everywhere {
		return s.Config.Set("bind", "127.0.0.1 -::1")
	}
	for addr := range strings.FieldsSeq(s.get("bind")) {
		addr = strings.TrimPrefix(addr, "-")
		if ip, _ := netip.ParseAddr(addr); !ip.IsLoopback() && addr != "localhost" {
			return fmt.Errorf("binding %s lets other machines in: set requirepass, or set protected-mode no", addr)
		}
	}
	return nil
}
