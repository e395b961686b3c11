package sandbox_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

func TestFind(t *testing.T) {
	status := sandbox.Status{
		Formed: true,
		Nodes: []sandbox.NodeStatus{
			{Port: 7000, ID: "aa11", Addr: "db:7000", ConfigEpoch: 1, Slots: []slot.Range{{0, 999}}},
			{Port: 7001, ID: "aa22", ConfigEpoch: 2, Slots: []slot.Range{{12000, 12999}}},
			{Port: 7002, ID: "9123456", ConfigEpoch: 3, Slots: []slot.Range{{900, 999}}},
			{Port: 7003, ID: "b", ReplicaOf: new(7001), State: sandbox.Down, ReplicationOffset: 9},
			{Port: 7004, ID: "c", ReplicaOf: new(7001), State: sandbox.Running, ReplicationOffset: 1},
			{Port: 7006, ID: "d", ReplicaOf: new(7001), State: sandbox.Running, ReplicationOffset: 2},
		},
		Guests: []sandbox.Guest{{Port: 8000, ID: "e", Addr: "127.0.0.1:8000", Slots: []slot.Range{{5000, 5000}}}},
	}
	for name, want := range map[string]int{
		"7001": 7001, "1": 7000, "6": 7006, "AA2": 7001, "912345": 7002,
		"127.0.0.1:7002": 7002, "localhost:7002": 7002, "[::1]:7002": 7002, "db:7000": 7000,
		"key:foo": 7001, "key:{hello}:a": 7000, "slot:866": 7000, "slot:900": 7002,
		"replica-of:key:foo": 7006, "replica-of:2": 7006,
	} {
		if n, err := status.Find(name); err != nil || n.Port != want {
			t.Errorf("%s: got %d, %v; want %d", name, n.Port, err, want)
		}
	}
	for name, want := range map[string]string{
		"7005":            "a port (7000-7004, 7006), a position (1-6)",
		"":                "no node is named",
		"0":               "no node is named",
		"9":               "no node is named",
		"elsewhere:7000":  "no node is named",
		"aa":              "7000 and 7001 both start with aa",
		"kye:foo":         "did you mean key:?",
		"key=foo":         "did you mean key:foo?",
		"slot866":         "did you mean slot:866?",
		"702":             "did you mean 7002?",
		"70003":           "a port (7000-7004, 7006)",
		"slot:x":          "not a slot",
		"slot:2000":       "no node serves slot 2000",
		"slot:5000":       "does not run",
		"8000":            "does not run",
		"replica-of:7000": "7000 has no replica",
		"replica-of:7004": "itself a replica of 7001",
	} {
		if n, err := status.Find(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %d, %v; want an error with %q", name, n.Port, err, want)
		}
	}
}
