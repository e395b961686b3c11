package export

import "regexp"

var (
	// auxiliaryFields matches the name=value fields that follow an address and its hostname.
	auxiliaryFields = regexp.MustCompile(`(?m)^(\S+ [^,\s]+,[^,\s]*),\S*`)
	primaryNames    = regexp.MustCompile(`(?m)^primary(auth|user) `)
	clientAddresses = regexp.MustCompile(`(?m)^cluster-announce-client-ipv[46] `)
)

// portableTable returns a nodes.conf that Redis 7.0 reads too. It would take
// the newer fields for part of a hostname, and newer servers do without them.
func portableTable(table []byte) []byte {
	return auxiliaryFields.ReplaceAll(table, []byte("$1"))
}

// PortableConfig returns a valkey.conf in which what the sandbox itself sets
// is spelt as Redis 7.0 knows it too, or else is left as a comment.
func PortableConfig(text []byte) []byte {
	text = primaryNames.ReplaceAll(text, []byte("master$1 "))
	return clientAddresses.ReplaceAll(text, []byte("# Valkey 8.0 or later: $0"))
}
