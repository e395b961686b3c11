package node

import (
	"github.com/shardlab/shardlab/node/internal/handler/bitcmd"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/debugcmd"
	"github.com/shardlab/shardlab/node/internal/handler/geocmd"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/hllcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/handler/migratecmd"
	"github.com/shardlab/shardlab/node/internal/handler/servercmd"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/sortcmd"
	"github.com/shardlab/shardlab/node/internal/handler/streamcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/handler/tablecmd"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/lua/script"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/service/observe"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/service/tracking"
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
	s.offerRestart()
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
