package differential_test

import (
	"slices"
	"strconv"
	"strings"
)

// streamControlPatterns have the stream commands of Redis 8, among those that give them something to work on.
func streamControlPatterns() []string {
	const (
		key, group, consumer = " @{x1|x1|x1|x1|x2}", " {g|g|h}", " {ann|bob}"
		id                   = " {<0>|<1>|<1>|<2>|<3>|<6>}{||||-1|-1|-2|-x}"
		ids                  = " IDS {1" + id + "|2" + id + id + "|3" + id + id + id + "}"
		references           = " {|KEEPREF|DELREF|DELREF|ACKED|ACKED}"
		trim                 = " {MAXLEN {|~|=} {0|5|9|14|20}|MINID {|~} {<2>|<6>|<12>}} {||||LIMIT {0|4|9}}"
		// The IDs of this stream lie ahead, so that the clocks neither choose nor outdate them.
		later = " 4000000000000-{1|2|3|4}"
	)
	add := "XADD" + key + " <0>-* a {1|2}"
	read := "XREADGROUP GROUP" + group + consumer + " {|COUNT 2|COUNT 3 NOACK} {||CLAIM {0|999999999|-1}} STREAMS" + key + " {>|>|>|0}"
	return []string{
		add, add, add, add, read, read, "XGROUP CREATE" + key + group + " 0 MKSTREAM {||ENTRIESREAD 900}",
		"{XADD" + key + references + trim + " <0>-* a 1|XTRIM" + key + trim + references + "}",
		"{XDELEX" + key + "|XACKDEL" + key + group + "}" + references + ids, "XACK" + key + group + id + id + id,
		"XNACK" + key + group + " {SILENT|FAIL|FATAL}" + ids + " {||RETRYCOUNT {0|5|-1}} {|FORCE}",
		"{XCLAIM" + key + group + consumer + " {0|999999999}" + id + id + "|XAUTOCLAIM" + key + group + consumer + " 999999999 0 COUNT 2} {|JUSTID}",
		"{XPENDING" + key + group + " {|{|IDLE 999999999} - + 20}|XINFO STREAM @{x1|x1|ahead} {|FULL}|XGROUP DELCONSUMER" + key + group + " bob}",
		"XADD @ahead {IDMP {p|q} {i|j|k}|IDMPAUTO {p|q}} {||MAXLEN 3} * {a 1|a 1 b 2|b 2 a 1|a 1 a 1|ab c|a bc}",
		"{XADD @ahead" + later + " a 1|XIDMPRECORD @ahead {p|q} {i|j}" + later + "|XCFGSET @ahead {|IDMP-DURATION {100|900|0}} {|IDMP-MAXSIZE {2|100}}}",
	}
}

// conditionalPatterns have the string commands of Redis 8.
func conditionalPatterns() []string {
	const (
		key, value = " @{s1|s2|s3}", " {hello|1|7|-3|2.5|9223372036854775806}"
		comparison = " {{IFEQ|IFNE}" + value + "|{IFDEQ|IFDNE} {9555e8555c62dcfd|9555E8555C62DCFD|0000000000000000|7}}"
		bounds     = " {||LBOUND {0|-5|2.5|20}} {||UBOUND {5|10|-9223372036854775807|1e3}} {|SATURATE}"
	)
	return slices.Concat(stringPatterns()[:2], []string{
		"SET" + key + value + comparison + " {|GET} {|KEEPTTL|" + lifetime + "}", "DELEX {" + key + "|" + anyKey + "} {|" + comparison + "}", "DIGEST" + key,
		"INCREX" + key + " {|BYINT {5|-9|9223372036854775807}|BYFLOAT {0.1|-2.5|3e3|inf}}" + bounds + " {|||PERSIST|" + lifetime + "} {|||ENX}",
		"INCREX" + key + " {|BYINT -2|BYFLOAT 0.1} {|EX 100000 {|ENX}}",
	})
}

// fromRedis8 lists where a node differs from Redis 8.8.
func fromRedis8() []difference {
	isComparison := func(arg string) bool { return among(strings.ToUpper(arg), "IFEQ IFNE IFDEQ IFDNE") }
	return []difference{
		{
			what: "Redis 8.8.0 routes an MSETEX whose last key has no value, and no MSETEX in a script.",
			avoid: func(args []string) bool {
				return args[0] == "MSETEX" && len(args) > 1 && len(args)%2 == 1 && args[1] == strconv.Itoa(len(args)/2)
			},
			avoidInScript: func(args []string) bool { return args[0] == "MSETEX" && leavesTheSlot(args) },
		},
		{
			what: "Redis 8.8.0 answers twice when SET has GET and a malformed digest.",
			avoid: func(args []string) bool {
				return args[0] == "SET" && has(args, "GET") && (has(args, "IFDEQ") && len(after(args, "IFDEQ")) != 16 || has(args, "IFDNE") && len(after(args, "IFDNE")) != 16)
			},
		},
		{
			what: "Redis 8.8.0 takes NX or XX after a comparison, though not before one.",
			avoid: func(args []string) bool {
				return args[0] == "SET" && slices.ContainsFunc(args, isComparison) && (has(args, "NX") || has(args, "XX"))
			},
		},
	}
}
