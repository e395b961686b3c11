package script

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/slot"
)

// topology gives this node every slot but those of the listed keys.
type topology map[string]engine.SlotState

func (topology) Healthy() bool                          { return true }
func (topology) OwnerAddr(int, *engine.Session) string  { return "owner:1" }
func (topology) TargetAddr(int, *engine.Session) string { return "target:1" }

func (t topology) Slot(at int) engine.SlotState {
	for key, state := range t {
		if slot.Of(key) == at {
			return state
		}
	}
	return engine.SlotState{Owner: engine.Myself}
}

func TestClusterRules(t *testing.T) {
	s := start(t)
	s.Run("SET {moving}here 1")
	s.Engine.Config.ClusterEnabled = true
	s.Engine.Hooks.Topology = topology{
		"foreign": {Owner: engine.AnotherShard}, "unserved": {},
		"moving": {Owner: engine.Myself, Migrating: true}, "coming": {Owner: engine.AnotherShard, Importing: true},
	}
	const both = "redis.call('SET', 'a', 1) return redis.call('SET', 'b', 1)"
	s.want("-MOVED", "EVAL", "return 1", "1", "foreign")
	s.want("-CROSSSLOT", "EVAL", "return 1", "2", "a", "b")
	s.want("OK", "EVAL", both, "0")
	s.want("OK", "EVAL", "#!lua flags=allow-cross-slot-keys\n"+both, "1", "c")
	s.want("-ERR Script attempted to access keys that do not hash to the same slot", "EVAL", "#!lua\n"+both, "0")
	s.want("-ERR Script attempted to access keys that do not hash", "EVAL", "#!lua\nreturn redis.call('GET', 'a')", "1", "b")
	s.want("-ERR Can not run script on cluster, 'no-cluster' flag is set.", "EVAL", "#!lua flags=no-cluster\nreturn 1", "0")
	s.wantEach("-ERR Script attempted to access a non local key", "redis.call('GET', 'foreign')", "redis.call('GET', '{moving}gone')")
	s.wantEach("-ERR Script attempted to access a slot not served", "redis.call('GET', 'unserved')")
	s.wantEach("-ERR Command 'mget' in script attempted to access keys that don't hash", "redis.call('MGET', 'a', 'b')")
	s.wantEach("-ERR Unable to execute command 'mget' in script", "redis.call('MGET', '{moving}here', '{moving}gone')")
	s.Session.Asking = true
	s.want("OK", "EVAL", "return redis.call('SET', KEYS[1], 1)", "1", "coming")
}

func TestOutOfMemoryRules(t *testing.T) {
	s := start(t)
	s.Engine.Config.MaxMemory, s.Engine.Hooks.MakeRoom = 1, func() bool { return false }
	const set = "return redis.call('SET', 'k', 1)"
	s.want("-OOM command not allowed when used memory > 'maxmemory'. script:", "EVAL", set, "0")
	s.want("OK", "EVAL", "redis.call('DEL', 'k') "+set, "0")
	s.want("-OOM", "EVAL", "#!lua\nreturn 1", "0")
	s.want("OK", "EVAL", "#!lua flags=allow-oom\n"+set, "0")
	s.want("1", "EVAL", "#!lua flags=no-writes\nreturn 1", "0")

	// Dispatch cannot see the flags of a script that is not loaded yet.
	s.Run("MULTI \n SCRIPT LOAD \"#!lua\\nreturn 2\" \n EVALSHA " + digest("#!lua\nreturn 2") + " 0")
	s.want(`["`+digest("#!lua\nreturn 2")+`" -OOM allow-oom flag is not set`, "EXEC")
}

func TestReadOnlyRules(t *testing.T) {
	s := start(t)
	const set, get = "return redis.call('SET', 'k', 1)", "return redis.call('EXISTS', 'k')"
	s.want("-ERR Write commands are not allowed from read-only scripts.", "EVAL_RO", set, "0")
	s.want("-ERR Write commands are not allowed from read-only scripts.", "EVAL", "#!lua flags=no-writes\n"+set, "0")
	s.want("-ERR Can not execute a script with write flag using *_ro command.", "EVAL_RO", "#!lua\n"+get, "0")

	s.Turn(func() { s.Engine.SetReplica(true) })
	s.want("0", "EVAL", get, "0")
	s.want("-READONLY You can't write against a read only replica. script:", "EVAL", set, "0")
	s.want("-READONLY", "EVAL", "#!lua\n"+get, "0")

	s.Engine.Config.ReplicaServeStaleData = false
	s.want("-MASTERDOWN", "EVAL", "return 1", "0")
	s.want("-MASTERDOWN", "EVAL", "#!lua flags=no-writes\nreturn 1", "0")
	s.want("1", "EVAL", "#!lua flags=no-writes,allow-stale\nreturn 1", "0")
	s.want("-ERR Can not execute the command on a stale replica", "EVAL", "#!lua flags=no-writes,allow-stale\n"+get, "0")
}

func TestShebangErrors(t *testing.T) {
	s := start(t)
	s.wantEach("-ERR Invalid script shebang", "#!lua")
	s.wantEach("-ERR Unexpected engine in script shebang: #!js", "#!js\n")
	s.wantEach("-ERR Unknown lua shebang option: name=x", "#!lua name=x\n")
	s.wantEach("-ERR Unexpected flag in script shebang: fast", "#!lua flags=no-writes,fast\n")
	s.wantEach("user_script:2: here", "#!lua flags=\nerror('here')")
}
