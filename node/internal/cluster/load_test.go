package cluster

import (
	"errors"
	"regexp"
	"strings"
	"testing"
)

// withIDs spells out the IDs that the examples abbreviate.
var withIDs = strings.NewReplacer(
	"AAA", strings.Repeat("a", 40), "BBB", strings.Repeat("b", 40), "CCC", strings.Repeat("c", 40),
	"SH1", strings.Repeat("1", 40), "SH2", strings.Repeat("2", 40),
).Replace

var (
	valkeyConfig = withIDs(`AAA 127.0.0.1:30001@40001,,tls-port=0,shard-id=SH1 myself,master - 0 0 1 connected 0-99 866 [5->-BBB] [200-<-BBB]
BBB ::1:30002@40002,two.example,client-ipv4=10.0.0.2,tls-port=31002,nodename=two,shard-id=SH2 master,fail - 0 0 7 disconnected 100-865
CCC 127.0.0.1:30003@40003,,tls-port=0,shard-id=SH2 slave,nofailover BBB 0 0 7 disconnected
vars currentEpoch 9 lastVoteEpoch 8
`)
	redisConfig = withIDs(`AAA 127.0.0.1:30001@40001 myself,master - 0 0 1 connected 0-99 866 [5->-BBB] [200-<-BBB]
BBB ::1:30002@40002,two.example master,fail - 0 0 7 disconnected 100-865
CCC 127.0.0.1:30003@40003 slave,nofailover BBB 0 0 7 disconnected
vars currentEpoch 9 lastVoteEpoch 8
`)
)

func load(config string) (*State, error) {
	return Load([]byte(config), defaultSettings(firstPort), oneStream(1, 2), testStart)
}

func TestConfigIsWrittenAsItWasRead(t *testing.T) {
	for name, config := range map[string]string{
		"Valkey's":           valkeyConfig,
		"saved by an editor": "\ufeff" + strings.ReplaceAll(valkeyConfig, "\n", "\r\n"),
	} {
		s, err := load(config)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		want(t, name, string(s.AppendConfig(nil)), valkeyConfig)
	}
}

func TestRedisConfigLacksOnlyTheNamedFields(t *testing.T) {
	s, err := load(redisConfig)
	if err != nil {
		t.Fatal(err)
	}
	namedFields := regexp.MustCompile(`,?,tls-port=\S+`)
	want(t, "written", namedFields.ReplaceAllString(string(s.AppendConfig(nil)), ""), redisConfig)
	want(t, "shards, with the replica in its primary's", len(s.Shards()), 2)
}

func TestDamagedConfigIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct{ old, damaged, cause string }{
		{"AAA 127", "xyz 127", `line 1: "xyz" is not a node ID`},
		{"myself,master", "master", "no node is flagged myself"},
		{"master,fail", "myself,master", "line 2: a second node is flagged myself"},
		{"master,fail", "boss", `line 2: "boss" is not a flag`},
		{"100-865", "99-865", "line 2: two nodes serve slot 99"},
		{"100-865", "100-16384", `line 2: "100-16384" is not a range of slots`},
		{"[5->-BBB]", "[5->-", `line 1: "" is not a node ID`},
		{":30003@", ":70000@", `line 3: "70000" is not a port`},
		{"nofailover BBB", "nofailover CCC", "line 3: node " + withIDs("CCC") + " cannot follow"},
		{" 0 0 7 disconnected\n", "\n", "line 3: a node needs 8 fields"},
		{"lastVoteEpoch 8", "lastVoteEpoch x", `line 4: "x" is not an epoch`},
		{"vars currentEpoch 9 lastVoteEpoch 8\n", "", "the vars line is missing"},
	} {
		_, err := load(strings.Replace(valkeyConfig, withIDs(c.old), withIDs(c.damaged), 1))
		if !errors.Is(err, ErrDamagedConfig) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("with %q for %q: got %v, want %s", c.damaged, c.old, err, c.cause)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(valkeyConfig)
	f.Add(redisConfig)
	f.Fuzz(func(t *testing.T, config string) {
		s, err := load(config)
		if err != nil {
			return
		}
		s.Flush()
		saved := string(s.AppendConfig(nil))
		if _, err := load(saved); err != nil {
			t.Fatalf("what was saved does not load: %v\n%s", err, saved)
		}
	})
}
