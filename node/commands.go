package node

import (
	"github.com/shardlab/shardlab/node/internal/command/configcmd"
	"github.com/shardlab/shardlab/node/internal/command/migratecmd"
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
)

// registerCommands binds the families of handlers that need only the engine.
func (s *server) registerCommands() {
	configcmd.Register(s.engine)
	migratecmd.Register(s.engine)
	stringcmd.Register(s.engine)
}
