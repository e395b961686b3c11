package folder

import "regexp"

var (
	primaryNames    = regexp.MustCompile(`(?m)^primary(auth|user) `)
	clientAddresses = regexp.MustCompile(`(?m)^cluster-announce-client-ipv[46] `)
)

// PortableConfig returns a valkey.conf in which what the sandbox itself sets
// is spelt as Redis 7.0 knows it too, or else is left as a comment.
func PortableConfig(text []byte) []byte {
	text = primaryNames.ReplaceAll(text, []byte("master$1 "))
	return clientAddresses.ReplaceAll(text, []byte("# Valkey 8.0 or later: $0"))
}
