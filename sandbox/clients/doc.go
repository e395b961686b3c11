// Package clients tests a sandbox with real client libraries. It is a module of
// its own, so that those who import shardlab keep their versions of them.
package clients
