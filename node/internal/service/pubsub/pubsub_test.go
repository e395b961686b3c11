package pubsub_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func start(t *testing.T) (publisher *enginetest.Server, subscriber *enginetest.Client) {
	s := enginetest.New(t, clientcmd.Register, configcmd.Register, stringcmd.Register, func(e *engine.Engine) { pubsub.New(e) })
	return s, s.Connect()
}

func TestChannelsAndPatterns(t *testing.T) {
	s, sub := start(t)
	sub.Run(`
		UNSUBSCRIBE    => ["unsubscribe" nil 0]
		SUBSCRIBE a b  => ["subscribe" "a" 1] ["subscribe" "b" 2]
		PSUBSCRIBE a*  => ["psubscribe" "a*" 3]
		PING           => ["pong" ""]
		GET k          => -ERR Can't execute 'get': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context`)
	s.Run(`
		PUBLISH a hi       => 2
		SPUBLISH a hi      => 0
		PUBSUB NUMSUB a z  => ["a" 1 "z" 0]
		PUBSUB CHANNELS b* => ["b"]`)
	s.WantEffects("PUBLISH a hi", "SPUBLISH a hi")
	sub.Run(`
		=> ["message" "a" "hi"] ["pmessage" "a*" "a" "hi"]
		UNSUBSCRIBE  => ["unsubscribe" "a" 2] ["unsubscribe" "b" 1]
		RESET`)
	s.Run(`PUBSUB NUMPAT => 0`)
}

func TestAMessageToOneselfFollowsTheReply(t *testing.T) {
	s, _ := start(t)
	s.Run(`
		HELLO 3
		SUBSCRIBE a  => >["subscribe" "a" 1]
		MULTI
		PUBLISH a hi
		PING
		EXEC         => [1 PONG] >["message" "a" "hi"]`)
}

func TestShardSubscribersAreToldWhenTheSlotLeaves(t *testing.T) {
	s, sub := start(t)
	sub.Run("SSUBSCRIBE foo\nSSUBSCRIBE hello")
	s.Turn(func() { s.Engine.Hooks.SlotLost.Tell(12182) })
	s.Run("SPUBLISH foo hi => 0\nSPUBLISH hello hi => 1")
	sub.Run(`=> ["sunsubscribe" "foo" 1] ["smessage" "hello" "hi"]`)
}

func TestKeyspaceNotifications(t *testing.T) {
	s, sub := start(t)
	sub.Run(`SUBSCRIBE __keyspace@0__:k __keyevent@0__:set`)
	s.Run("SET k unheard\nCONFIG SET notify-keyspace-events KE$\nSET k v EX 5")
	sub.Run(`=> ["message" "__keyspace@0__:k" "set"] ["message" "__keyevent@0__:set" "k"]`)
}

func TestNotificationsThatNameFields(t *testing.T) {
	s := enginetest.NewAs(t, flavor.Redis88, configcmd.Register, func(e *engine.Engine) { pubsub.New(e) })
	sub := s.Connect()
	sub.Run("PSUBSCRIBE *")
	for letters, want := range map[string]string{
		"hS": `"__subkeyspace@0__:k" "hset|1:a,2:bc"]`,
		"hT": `"__subkeyevent@0__:hset" "1:k|1:a,2:bc"]`,
		"hI": `"__subkeyspaceitem@0__:k\na" "hset"] ["pmessage" "*" "__subkeyspaceitem@0__:k\nbc" "hset"]`,
		"hV": `"__subkeyspaceevent@0__:hset|k" "1:a,2:bc"]`,
		"hK": `"__keyspace@0__:k" "hset"]`,
	} {
		s.Run("CONFIG SET notify-keyspace-events " + letters)
		s.Turn(func() { s.Engine.NotifyFields("hset", "k", []string{"a", "bc"}) })
		sub.Run(`=> ["pmessage" "*" ` + want)
	}
}
