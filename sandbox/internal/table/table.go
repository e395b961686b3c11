// Package table reads and readdresses the nodes.conf files of a stopped cluster.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

var (
	ownLine = regexp.MustCompile(`(?m)^(\S+) \S+ myself\S* (\S+)`)
	// address matches the start of a line: the ID, the IP, the port and the bus port.
	address = regexp.MustCompile(`(?m)^\S+ [^\s,@]*:\d+@\d+`)
)

// Node is a node's nodes.conf, and where the others will find the node.
type Node struct {
	Table []byte
	// IP is empty if it is to stay as the tables have it.
	IP      string
	BusPort int
}

// Owner returns the ID of the node whose table it is, and that of its primary.
// Each is empty if there is none.
func Owner(table []byte) (id, primaryID string) {
	own := ownLine.FindSubmatch(table)
	if own == nil {
		return "", ""
	}
	return string(own[1]), strings.TrimPrefix(string(own[2]), "-")
}

// Readdress returns each node's table with the new addresses of them all. Nodes
// that move together cannot tell each other, as each looks in the old place.
// What a table says of any other server stays as it is.
func Readdress(nodes []Node) [][]byte {
	byID := map[string]Node{}
	for _, n := range nodes {
		if id, _ := Owner(n.Table); id != "" {
			byID[id] = n
		}
	}
	tables := make([][]byte, len(nodes))
	for i, n := range nodes {
		tables[i] = address.ReplaceAllFunc(n.Table, func(old []byte) []byte {
			id, rest, _ := bytes.Cut(old, []byte(" "))
			rest, _, _ = bytes.Cut(rest, []byte("@"))
			colon := bytes.LastIndexByte(rest, ':')
			ip, port := string(rest[:colon]), rest[colon+1:]
			moved, ours := byID[string(id)]
			if !ours || ip == "" { // An address that is not known stays so.
				return old
			}
			return fmt.Appendf(nil, "%s %s:%s@%d", id, cmp.Or(moved.IP, ip), port, moved.BusPort)
		})
	}
	return tables
}
