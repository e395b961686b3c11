package debugcmd_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/debugcmd"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func start(t *testing.T) *enginetest.Server {
	s := enginetest.New(t, debugcmd.Register, listcmd.Register, setcmd.Register, stringcmd.Register)
	s.Engine.Config.EnableDebugCommand = config.PermitLocal
	return s
}

func TestDigestTellsDataApartButNotHowItWasMade(t *testing.T) {
	digest := func(script string) string {
		s := start(t)
		s.Run(script)
		return s.Do("DEBUG DIGEST")
	}
	if got := digest(""); got != strings.Repeat("0", 40) {
		t.Errorf("no data: %s", got)
	}
	if digest("SADD k a b") != digest("SADD k b a") {
		t.Error("the order of a set matters")
	}
	seen := map[string]string{}
	for _, script := range []string{"SET k a", "SET j a", "SET k a EX 9", "SADD k a", "RPUSH k a b", "RPUSH k b a", "RPUSH k a a b b"} {
		d := digest(script)
		if other, clash := seen[d]; clash {
			t.Errorf("%q and %q have one digest", script, other)
		}
		seen[d] = script
	}
}

func TestPopulateIsNotPropagated(t *testing.T) {
	s := start(t)
	s.Run(`
		DEBUG POPULATE 2 p 9
		MGET p:1 p:2               => ["value:1\x00\x00" nil]
		DEBUG POPULATE 9999999999  => -ERR DEBUG POPULATE makes at most 4 GB of keys
		DEBUG JMAP                 => -ERR unknown subcommand or wrong number of arguments for 'JMAP'. Try DEBUG HELP.`)
	s.WantEffects()
}

func TestSegfaultEndsTheNodeWithoutAReply(t *testing.T) {
	s := start(t)
	s.Run("DEBUG SEGFAULT =>")
	if err := s.Engine.Process.Err(); err == nil || !strings.Contains(err.Error(), "DEBUG SEGFAULT") {
		t.Errorf("Err() = %v", err)
	}
}
