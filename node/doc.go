// Package node runs one Valkey-compatible server, with its client and bus
// listeners, inside the calling process.
//
// Most programs want package sandbox, which runs a whole cluster of them.
package node
