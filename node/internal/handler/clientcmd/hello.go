package clientcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// greeting holds HELLO's options, each as the index of its first argument, or 0.
type greeting struct{ auth, name int }

func hello(e *engine.Engine, c *engine.Call) error {
	resp3 := c.Reply.RESP3
	if len(c.Args) > 1 {
		version, ok := number.ParseInt(c.Args[1])
		if !ok {
			return resp.Error("ERR Protocol version is not an integer or out of range")
		}
		if version != 2 && version != 3 {
			return resp.Error("NOPROTO unsupported protocol version")
		}
		resp3 = version == 3
	}
	opts, err := parseGreeting(c)
	if err != nil {
		return err
	}
	if access := e.Hooks.Access; opts.auth != 0 && access != nil {
		if err := access.Authenticate(c, c.Args[opts.auth], c.Args[opts.auth+1]); err != nil {
			return err
		}
	}
	if c.Session.MustAuthenticate() {
		return resp.Error("NOAUTH HELLO must be called with the client already authenticated, " +
			"otherwise the HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client " +
			"and select the RESP protocol version at the same time")
	}
	if opts.name != 0 {
		c.Session.Name = strings.Clone(c.Args[opts.name])
	}
	c.Reply.RESP3 = resp3
	introduce(e, c)
	return nil
}

func parseGreeting(c *engine.Call) (opts greeting, err error) {
	for i := 2; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "auth") && i+2 < len(c.Args):
			c.Redact(i+1, i+2)
			opts.auth, i = i+1, i+2
		case c.Is(i, "setname") && i+1 < len(c.Args):
			opts.name, i = i+1, i+1
			err = checkWord("Client names", c.Args[i])
		default:
			err = resp.Errorf("ERR Syntax error in HELLO option '%s'", c.Args[i])
		}
	}
	return opts, err
}

func introduce(e *engine.Engine, c *engine.Call) {
	version, role := c.Config.Flavor.Release(), "master"
	if c.Config.ExtendedRedisCompatibility {
		version = c.Config.Flavor.RedisRelease()
	}
	if c.IsReplica() {
		role = "replica"
	}
	w := c.Reply
	zoned := c.Config.AvailabilityZone != "" && c.Has(flavor.ZoneInHello)
	if zoned {
		w.Map(8)
	} else {
		w.Map(7)
	}
	w.Field("server", strings.ToLower(e.ServerName()))
	w.Field("version", version)
	w.IntField("proto", int64(protocol(c.Session)))
	w.IntField("id", c.Session.ID)
	w.Field("mode", e.Mode())
	w.Field("role", role)
	w.Bulk("modules")
	w.Array(0)
	if zoned {
		w.Field("availability_zone", c.Config.AvailabilityZone)
	}
}

func protocol(s *engine.Session) int {
	if s.Out.RESP3 {
		return 3
	}
	return 2
}

func id(c *engine.Call) error {
	c.Reply.Int64(c.Session.ID)
	return nil
}

func getName(c *engine.Call) error {
	if c.Session.Name == "" {
		c.Reply.Null()
	} else {
		c.Reply.Bulk(c.Session.Name)
	}
	return nil
}

func setName(c *engine.Call) error { return setWord(c, &c.Session.Name, "Client names", c.Args[2]) }

func setInfo(c *engine.Call) error {
	switch {
	case c.Is(2, "lib-name"):
		return setWord(c, &c.Session.LibName, c.Args[2], c.Args[3])
	case c.Is(2, "lib-ver"):
		return setWord(c, &c.Session.LibVersion, c.Args[2], c.Args[3])
	}
	return resp.Errorf("ERR Unrecognized option '%s'", c.Args[2])
}

func setWord(c *engine.Call, field *string, what, word string) error {
	if err := checkWord(what, word); err != nil {
		return err
	}
	*field = strings.Clone(word)
	c.Reply.OK()
	return nil
}

// checkWord keeps CLIENT LIST parsable.
func checkWord(what, word string) error {
	if strings.ContainsFunc(word, func(r rune) bool { return r < '!' || r > '~' }) {
		return resp.Errorf("ERR %s cannot contain spaces, newlines or special characters.", what)
	}
	return nil
}
