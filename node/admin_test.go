package node_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

const adminLogin = node.AdminUser + " " + nodetest.AdminKey

// control sends commands through Connect, and fails the test at an error.
func control(t *testing.T, client *node.Client, lines ...string) (last node.Reply) {
	t.Helper()
	for _, line := range lines {
		var err error
		if last, err = client.Do(t.Context(), strings.Fields(line)...); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
	}
	return last
}

func connect(t *testing.T, n *nodetest.Node) *node.Client {
	client := n.Connect()
	t.Cleanup(func() { _ = client.Close() })
	return client
}

func TestTheAdminMigratesIntoAHardenedNodeAndClientsStayOut(t *testing.T) {
	t.Parallel()
	for rules, refusal := range map[string]string{
		"requirepass secret":                      "NOAUTH",
		"user default off":                        "NOAUTH",
		"user default on nopass ~* +ping +select": "NOPERM",
		"rename-command auth ''\nrename-command select ''\nrename-command restore ''": "unknown command",
	} {
		source := nodetest.Start(t)
		target := source.StartPeer(rules)
		source.Run("mset a 1 b 2")
		source.Run(fmt.Sprintf("migrate 127.0.0.1 %d a 0 60000 auth2 %s => OK", target.Port, adminLogin))
		source.Refuses(fmt.Sprintf("migrate 127.0.0.1 %d b 0 60000", target.Port), refusal)
		if keys := target.Snapshot().Keys; keys != 1 {
			t.Errorf("with %q the target has %d keys", rules, keys)
		}
	}
}

func TestTheAdminLogsInUntilItResets(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "user default off", "user plain on >secret +ping", "rename-command hello ''")
	n.Refuses("auth "+node.AdminUser+" wrong", "WRONGPASS")
	n.Refuses("hello 2 auth "+node.AdminUser+" wrong", "unknown command")
	for leave, refusal := range map[string]string{"reset": "NOAUTH", "auth plain secret": "NOPERM"} {
		n.Do("hello 2 auth " + adminLogin)
		n.Run("set k v => OK")
		n.Do(leave)
		n.Refuses("set k v", refusal)
	}
}

func TestWithoutAKeyThereIsNoAdmin(t *testing.T) {
	t.Parallel()
	client := start(t, "", farNetwork{addr: make(chan string, 1)}).Connect()
	defer client.Close()
	if _, err := client.Do(t.Context(), "AUTH", node.AdminUser, ""); err == nil {
		t.Error("an empty key logs in")
	}
}

func TestNoACLCommandReachesTheAdminOrTheOwnClient(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "rename-command dbsize count")
	admin, own := n.Dial(), connect(t, n)
	admin.Run("auth " + adminLogin + " => OK")
	if list := n.Do("acl list"); strings.Contains(list, node.AdminUser) {
		t.Errorf("ACL LIST shows %s", list)
	}
	n.Run(strings.ReplaceAll("acl deluser NAME => 0\nacl setuser NAME off\nclient kill user NAME => 0\nacl deluser NAME => 1", "NAME", node.AdminUser))
	n.Refuses("dbsize", "unknown command")
	n.Run("acl setuser default reset")
	admin.Run("dbsize => 0\ncount => 0\neval \"return redis.call('dbsize')\" 0 => 0")
	control(t, own, "dbsize", "count", "set k v")
}

func TestTheAdminKeyIsNeverShown(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "slowlog-log-slower-than 0", "loglevel debug")
	var traced []node.Command
	n.Trace(func(c node.Command) { traced = append(traced, c) })
	monitor := n.Dial()
	monitor.Run("monitor => OK")
	for _, line := range []string{"auth", "hello 2 auth", "hello 9 auth", "hello 2 oops", "nosuch", "migrate h 1 k 0 1 oops auth2"} {
		n.Do(line + " " + adminLogin)
	}
	n.Do("auth " + nodetest.AdminKey + " " + node.AdminUser)
	shown := n.Do("slowlog get -1") + n.Do("acl log") + n.Log()
	for n.Run("echo end"); !strings.HasSuffix(strings.TrimRight(shown, `"\`), "end"); {
		shown += monitor.Read()
	}
	n.Trace(nil)
	if shown += fmt.Sprint(traced); len(traced) < 7 || strings.Contains(shown, nodetest.AdminKey) {
		t.Errorf("shown:\n%s", shown)
	}
}

func TestThePasswordFollowsConfigSet(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "requirepass first")
	before := n.Password()
	if n.Run("auth first\nconfig set requirepass second"); before != "first" || n.Password() != "second" {
		t.Errorf("it was %q, and is %q", before, n.Password())
	}
}
