package memory_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestObjectNotifiesNoKeyMiss(t *testing.T) {
	s := enginetest.New(t, memory.Register, stringcmd.Register)
	s.Engine.Config.NotifyKeyspaceEvents = config.NotifyKeyMiss
	s.Run(`
		OBJECT ENCODING a => nil
		GET b             => nil`)
	s.WantNotified("keymiss b")
}
