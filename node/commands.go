package node

import (
	"github.com/shardlab/shardlab/node/internal/command/bitcmd"
	"github.com/shardlab/shardlab/node/internal/command/clientcmd"
	"github.com/shardlab/shardlab/node/internal/command/configcmd"
	"github.com/shardlab/shardlab/node/internal/command/debugcmd"
	"github.com/shardlab/shardlab/node/internal/command/geocmd"
	"github.com/shardlab/shardlab/node/internal/command/hashcmd"
	"github.com/shardlab/shardlab/node/internal/command/hllcmd"
	"github.com/shardlab/shardlab/node/internal/command/keycmd"
	"github.com/shardlab/shardlab/node/internal/command/listcmd"
	"github.com/shardlab/shardlab/node/internal/command/migratecmd"
	"github.com/shardlab/shardlab/node/internal/command/servercmd"
	"github.com/shardlab/shardlab/node/internal/command/setcmd"
	"github.com/shardlab/shardlab/node/internal/command/sortcmd"
	"github.com/shardlab/shardlab/node/internal/command/streamcmd"
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
	"github.com/shardlab/shardlab/node/internal/command/tablecmd"
	"github.com/shardlab/shardlab/node/internal/command/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/memory"
	"github.com/shardlab/shardlab/node/internal/observe"
	"github.com/shardlab/shardlab/node/internal/pubsub"
	"github.com/shardlab/shardlab/node/internal/script"
	"github.com/shardlab/shardlab/node/internal/tracking"
)

// registerCommands binds the families of handlers that need only the engine.
func (s *server) registerCommands() {
	servercmd.Register(s.engine)
	memory.Register(s.engine)
	observe.Register(s.engine)
	tracking.Register(s.engine)
	s.hub = pubsub.New(s.engine)

	clientcmd.Register(s.engine)
	debugcmd.Register(s.engine)
	keycmd.Register(s.engine)
	tablecmd.Register(s.engine)
	configcmd.Register(s.engine)
	s.delegateConfigRewrite()
	migratecmd.Register(s.engine)
	streamcmd.Register(s.engine)
	bitcmd.Register(s.engine)
	hllcmd.Register(s.engine)
	stringcmd.Register(s.engine)
	hashcmd.Register(s.engine)
	listcmd.Register(s.engine)
	setcmd.Register(s.engine)
	zsetcmd.Register(s.engine)
	geocmd.Register(s.engine)
	sortcmd.Register(s.engine)
	script.Register(s.engine)
}
