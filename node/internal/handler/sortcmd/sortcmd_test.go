package sortcmd_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/sortcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func start(t *testing.T) *enginetest.Server {
	return enginetest.New(t, sortcmd.Register, stringcmd.Register, hashcmd.Register, listcmd.Register, setcmd.Register, zsetcmd.Register)
}

func TestANumberEndsAtANUL(t *testing.T) {
	start(t).Run(`
		RPUSH l 2 "1\x00junk"
		SORT l => ["1\x00junk" "2"]`)
}

func TestOrder(t *testing.T) {
	start(t).Run(`
		RPUSH l 10 9 1e0 1
		SORT l                          => ["1" "1e0" "9" "10"]
		SORT l ALPHA DESC LIMIT 1 2     => ["1e0" "10"]
		SORT l LIMIT -5 1               => ["1"]
		SORT l LIMIT 9 1                => []
		SORT l BY nosort DESC LIMIT 1 -1 => ["1e0" "9" "10"]
		ZADD z 1 b 2 a
		SORT z                          => -ERR One or more scores can't be converted into double
		SORT z BY nosort                => ["b" "a"]
		SORT_RO z ALPHA                 => ["a" "b"]
		SORT_RO z STORE d               => -ERR syntax error
		SORT none                       => []
		SET text v
		SORT text                       => -WRONGTYPE Operation against a key holding the wrong kind of value`)
}

func TestPatterns(t *testing.T) {
	start(t).Run(`
		RPUSH l a b c
		MSET w:a 2 w:b -1 w:a-> arrow
		HSET h:a f z
		HSET h:c f ""
		SORT l BY w:*                     => ["b" "c" "a"]
		SORT l BY h:*->f ALPHA            => ["b" "c" "a"]
		SORT l BY w:* GET # GET h:*->f    => ["b" nil "c" "" "a" "z"]
		SORT l ALPHA LIMIT 0 1 GET w:*-> GET h:* GET w:a => ["arrow" nil nil]`)
}

func TestStoredOrderDoesNotDependOnASetsOwn(t *testing.T) {
	s := start(t)
	s.Run(`SADD s c a b`)
	s.WantNotified()
	s.Run(`
		SORT s BY nosort                  => ["c" "a" "b"]
		SORT s BY nosort STORE d          => 3
		LRANGE d 0 -1                     => ["a" "b" "c"]
		SORT s BY none:* ALPHA GET # GET none:* STORE d => 6
		LRANGE d 0 -1                     => ["a" "" "b" "" "c" ""]
		SORT none STORE d                 => 0`)
	s.WantNotified("sortstore d", "sortstore d", "del d")
}

func TestClusterKeepsPatternsInTheKeysSlot(t *testing.T) {
	s := start(t)
	s.Engine.Config.ClusterEnabled = true
	const why = " option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots."
	s.Run(`
		RPUSH {t}l 1
		SORT {t}l BY {t}w* GET {t}v* GET # => [nil "1"]
		SORT {t}l BY nosort                => ["1"]
		SORT {t}l BY w*{t}                 => -ERR BY` + why + `
		SORT {t}l GET {u}v*                => -ERR GET` + why)
}

// someKeysOnly lets every command through, for a user who may not read every key.
type someKeysOnly struct{ engine.Access }

func (someKeysOnly) MustAuthenticate(*engine.Session) bool { return false }
func (someKeysOnly) Authorize(*engine.Call) error          { return nil }
func (someKeysOnly) ReadsAnyKey(*engine.Call) bool         { return false }

func TestPatternsNeedAccessToEveryKey(t *testing.T) {
	s := start(t)
	s.Engine.Hooks.Access = someKeysOnly{}
	s.Run(`
		SORT l BY nosort => []
		SORT l BY w*     => -ERR BY option of SORT denied due to insufficient ACL permissions.
		SORT l GET v*    => -ERR GET option of SORT denied due to insufficient ACL permissions.`)
}

func TestRepeatedValuesCannotFillMemory(t *testing.T) {
	s := start(t)
	s.Send("HSET", "h:a", "f", strings.Repeat("x", 1<<20))
	s.Run(`
		RPUSH l` + strings.Repeat(" a", 2000) + `
		SORT l BY h:*->f ALPHA => -` + string(resp.ErrTooLarge))
}
