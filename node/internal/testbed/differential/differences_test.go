package differential_test

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// A difference is a way in which a node and a real server are known to differ,
// with what the tests do about it.
type difference struct {
	what string
	// avoid picks commands that are not sent, and avoidInScript those that no script is to call.
	avoid, avoidInScript func(args []string) bool
	// avoidNested picks those that neither a transaction nor a script is to hold.
	avoidNested func(args []string) bool
	// reconcile rewrites a pair of replies so that this difference is gone.
	reconcile func(*exchange)
	// unheard picks notifications, as "event key", that are not compared.
	unheard func(notification string) bool
}

type exchange struct {
	args         []string
	ours, theirs resp.Value
}

func (x *exchange) drop(fields string) {
	x.ours, x.theirs = without(x.ours, fields), without(x.theirs, fields)
}

func (x *exchange) rewrite(f func(resp.Value) resp.Value) {
	x.ours, x.theirs = rewrite(x.ours, f), rewrite(x.theirs, f)
}

func (x *exchange) oursSays(text string) bool   { return isErrorWith(x.ours, text) }
func (x *exchange) theirsSays(text string) bool { return isErrorWith(x.theirs, text) }

func isErrorWith(v resp.Value, text string) bool {
	return v.Err() != nil && strings.Contains(v.Text, text)
}

// fromValkey lists where a node differs from Valkey 8.0.
func fromValkey() []difference {
	return []difference{
		{what: "A stream is not kept in a radix tree.", reconcile: func(x *exchange) { x.drop("radix-tree-nodes") }},
		{
			what: "DUMP writes RDB version 10, which has no room for when a consumer was last served.",
			reconcile: func(x *exchange) {
				if has(x.args, tag+"any") || has(x.args, tag+"other") {
					x.drop("active-time")
				}
			},
		},
		{
			what:  "Valkey 8.0.1 takes SORT's GET # for a pattern that may leave the slot, and refuses it.",
			avoid: func(args []string) bool { return among(args[0], "SORT SORT_RO") && has(args, "#") },
		},
		{
			what: "Valkey 8.0.1 cuts the index of LSET to 32 bits.",
			avoid: func(args []string) bool {
				return args[0] == "LSET" && len(args) > 2 && len(args[2]) >= len("2147483648")
			},
		},
		{
			what: "A real server's SORT can blame its numbers for a range error that an earlier command left in errno.",
			reconcile: func(x *exchange) {
				if x.theirsSays("can't be converted into double") && x.ours.Kind == resp.KindArray {
					x.theirs = x.ours
				}
			},
		},
		{
			what: "A string's encoding follows from its bytes, not from the command that made it.",
			reconcile: func(x *exchange) {
				if x.args[0] == "OBJECT" && among(x.ours.Text, "int embstr raw") && among(x.theirs.Text, "int embstr raw") {
					x.theirs = x.ours
				}
			},
		},
		{
			what:      "A score of -0 keeps its sign in the large encoding only, which a stored result takes at another moment.",
			reconcile: func(x *exchange) { x.rewrite(unsignedZero) },
		},
		{
			what: "C's trigonometry now and then misses the nearest float, which shows in a stored distance.",
			reconcile: func(x *exchange) {
				if has(x.args, tag+"distances") {
					x.theirs = snapFloats(x.theirs, x.ours)
				}
			},
		},
		{
			what: "A range with a negative LIMIT offset is documented as empty, but is not in Valkey 8.0.1's large encoding.",
			avoid: func(args []string) bool {
				return strings.HasPrefix(args[0], "Z") && strings.HasPrefix(after(args, "LIMIT"), "-")
			},
		},
	}
}

// fromRedis lists where Redis 7.0 differs from Valkey 8.0, which a node follows.
func fromRedis() []difference {
	return slices.Concat(newSinceRedis(), rewordedSinceRedis(), streamsSinceRedis(), scriptsSinceRedis())
}

func newSinceRedis() []difference {
	return []difference{
		{
			what:  "HSCAN takes NOVALUES, and ZSCAN takes NOSCORES.",
			avoid: func(args []string) bool { return has(args, "NOVALUES") || has(args, "NOSCORES") },
		},
		{
			what:  "ZRANK and ZREVRANK take WITHSCORE.",
			avoid: func(args []string) bool { return among(args[0], "ZRANK ZREVRANK") && len(args) > 3 },
		},
		{
			what:  "BITCOUNT takes a start without an end.",
			avoid: func(args []string) bool { return args[0] == "BITCOUNT" && len(args) == 3 },
		},
		{
			what: "In cluster mode, SORT takes patterns that stay within the key's slot.",
			avoid: func(args []string) bool {
				return among(args[0], "SORT SORT_RO") && (has(args, "GET") || strings.Contains(strings.Join(args, ""), "*"))
			},
		},
		{
			what: "Small lists and sets have the listpack encoding, and a stored set takes the encoding that fits it.",
			reconcile: func(x *exchange) {
				if x.args[0] == "OBJECT" && among(x.theirs.Text, "quicklist hashtable intset") {
					x.theirs.Text = x.ours.Text
				}
			},
		},
	}
}

// inEveryRedis lists what cannot be compared with any version of Redis.
func inEveryRedis() []difference {
	return []difference{{
		what: "SET stores a key whose expiry has passed, which each server then deletes in its own time.",
		avoid: func(args []string) bool {
			return args[0] == "SET" && (after(args, "EXAT") == "1" || after(args, "PXAT") == "1")
		},
	}}
}

func rewordedSinceRedis() []difference {
	return []difference{
		{
			what:      "A double is written with the fewest digits that identify it, not with 17.",
			reconcile: func(x *exchange) { x.rewrite(fewestDigits) },
		},
		{
			what: "BITCOUNT and BITPOS check their unit, then their range, and only then look for the key.",
			reconcile: func(x *exchange) {
				if among(x.args[0], "BITCOUNT BITPOS") && x.ours.Err() != nil && x.theirs.Int <= 0 {
					x.theirs = x.ours
				}
			},
		},
		{
			what:  "LPOS refuses the lowest 64-bit RANK, and LREM the lowest count.",
			avoid: func(args []string) bool { return among(args[0], "LPOS LREM") && has(args, "-9223372036854775808") },
		},
		{
			what: "SCAN refuses a TYPE that there is not, and an empty cursor. It takes a space before a cursor.",
			reconcile: func(x *exchange) {
				if x.oursSays("unknown type name") || x.oursSays("invalid cursor") && has(x.args, "") || x.theirsSays("invalid cursor") && has(x.args, " 1") {
					x.theirs = x.ours
				}
			},
		},
		{
			what: "A transaction that is bound to fail says so, even if its keys are in several slots.",
			reconcile: func(x *exchange) {
				if x.args[0] == "EXEC" && x.theirsSays("CROSSSLOT") && (x.oursSays("EXECABORT") || x.ours.Kind == resp.KindNull) {
					x.theirs = x.ours
				}
			},
		},
		{
			what:  "In cluster mode, COPY to another database is refused as out of range.",
			avoid: func(args []string) bool { return args[0] == "COPY" && has(args, "DB") && after(args, "DB") != "0" },
		},
	}
}

func streamsSinceRedis() []difference {
	return []difference{
		{
			what:  "XREAD takes + for the last entry.",
			avoid: func(args []string) bool { return args[0] == "XREAD" && has(args, "+") },
		},
		{
			what: "The error for a stream without its ID names the command.",
			reconcile: func(x *exchange) {
				if x.theirsSays("Unbalanced XREAD") && x.oursSays("Unbalanced '") {
					x.theirs = x.ours
				}
			},
		},
		{
			what:      "A consumer has a time at which it was last served.",
			reconcile: func(x *exchange) { x.drop("active-time inactive") },
		},
		{
			what:      "A consumer is created whenever it is named, and not only when it is served.",
			reconcile: withoutIdleConsumers,
			unheard: func(notification string) bool {
				return strings.HasPrefix(notification, "xgroup-createconsumer") || strings.HasPrefix(notification, "xgroup-delconsumer")
			},
		},
	}
}

func scriptsSinceRedis() []difference {
	return []difference{
		{
			what: "A script may call a blocking command, which then does not wait.",
			avoidInScript: func(args []string) bool {
				return among(args[0], "BLPOP BRPOP BRPOPLPUSH BLMOVE BZPOPMIN BZPOPMAX") || has(args, "BLOCK")
			},
		},
		{
			what: "The errors for a call that a script cannot make do not name Redis, and name keys in several slots as such.",
			reconcile: func(x *exchange) {
				if x.theirsSays("non local key") && x.oursSays("don't hash to the same slot") {
					x.theirs = x.ours
				}
				x.theirs.Text = strings.Replace(x.theirs.Text, "Redis command", "command", 1)
			},
		},
	}
}

func fewestDigits(v resp.Value) resp.Value {
	if f, err := strconv.ParseFloat(v.Text, 64); err == nil && (v.Kind == resp.KindBulk || v.Kind == resp.KindDouble) {
		if v.Text == strconv.FormatFloat(f, 'g', 17, 64) {
			v.Text = number.FormatFloat(f)
		}
	}
	return v
}

// withoutIdleConsumers hides the consumers that have nothing pending.
func withoutIdleConsumers(x *exchange) {
	switch {
	case x.args[0] == "XGROUP" && has(x.args, "CREATECONSUMER") && x.theirs.Int == 1 && x.ours.Kind == resp.KindInteger:
		x.theirs = x.ours
	case x.args[0] == "XINFO" && has(x.args, "GROUPS"):
		x.drop("consumers")
	case x.args[0] == "XINFO":
		x.rewrite(func(v resp.Value) resp.Value {
			v.Items = slices.DeleteFunc(v.Items, func(consumer resp.Value) bool {
				fields := texts(consumer)
				return has(fields, "name") && !has(fields, "consumers") && (after(fields, "pending") == "0" || after(fields, "pel-count") == "0")
			})
			return v
		})
	}
}

// addedSinceRedis are the commands that Valkey 8.0 has and Redis 7.0 lacks.
const addedSinceRedis = "client|capa client|no-touch client|setinfo cluster|myshardid cluster|slot-stats script|show waitaof"

// describedAnewSinceRedis lists, for each part of COMMAND's reply, the commands for which it has changed.
func describedAnewSinceRedis() map[string]string {
	return map[string]string{
		"arity":      "command|getkeys command|getkeysandflags zrank zrevrank",
		"categories": "wait",
		"flags": "blmove blpop brpop brpoplpush bzpopmax bzpopmin multi wait watch " +
			"cluster|info cluster|myid cluster|nodes cluster|shards cluster|slots",
		"key specs": "sinterstore",
		"tips":      "acl|deluser acl|save acl|setuser client|setname config|resetstat config|rewrite latency|reset msetnx randomkey scan",
	}
}
