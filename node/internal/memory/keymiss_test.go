package memory_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/enginetest"
	"github.com/shardlab/shardlab/node/internal/memory"
)

func TestObjectNotifiesNoKeyMiss(t *testing.T) {
	s := enginetest.New(t, memory.Register, stringcmd.Register)
	s.Engine.Config.NotifyKeyspaceEvents = config.NotifyKeyMiss
	s.Run(`
		OBJECT ENCODING a => nil
		GET b             => nil`)
	s.WantNotified("keymiss b")
}
