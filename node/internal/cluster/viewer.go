package cluster

import "cmp"

// Viewer is how a client is connected, which decides the addresses that it is given.
type Viewer struct {
	TLS, IPv6 bool
	// Outside, if set, is the port forwarding that lies between clients and nodes.
	Outside Forwarding
}

// Forwarding returns where clients reach an address, or "" and 0 if that is the address itself.
type Forwarding func(ip string, port int) (outsideHost string, outsidePort int)

func (n *Node) outside(v Viewer) (host string, port int) {
	if v.Outside == nil {
		return "", 0
	}
	return v.Outside(n.address.IP, n.address.ClientPort(v.TLS))
}

// IPFor returns the IP at which a client can reach the node. A forwarded host
// takes its place even if it is a name, as many clients read no other field.
func (n *Node) IPFor(v Viewer) string {
	forwarded, _ := n.outside(v)
	if v.IPv6 {
		return cmp.Or(forwarded, n.Names().ClientIPv6, n.address.IP)
	}
	return cmp.Or(forwarded, n.Names().ClientIPv4, n.address.IP)
}

// HostnameFor returns the node's hostname as a client is told it, if it has one.
func (n *Node) HostnameFor(v Viewer) string {
	if n.Names().Hostname == "" {
		return ""
	}
	forwarded, _ := n.outside(v)
	return cmp.Or(forwarded, n.Names().Hostname)
}

// PortFor returns the port at which a client can reach the node.
func (n *Node) PortFor(v Viewer) int {
	_, forwarded := n.outside(v)
	announced := n.Names().ClientPort
	if v.TLS {
		announced = n.Names().ClientTLSPort
	}
	return cmp.Or(forwarded, int(announced), n.address.ClientPort(v.TLS))
}
