package differential_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// readsOf returns the commands that show all there is to a key.
func readsOf(c *conn, key string) [][]string {
	read := map[string]string{
		"none": "GET @", "string": "GET @", "list": "LRANGE @ 0 -1", "hash": "HGETALL @", "set": "SMEMBERS @",
		"zset": "ZRANGE @ 0 -1 WITHSCORES", "stream": "XINFO STREAM @ FULL COUNT 0",
	}[c.must("TYPE", key).Text]
	args := strings.Fields(read)
	args[slices.Index(args, "@")] = key
	reads := [][]string{args, {"PEXPIRETIME", key}}
	if args[0] == "HGETALL" {
		names := texts(sorted(c.must("HKEYS", key).Value, 1))
		if expiries := append([]string{"HPEXPIRETIME", key, "FIELDS", strconv.Itoa(len(names))}, names...); c.do(expiries...).Err() == nil {
			reads = append(reads, expiries)
		}
	}
	return reads
}

func (s *session) agreeOnKey(key string) {
	s.t.Helper()
	for _, args := range readsOf(s.client.ours, key) {
		s.agree(args...)
	}
}

// agreeOnData checks that the real server, the replica, and the node after a
// crash all hold what the node holds.
func (s *session) agreeOnData() {
	s.t.Helper()
	keys, _ := s.agree("KEYS", "*")
	for _, key := range texts(keys.Value) {
		s.agreeOnKey(key)
	}
	want := contents(s.client.ours)
	if acks := s.client.ours.must("WAIT", "1", "0"); acks.Int != 1 {
		s.t.Fatalf("WAIT returned %s", acks)
	}
	replica := dial(s.t, s.replica.addr, s.protocol)
	replica.must("READONLY")
	s.wantContents("the replica", replica, want)
	s.reload(s.t)
	s.wantContents("the reloaded node", dial(s.t, s.primary.addr, s.protocol), want)
}

func (s *session) wantContents(holder string, c *conn, want string) {
	s.t.Helper()
	if got := contents(c); got != want {
		s.t.Errorf("%s holds other data than the primary did\n%s", holder, contrast(got, want))
	}
}

// contents returns a node's data, with its exact expiries and stream IDs.
func contents(c *conn) string {
	var data strings.Builder
	for _, key := range texts(sorted(c.must("KEYS", "*").Value, 1)) {
		for _, args := range readsOf(c, key) {
			value := c.must(args...).Value
			switch args[0] {
			case "XINFO": // Each node has its own index, and notes for itself when a consumer was last seen.
				value = without(value, "radix-tree-keys radix-tree-nodes seen-time active-time")
			case "ZRANGE": // A sorted set that has shrunk is loaded in the small encoding.
				value = rewrite(value, unsignedZero)
			default:
				value = canonical(args, value)
			}
			fmt.Fprintf(&data, "%s %s; ", key, enginetest.Format(value))
		}
	}
	return data.String()
}

func unsignedZero(v resp.Value) resp.Value {
	if v.Text == "-0" {
		v.Text = "0"
	}
	return v
}
