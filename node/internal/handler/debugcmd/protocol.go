package debugcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// protocol gives the examples that the test suites of client libraries expect.
func protocol(c *engine.Call) error {
	w := c.Reply
	three := func(start func(int), each func(int)) {
		start(3)
		for i := range 3 {
			each(i)
		}
	}
	switch kind := strings.ToLower(c.Args[2]); kind {
	case "string":
		w.Bulk("Hello World")
	case "integer":
		w.Int(12345)
	case "double":
		w.Double(3.141)
	case "bignum":
		w.BigNumber("1234567999999999999999999999999999999")
	case "null":
		w.Null()
	case "true", "false":
		w.Bool(kind == "true")
	case "verbatim":
		w.Text("This is a verbatim\nstring")
	case "array":
		three(w.Array, w.Int)
	case "set":
		three(w.Set, w.Int)
	case "map":
		three(w.Map, func(i int) {
			w.Int(i)
			w.Bool(i == 1)
		})
	case "attrib":
		attributeExample(w)
	case "push":
		return pushExample(c)
	default:
		return resp.Error("ERR Wrong protocol type name. Please use one of the following: " +
			"string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false")
	}
	return nil
}

func attributeExample(w *resp.Writer) {
	if w.RESP3 {
		w.Attribute(1)
		w.Bulk("key-popularity")
		w.Array(2)
		w.IntField("key:123", 90)
	}
	w.Bulk("Some real reply following the attribute")
}

func pushExample(c *engine.Call) error {
	if !c.Reply.RESP3 {
		return resp.Error("ERR RESP2 is not supported by this command")
	}
	c.Reply.Bulk("Some real reply following the push reply")
	c.Session.Push(func(w *resp.Writer) {
		w.Push(2)
		w.IntField("server-cpu-usage", 42)
	})
	return nil
}
