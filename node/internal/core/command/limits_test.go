package command_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/streamcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/handler/tablecmd"
	"github.com/shardlab/shardlab/node/internal/service/acl"
	"github.com/shardlab/shardlab/node/internal/service/observe"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Each request asks for the same data many times over, when its reply is about to be full.
func TestAReplyStopsGrowingAtItsLimit(t *testing.T) {
	if os.Getenv("SHARDLAB_FULL_LIMITS") == "" {
		t.Skip("it takes gigabytes of memory: set SHARDLAB_FULL_LIMITS")
	}
	const element, times = 64 << 10, 100
	s := enginetest.New(t, clientcmd.Register, hashcmd.Register, setcmd.Register, streamcmd.Register,
		stringcmd.Register, tablecmd.Register, observe.Register, func(e *engine.Engine) {
			if err := acl.Register(e, pubsub.New(e)); err != nil {
				t.Fatal(err)
			}
		})
	s.Engine.Config.SlowlogLogSlowerThan = 0
	setup := "SET string @ \n HSET hash f @ \n SADD set @ \n XADD stream 1 f @ \n XGROUP CREATE stream g 0 \n" +
		"XREADGROUP GROUP g c STREAMS stream > \n CLIENT SETNAME @"
	s.Run(strings.ReplaceAll(setup, "@", strings.Repeat("x", element)))
	for i := range times {
		s.Send("AUTH", strings.Repeat("u", element-i), "wrong")
	}

	// The calls share one reply that is nearly full, so they are made within another.
	var outer *engine.Call
	s.Engine.Hooks.BeforeCommand.Add(func(c *engine.Call) { outer = c.Origin() })
	s.Send("DBSIZE")

	var reply resp.Writer
	reply.Raw(make([]byte, resp.MaxReply+2*element*times))
	many := func(word string) string { return strings.Repeat(" "+word, times) }
	for _, line := range []string{
		"MGET" + many("string"), "HMGET hash" + many("f"), "SRANDMEMBER set -100", "HRANDFIELD hash -100 WITHVALUES",
		"XREAD STREAMS" + many("stream") + many("0"), "XREADGROUP GROUP g c STREAMS" + many("stream") + many("0"),
		"XCLAIM stream g c 0" + many("1"), "COMMAND INFO" + many("cluster"), "COMMAND DOCS" + many("cluster"),
		"SLOWLOG GET -1", "ACL LOG 100",
	} {
		reply.Truncate(resp.MaxReply - 100)
		args := strings.Fields(line)
		spec, _ := s.Engine.Resolve(args)
		c := outer.Nested(s.Session, spec, args)
		c.Reply = &reply
		s.Turn(func() { s.Engine.Run(c) })
		// The engine drops a client whose output is full.
		stopped := c.Err == nil && reply.Full() && reply.Len() < resp.MaxReply+2*element
		if !stopped && !errors.Is(c.Err, resp.ErrTooLarge) {
			t.Errorf("%.40s: error %v, and %d bytes past the limit", line, c.Err, reply.Len()-resp.MaxReply)
		}
	}
}
