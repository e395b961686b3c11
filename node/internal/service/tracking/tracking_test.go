package tracking_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/service/tracking"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func start(t *testing.T, options string) (writer *enginetest.Server, cache *enginetest.Client) {
	s := enginetest.New(t, clientcmd.Register, keycmd.Register, stringcmd.Register, tracking.Register, memory.Register, func(e *engine.Engine) { pubsub.New(e) })
	cache = s.Connect()
	cache.Run("HELLO 3\nCLIENT TRACKING ON " + options)
	return s, cache
}

func TestAKeyIsInvalidatedOnceForEachRead(t *testing.T) {
	s, cache := start(t, "")
	cache.Run("GET k")
	s.Run("SET k 1\nSET k 2\nSET unread 1\nFLUSHALL")
	cache.Run(`=> >["invalidate" ["k"]] >["invalidate" nil]`)
}

func TestAnEvictionIsToldBeforeTheReplyOfTheRequestThatCausedIt(t *testing.T) {
	s, cache := start(t, "")
	cache.Run("SET k v\nGET k")
	s.Engine.Config.MaxMemory, s.Engine.Config.MaxMemoryPolicy = 1, config.AllKeysRandom
	cache.Run(`PING => >["invalidate" ["k"]] PONG`)
}

func TestOptInHoldsForOneCommandOrTransaction(t *testing.T) {
	s, cache := start(t, "OPTIN")
	cache.Run("CLIENT CACHING YES\nMULTI\nPING\nGET a\nEXEC\nGET b")
	s.Run("MSET a 1 b 1")
	cache.Run(`=> >["invalidate" ["a"]]`)
}

func TestBroadcastByPrefix(t *testing.T) {
	s, cache := start(t, "BCAST PREFIX a: NOLOOP")
	s.Run("MSET a:1 v a:2 v b:1 v")
	cache.Run(`
		=> >["invalidate" ["a:1" "a:2"]]
		SET a:1 own => OK
		CLIENT TRACKINGINFO => {"flags" ~["on" "bcast" "noloop"] "redirect" 0 "prefixes" ["a:"]}
		CLIENT TRACKING ON BCAST PREFIX a => -ERR Prefix 'a' overlaps with an existing prefix 'a:'. Prefixes for a single client must not overlap.`)
}

func TestRedirect(t *testing.T) {
	s, cache := start(t, "")
	listener := s.Connect()
	listener.Run("SUBSCRIBE __redis__:invalidate")
	cache.Run("CLIENT TRACKING ON REDIRECT 3\nMGET a b")
	s.Run("SET a 1")
	listener.Run(`=> ["message" "__redis__:invalidate" ["a"]]`)
	s.Run("CLIENT KILL ID 3\nSET b 1")
	cache.Run(`=> >["tracking-redir-broken" 3]`)
}

func TestAFullTableInvalidatesKeys(t *testing.T) {
	s, cache := start(t, "")
	s.Engine.Config.TrackingTableMaxKeys = 1
	cache.Run("GET a => nil")
	if got := cache.Do("GET b"); got != `nil >["invalidate" ["a"]]` && got != `nil >["invalidate" ["b"]]` {
		t.Errorf("got %s", got)
	}
}
