package config

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestSetAndGet(t *testing.T) {
	for _, tt := range []struct{ name, value, want string }{
		{"appendonly", "YES", "yes"},
		{"MaxMemory", "64MB", "67108864"},
		{"maxmemory", "2k", "2000"},
		{"maxmemory", "18446744073709551615", "9223372036854775807"},
		{"maxmemory-policy", "ALLKEYS-lru", "allkeys-lru"},
		{"maxmemory-clients", "10%", "10%"},
		{"cluster-slave-validity-factor", "0", "0"},
		{"cluster-node-timeout", "9223372036854775807", "2147483647000"},
		{"slowlog-log-slower-than", "-1", "-1"},
		{"repl-backlog-size", "1", "16384"},
		{"hz", "0", "1"},
		{"hz", "9999", "500"},
		{"unixsocketperm", "0700", "700"},
		{"save", "", ""},
		{"save", " 900  1 60 5", "900 1 60 5"},
		{"bind", "127.0.0.1 -::1", "127.0.0.1 -::1"},
		{"slaveof", "10.0.0.1 6379", "10.0.0.1 6379"},
		{"replicaof", "NO ONE", ""},
		{"notify-keyspace-events", "KEA", "AKE"},
		{"notify-keyspace-events", "mnxg", "gxnm"},
		{"shutdown-on-sigterm", "force nosave", "nosave force"},
		{"latency-tracking-info-percentiles", "1.50 100", "1.5 100"},
		{"client-output-buffer-limit", "replica 1mb 2 3", "normal 0 0 0 slave 1048576 2 3 pubsub 33554432 8388608 60"},
		{"io-threads", "4", "4"},
	} {
		c := Default()
		if err := c.Set(tt.name, tt.value); err != nil {
			t.Errorf("%s %q: %v", tt.name, tt.value, err)
		} else if got, _ := c.Get(tt.name); got != tt.want {
			t.Errorf("%s %q is shown as %q, want %q", tt.name, tt.value, got, tt.want)
		}
	}
}

func TestRefusedValueChangesNothing(t *testing.T) {
	for _, tt := range []struct{ name, value, want string }{
		{"appendonly", "true", "argument must be 'yes' or 'no'"},
		{"port", "65536", "argument must be between 0 and 65535 inclusive"},
		{"timeout", "+1", "argument couldn't be parsed into an integer"},
		{"maxmemory", "1.5gb", "argument must be a memory value"},
		{"maxmemory", "-1", "argument must be a memory value"},
		{"maxmemory-clients", "101%", "percentage argument must be less or equal to 100"},
		{"appendfsync", "often", "argument(s) must be one of the following: everysec, always, no"},
		{"dbfilename", "../dump.rdb", "dbfilename can't be a path, just a filename"},
		{"dbfilename", `..\dump.rdb`, "dbfilename can't be a path, just a filename"},
		{"appenddirname", "..", "appenddirname can't be a path, just a dirname"},
		{"save", "60", "Invalid save parameters"},
		{"client-output-buffer-limit", "normal 1 1 1 master 1 1 1", "Invalid client class specified in buffer limit configuration."},
		{"cluster-announce-hostname", "a_b", "Hostnames may only contain alphanumeric characters, hyphens or dots"},
		{"cluster-announce-human-nodename", "a\nb", "Announced human node name contained invalid character"},
		{"cluster-announce-ip", "1.2.3.4 x", "argument must be an IP address or a host name"},
		{"cluster-announce-ip", strings.Repeat("a", 256), "argument must be an IP address or a host name"},
		{"cluster-announce-client-ipv4", "::1", "Invalid IPv4 address"},
		{"latency-tracking-info-percentiles", "nan", "latency-tracking-info-percentiles parameters should sit between [0.0,100.0]"},
		{"io-threads", "0", "argument must be between 1 and 128 inclusive"},
	} {
		c := Default()
		if err := Lookup(tt.name).Set(&c, tt.value); err == nil || err.Error() != tt.want {
			t.Errorf("%s %q: got %v, want %q", tt.name, tt.value, err, tt.want)
		}
		if !reflect.DeepEqual(c, Default()) {
			t.Errorf("%s %q changed the configuration", tt.name, tt.value)
		}
	}
}

func TestFieldsHaveTheirUnits(t *testing.T) {
	c := Default()
	got := []time.Duration{c.ClusterNodeTimeout, c.SlowlogLogSlowerThan, c.ReplTimeout, c.LFUDecayTime, c.Save[0].After}
	want := []time.Duration{15 * time.Second, 10 * time.Millisecond, time.Minute, time.Minute, time.Hour}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNamesAreDistinctAndInertDefaultsValid(t *testing.T) {
	for _, d := range Directives() {
		for _, name := range d.Names() {
			if Lookup(name) != d {
				t.Errorf("%s is declared twice", name)
			}
		}
		c := Default()
		before := d.Get(&c)
		if err := d.Set(&c, d.Default); err != nil || d.Get(&c) != before {
			t.Errorf("setting %s to its default gives %q, %v; want %q", d.Name, d.Get(&c), err, before)
		}
	}
}

func TestCopiesAreIndependent(t *testing.T) {
	original := load(t, "io-threads 2\nuser a on\nuser b on\nuser c on\nsave 1 1")
	first, second := original, original
	for c, name := range map[*Config]string{&first: "first", &second: "second"} {
		if _, err := c.Load("x", []byte("io-threads 3\nuser "+name)); err != nil {
			t.Fatal(err)
		}
	}
	threads, _ := original.Get("io-threads")
	if threads != "2" || first.Users[3][0] != "first" || second.Users[3][0] != "second" {
		t.Errorf("io-threads %s, users %v and %v", threads, first.Users, second.Users)
	}
}

func TestSettle(t *testing.T) {
	for text, want := range map[string]string{
		"replicaof 127.0.0.1 1": "not allowed in cluster mode",
		"port 55536":            "would need port 65536",
	} {
		c := load(t, "cluster-enabled yes\n"+text)
		if err := c.Settle(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	c := load(t, "cluster-enabled yes\nport 55536\ncluster-port 1")
	if err := c.Settle(); err != nil || c.Databases != 1 {
		t.Errorf("got %v with %d databases", err, c.Databases)
	}
}
