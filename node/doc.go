// Package node runs one Valkey-compatible server, with its client and bus
// listeners, inside the calling process.
//
// [Start] takes a [Config], which is the directives of valkey.conf, and an
// [Env], which is the clocks, network and disk that the node is to use. The
// [Node] can then be paused, killed, asked for a [Snapshot] and sent commands.
//
// Most programs want package sandbox, which runs a whole cluster of them.
package node
