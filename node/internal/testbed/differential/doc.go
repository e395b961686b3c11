// Package differential has only tests. They send the same commands to a node and
// to the redis-server on PATH, and compare what comes back.
//
// That server is Redis 7.0 on Debian, while a node follows Valkey 8.0. Where the
// two differ, differences_test.go says how. None of that is excused when the
// server turns out to be Valkey, so running against one checks the list itself:
//
//	ln -s "$(command -v valkey-server)" bin/redis-server
//	PATH=$PWD/bin:$PATH go test ./node/internal/testbed/differential -seeds 1000
package differential
