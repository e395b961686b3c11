package script_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/lua/script"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

func load(source string) string { return "FUNCTION LOAD " + strconv.Quote(source) }

func TestLibrariesReplicateAndPersist(t *testing.T) {
	t.Parallel()
	for _, directives := range [][]string{{"appendonly no"}, {"appendonly yes"}, {"appendonly yes", "aof-use-rdb-preamble no"}} {
		primary := nodetest.Start(t, directives...)
		primary.Run(load(script.LibraryOf("early", "f")))
		replica := primary.StartReplica()
		primary.Run(load(script.LibraryOf("doomed", "h")) + "\n" + load(script.LibraryOf("late", "g")) + "\n FUNCTION DELETE doomed")
		list := primary.Do("FUNCTION LIST WITHCODE")
		replica.Await("FUNCTION LIST WITHCODE", list)

		kept := `FCALL f 0 => "early"` + "\n FUNCTION LIST WITHCODE => " + list
		primary.Run("SAVE")
		primary.Restart()
		primary.Run(kept + "\n BGREWRITEAOF")
		primary.AwaitInfo("aof_rewrite_in_progress:0")
		primary.Restart()
		primary.Run(kept)
		primary.WantInfo("number_of_libraries:2", "number_of_functions:2")
	}
}

func TestLibrariesLoadFromARealServersRDB(t *testing.T) {
	t.Parallel()
	source := realserver.Start(t)
	source.Must("FUNCTION", "LOAD", script.LibraryOf("saved", "f"))
	source.Must("SAVE")
	saved, err := os.ReadFile(filepath.Join(source.Dir, "dump.rdb"))
	if err != nil {
		t.Fatal(err)
	}
	n := nodetest.New(t, nodetest.DiskWith(nodetest.Files{"dump.rdb": string(saved)}))
	if err := n.Boot(); err != nil {
		t.Fatal(err)
	}
	n.Run(`FCALL f 0 => "saved"`)
}

func TestScriptsRunAsTheirCaller(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run(`
		ACL SETUSER app on nopass ~app:* +@scripting +get
		AUTH app any
		EVAL "return {redis.acl_check_cmd('GET', 'app:1'), redis.acl_check_cmd('GET', 'x'), redis.acl_check_cmd('DEL', 'app:1')}" 0 => [1 nil nil]`)
	n.Refuses(`EVAL "redis.call('GET', 'x')" 0`, "ERR ACL failure in script: No permissions to access a key")
	n.Refuses(`EVAL "redis.call('DEL', 'app:1')" 0`, "ERR ACL failure in script: User app has no permissions to run the 'del' command")
	n.Refuses(`EVAL "redis.acl_check_cmd('GET')" 0`, "Wrong number of args")
}

func TestAScriptIsSeenInTheLogAndInInfo(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.WantInfo("used_memory_vm_total:0", "number_of_cached_scripts:0", "evicted_scripts:0")
	n.Run(`
		EVAL "server.log(server.LOG_WARNING, 'seen', 42) server.log(server.LOG_DEBUG, 'hidden')" 0 => nil
		EVAL "return {server.SERVER_NAME, server.VALKEY_VERSION_NUM, redis.REDIS_VERSION}" 0 => ["valkey" 524289 "7.2.4"]
		SCRIPT HELP
		FUNCTION HELP`)
	n.Refuses(`EVAL "server.log(9, 'x')" 0`, "Invalid log level.")
	n.WantInfo("number_of_cached_scripts:3")
	if log := n.Log(); !strings.Contains(log, "# seen 42\n") || strings.Contains(log, "hidden") {
		t.Errorf("the log is:\n%s", log)
	}
}

func TestAScriptsCommandsCountForItsCaller(t *testing.T) {
	n := nodetest.Start(t)
	n.Run(`EVAL "server.call('PING') server.call('PING')" 0`)
	if got := n.Do("CLIENT INFO"); !strings.Contains(got, ` tot-cmds=3\n`) {
		t.Errorf("CLIENT INFO = %s, want tot-cmds=3", got)
	}
}
