package export

import "regexp"

// auxiliaryFields matches the name=value fields that follow an address and its hostname.
var auxiliaryFields = regexp.MustCompile(`(?m)^(\S+ [^,\s]+,[^,\s]*),\S*`)

// portableTable returns a nodes.conf that Redis 7.0 reads too. It would take
// the newer fields for part of a hostname, and newer servers do without them.
func portableTable(table []byte) []byte {
	return auxiliaryFields.ReplaceAll(table, []byte("$1"))
}
