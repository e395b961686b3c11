package differential_test

import "strings"

// Each family has keys of its own, so that most commands meet the right type.
// The keys any and other come to hold anything.
const (
	anyKey = " @{s1|s2|l1|l2|h1|set1|set2|z1|z2|x1|x2|b1|p1|g1|any|other|none}"
	index  = " {0|0|1|2|3|7|20|-1|-1|-2|-3|-7|-20}"
	count  = " {0|1|1|2|3|10|100|-1|-3}"
	// An expiry is past or far off, so that no key expires during a sequence.
	lifetime = "{EX {100000|0|-1}|PX {200000000|0}|EXAT {1|4000000000}|PXAT {1|4100000000123|9223372036854775807}}"
	timeout  = " {0.001|0.001|0.001|-1|x}"
	scan     = " 0 COUNT 5000 {||MATCH {*|a*|[a-c]|?|[^1]*|1*}}"
)

// long is past the size up to which values are kept in compact encodings.
var long = strings.Repeat("v", 70)

var element = ` {a|b|c|d|e|f|g|1|2|3|10|-7|70000|5000000000|01|1.5|""|"\x00\xff"|` + long + "}"

func families() [][]string {
	return [][]string{
		stringPatterns(), listPatterns(), hashPatterns(), setPatterns(), sortedSetPatterns(), streamPatterns(),
		bitmapPatterns(), hyperLogLogPatterns(), geoPatterns(), sortPatterns(), streamControlPatterns(), conditionalPatterns(),
	}
}

func keyPatterns() []string {
	const spare = " @{any|other}"
	return []string{
		"{EXISTS|TOUCH}" + anyKey + anyKey, "{TYPE|TTL|PTTL|EXPIRETIME|PEXPIRETIME|PERSIST}" + anyKey,
		"{DEL|UNLINK}" + spare + " {|||" + anyKey + "}", "OBJECT {ENCODING|ENCODING|FREQ|NOTHING}" + anyKey,
		"{EXPIRE" + anyKey + " {100000|100000|-1}|PEXPIRE" + anyKey + " {200000000|9223372036854775807}} {|NX|XX|NX XX}",
		"{EXPIREAT" + anyKey + " {4000000000|4200000000}|PEXPIREAT" + anyKey + " {1|4100000000123|4100000000789}} {|NX|XX|GT|LT|XX GT|GT LT}",
		"COPY" + anyKey + spare + " {|REPLACE|REPLACE|DB 0 REPLACE|DB 1}", "{RENAME|RENAMENX}{" + spare + "|" + anyKey + "}" + spare,
		"{DBSIZE|RANDOMKEY|KEYS {*|@s*|*[12]|?t?any}|SCAN 0 COUNT 5000 {|MATCH @*1} {|TYPE {list|ZSET|string}}}",
		"{PING|PING a|ECHO" + element + "|SELECT {0|1}|MOVE @s1 1|SWAPDB 0 1|NOTHING a b|RESTORE @any {0|-1} junk {|REPLACE|IDLETIME -1|FREQ 300}}",
	}
}

func stringPatterns() []string {
	const key, amount = " @{s1|s2|s3}", " {1|-3|100|9223372036854775807|-9223372036854775808}"
	value := " {" + element + "|9223372036854775806|-1e3|ohmytext|mynewtext}"
	return []string{
		"SET" + key + value, "SET" + key + value + " {|NX|XX|NX XX} {|GET} {||KEEPTTL|" + lifetime + "|EX 100000 KEEPTTL}",
		"{GET|STRLEN|GETDEL|INCR|DECR}" + key, "{SETNX|GETSET|APPEND}" + key + value, "GETEX" + key + " {|PERSIST|" + lifetime + "}",
		"{SETEX|PSETEX}" + key + " {300000000|0|9223372036854775807}" + value, "{INCRBY|DECRBY}" + key + amount,
		"INCRBYFLOAT" + key + " {0.1|-2.5|3e3|1e-5|1e17|5.0e+2}", "{GETRANGE|SUBSTR}" + key + index + index, "SETRANGE" + key + index + value,
		"MGET" + key + anyKey, "{MSET|MSETNX}" + key + value + key + value,
		"SET" + key + " {a|b} {|IFEQ {a|b}|IFEQ a {NX|IFEQ b}} {|GET} {||KEEPTTL|EX 100000}", "DELIFEQ" + key + " {a|b}",
		"MSETEX {1" + key + value + "|{2|2|2|0|3}" + key + value + key + value + "} {||NX|XX|NX XX} {|KEEPTTL|GET|EX {100000|0}|PXAT 4100000000123}",
		"LCS" + key + key + " {|LEN|IDX|IDX|IDX LEN} {|MINMATCHLEN {2|-1}} {|WITHMATCHLEN}",
	}
}

func listPatterns() []string {
	const key, end = " @{l1|l1|l2|l3}", " {LEFT|RIGHT}"
	push := "{LPUSH|RPUSH}" + key + element + element + element
	return []string{
		push, push, push, "{LPUSHX|RPUSHX}" + key + element, "{LPOP|RPOP}" + key + " {||{0|2|9|-1}}", "LLEN" + key,
		"{LRANGE|LRANGE|LRANGE|LTRIM}" + key + index + index, "LINDEX" + key + index, "{LSET|LREM}" + key + index + element,
		"LINSERT" + key + " {BEFORE|AFTER}" + element + element,
		"LPOS" + key + element + " {|RANK" + index + "} {|COUNT" + count + "} {||MAXLEN" + count + "}",
		"{RPOPLPUSH" + key + key + "|LMOVE" + key + key + end + end + "}", "LMPOP 2" + key + key + end + " {|COUNT" + count + "}",
		"{{BLPOP|BRPOP|BRPOPLPUSH}" + key + key + timeout + "|BLMOVE" + key + key + end + end + timeout +
			"|BLMPOP" + timeout + " 2" + key + key + end + " {|COUNT 2}}",
	}
}

func hashPatterns() []string {
	const key = " @{h1|h1|h2}"
	fields := " FIELDS {1" + element + "|2" + element + element + "|3 a b c}"
	pairs := " FIELDS {1" + element + element + "|2" + element + element + element + element + "|5 a 1 b 2 c 3 d 4 a 5}"
	const times = "{EX {100000|0|-1}|PX {200000000|0}|EXAT {1|4000000000|4200000000}|PXAT {1|4100000000123|70368744177664}}"
	return []string{
		"{HEXPIREAT" + key + " {4000000000|4200000000|1}|HPEXPIREAT" + key + " {4000000000000|4100000000123|0|70368744177664}} {||NX|XX|GT|LT}" + fields,
		"{HEXPIRE" + key + " {100000|0|-1}|HPEXPIRE" + key + " {200000000|9223372036854775807}} {|NX|XX}" + fields,
		"HEXPIREAT" + key + " {4000000000|4200000000|1} {|NX|XX|XX GT|GT LT|LT LT}" + fields + " {||XX|GT}",
		"HGETEX" + key + " {|PERSIST|" + times + "|" + times + "}" + fields + " {|||||PERSIST|" + times + "}",
		"HSETEX" + key + " {||||NX|XX} {||FNX|FXX} {|KEEPTTL|" + times + "|" + times + "}" + pairs + " {|||||FXX|" + times + "}",
		"{HGETEX" + key + " " + times + " " + times + fields + "|HSETEX" + key + " {FNX|FXX|KEEPTTL} {FNX|FXX|KEEPTTL}" + pairs + "}",
		"{HTTL|HPTTL|HEXPIRETIME|HPEXPIRETIME|HPERSIST|HGETDEL}" + key + fields, "OBJECT ENCODING" + key,
		"{HSET|HSET|HMSET}" + key + element + element + element + element, "HSETNX" + key + element + element,
		"{HGET|HEXISTS|HSTRLEN}" + key + element, "{HMGET|HDEL}" + key + element + element, "{HLEN|HKEYS|HVALS|HGETALL}" + key,
		"HINCRBY" + key + element + " {1|-5|9223372036854775807}", "HINCRBYFLOAT" + key + element + " {0.1|-2.5|3e3}",
		"HRANDFIELD" + key + " {|" + count + " {|WITHVALUES}}", "HSCAN" + key + scan + " {|||NOVALUES}",
	}
}

func setPatterns() []string {
	const key, number = " @{set1|set1|set2|set3}", " {1|2|3|4|5|-7|70000|5000000000}"
	return []string{
		"SADD" + key + element + element + element, "SADD" + key + number + number + number, "{SREM|SMISMEMBER}" + key + element + number,
		"SISMEMBER" + key + element, "{SCARD|SMEMBERS}" + key, "{SPOP|SRANDMEMBER}" + key + " {|" + count + "}", "SMOVE" + key + key + element,
		"{SINTER|SUNION|SDIFF}" + key + key + " {|" + key + "}", "{SINTERSTORE|SUNIONSTORE|SDIFFSTORE} @set3" + key + key,
		"SINTERCARD 2" + key + key + " {|LIMIT" + count + "}", "SSCAN" + key + scan,
	}
}

func sortedSetPatterns() []string {
	const (
		key     = " @{z1|z1|z2|z3}"
		score   = " {0|1|1|2|3|-4|0.1|2.5|1e17|1e-7|123456789.125|inf|-inf}"
		byScore = " {-inf|+inf|-inf|+inf|{|(}{0|1|2.5|3}}"
		// Ranges of members mean something only among equal scores.
		lexKey, byLex = " @lex", " {-|+|-|+|{[|(}{a|c|f|1|}}"
		limit         = " {||LIMIT" + count + count + "}"
		sources       = " 2" + key + " @{z1|z2|set1|none}"
		weights       = " {|WEIGHTS {1|0|-2|inf} {3|0.5}} {|AGGREGATE {SUM|MIN|MAX|COUNT}}"
		ranged        = "{" + key + index + index + "|" + key + byScore + byScore + " BYSCORE" + limit + "|" + lexKey + byLex + byLex + " BYLEX" + limit + "} {|REV}"
	)
	add := "ZADD" + key + score + element + score + element
	return []string{
		add, add, add, "ZADD" + key + " {|NX|XX} {|GT|LT} {|CH} {|INCR}" + score + element + " {||" + score + element + "}",
		"{ZADD @lex 0" + element + " 0" + element + "|SADD @set1" + element + "}", "ZINCRBY" + key + score + element,
		"{ZREM|ZMSCORE}" + key + element + element, "{ZSCORE" + key + element + "|ZCARD" + key + "}", "{ZRANK|ZREVRANK}" + key + element + " {||WITHSCORE}",
		"ZRANGE" + ranged + " {|WITHSCORES}", "ZRANGESTORE @z3" + ranged, "{ZREVRANGE" + key + index + index + " {|WITHSCORES}|ZREMRANGEBYRANK" + key + index + index + "}",
		"{ZRANGEBYSCORE|ZREVRANGEBYSCORE}" + key + byScore + byScore + limit + " {|WITHSCORES}", "{ZCOUNT|ZCOUNT|ZREMRANGEBYSCORE}" + key + byScore + byScore,
		"{ZRANGEBYLEX|ZREVRANGEBYLEX}" + lexKey + byLex + byLex + limit, "{ZLEXCOUNT|ZLEXCOUNT|ZREMRANGEBYLEX}" + lexKey + byLex + byLex,
		"{{ZPOPMIN|ZPOPMAX}" + key + " {|" + count + "}|{BZPOPMIN|BZPOPMAX}" + key + key + timeout + "}",
		"{ZMPOP|ZMPOP|BZMPOP" + timeout + "} 2" + key + key + " {MIN|MAX} {|COUNT" + count + "}",
		"{{ZUNION|ZINTER}" + sources + weights + "|ZDIFF" + sources + "} {|WITHSCORES}",
		"{{ZUNIONSTORE|ZINTERSTORE} @z3" + sources + weights + "|ZDIFFSTORE @z3" + sources + "|ZINTERCARD" + sources + " {|LIMIT" + count + "}}",
		"{ZRANDMEMBER" + key + " {|" + count + " {|WITHSCORES}}|ZSCAN" + key + scan + " {|||NOSCORES}}",
	}
}

func streamPatterns() []string {
	const (
		key, group, consumer = " @{x1|x1|x1|x2}", " {g|g|h}", " {ann|bob}"
		bareID               = "{<0>|<1>|<2>|<4>|<9>|<20>}{||||-0|-1|-x}"
		id, bound            = " " + bareID, " {-|+|{|(}" + bareID + "}"
		trim                 = " {MAXLEN {|~|~|=} {0|9|14|20|30|-1}|MINID {|~|~}" + id + "} {||||LIMIT {0|4|-1}}"
	)
	entry := " <0>{|-*|-*|-1} {a {1|-5000|" + long + "}|a 1 b 2|c 70000|a}"
	add := "XADD" + key + entry
	return []string{
		add, add, add, "{XADD" + key + " NOMKSTREAM" + entry + "|XADD @auto {|MAXLEN 3} * a 1}",
		"{XADD" + key + trim + entry + "|XTRIM" + key + trim + "|XLEN" + key + "|XDEL" + key + id + id + "}",
		"{XRANGE|XREVRANGE}" + key + bound + bound + " {||COUNT {0|2|x}|COUNT}",
		"XREAD {|COUNT 2|NOACK} {||BLOCK {1|-1}} STREAMS {@x1" + id + "|@x1 @x2" + id + " {$|0|>|+}}",
		"XGROUP {CREATE|CREATE|SETID}" + key + group + " {0|$|" + id + "} {||MKSTREAM|ENTRIESREAD {3|-2}}",
		"{XGROUP {CREATECONSUMER|DELCONSUMER}" + key + group + consumer + "|XGROUP DESTROY @x2" + group + "|XINFO GROUPS" + key + "}",
		"XREADGROUP GROUP" + group + consumer + " {|COUNT 2|COUNT 1 NOACK|BLOCK 1} STREAMS" + key + " {>|>|>|0|$|" + id + "}",
		"{XACK" + key + group + id + id + "|XPENDING" + key + group + "|XPENDING" + key + group + " {||IDLE 999999999}" + bound + bound + " {0|3|x} {|ann|eve}}",
		"XCLAIM" + key + group + consumer + " {0|0|999999999|x}" + id + id + " {|FORCE} {|JUSTID} {||RETRYCOUNT 7|TIME x|IDLE 5|LASTID" + id + "}",
		"XAUTOCLAIM" + key + group + consumer + " {0|0|999999999}" + bound + " {|COUNT {0|1|3}} {|JUSTID}",
		"XINFO {STREAM" + key + " {|FULL|FULL COUNT {0|2}|COUNT}|CONSUMERS" + key + group + "}",
		"XSETID @x2 <-1>{|-9} {|ENTRIESADDED {0|5000|-1}} {|MAXDELETEDID <30>}",
	}
}

func bitmapPatterns() []string {
	const (
		key    = " @{b1|b2|b3}"
		offset = " {0|1|2|7|8|9|63|64|65|130|999|-1|-2|-9|-70|-999|-1000}"
		field  = " {i1|u1|i5|u5|i8|u8|i32|u63|i63|i64|i64|u64|i0|x8} {0|3|8|61|#1|#2|-1}"
		amount = " {0|1|-1|15|-17|100|255|-128|4611686018427387904|-4611686018427387904|9223372036854775807|x}"
		write  = " {|OVERFLOW {WRAP|SAT|SAT|FAIL|FAIL|NO}} {SET|INCRBY}" + field + amount
	)
	return []string{
		"SETBIT" + key + offset + " {0|1|1}", "GETBIT" + key + offset, "GET" + key,
		"SET" + key + ` {""|12|"\xff\xff\xff\xff\xff\xff\xff\xff\xff"|"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01"}`,
		"BITCOUNT" + key + " {|" + offset + "}", "BITCOUNT" + key + offset + offset + " {|BIT|BYTE|BIT BIT}",
		"BITPOS" + key + " {0|1|2} {|" + offset + "}", "BITPOS" + key + " {0|1}" + offset + offset + " {|BIT|BYTE|WORD}",
		"BITOP {AND|OR|XOR|NOT|NAND|DIFF|DIFF1|ANDOR|ONE} @b3 @{b1|b2|none} {|@b2|@b3|@b1 @none}",
		"BITFIELD" + key + write, "BITFIELD" + key + write + write + " GET" + field, "BITFIELD_RO" + key + " {GET" + field + "|SET u8 0 1|GET|}",
	}
}

func hyperLogLogPatterns() []string {
	const key, item = " @{p1|p2|p3}", " {a|b|c|d|e|f}{0|1|2|3|4|5|6|7|8|9}<0>"
	return []string{
		"PFADD" + key + " {|" + element + "}", "PFADD" + key + strings.Repeat(item, 12), "PFCOUNT" + key + " {|" + key + "}",
		"PFMERGE @p3 {|" + key + "|" + key + key + "}", "{GET|GET|GET|DEL}" + key,
	}
}

func geoPatterns() []string {
	const (
		key, place = " @{g1|g1|g2}", " {a|b|c|d|e|f|g|h}"
		// No two members are at one point, as nothing orders those that tie.
		located = " {13.361389 38.115556 a|15.087269 37.502669 b|12.758489 38.788135 c|17.24151 38.788135 d|-179.9 84.9 e|" +
			"179.95 85 f|0.001 -0.002 g|-73.97 40.76 h|2.35 48.85 a|181 0 b|0 86 c}"
		point, unit = " {15 37|13.4 38.1|180 84.5|0 0|-74 41|200 100}", " {m|km|km|KM|mi|ft}"
		size        = " {0|1|100|200|450|3000|20000|-1}"
		order       = " {ASC|DESC} {||COUNT {0|1|3}}"
		with        = " {|WITHCOORD} {|WITHDIST} {|WITHHASH}"
		search      = " {FROMMEMBER" + place + "|FROMLONLAT" + point + "} {BYRADIUS" + size + "|BYBOX" + size + size + "}" + unit + order
		corner      = " {-100|-3|11|14|16|20} {-5|37|38|39|50}"
		polygon     = " {|||||FROMMEMBER a} BYPOLYGON {3" + corner + corner + corner + "|{4|4|2|5} 12 36" + corner + " 18 40" + corner + "}" + order
	)
	return []string{
		"GEOADD" + key + " {||NX|XX} {|CH}" + located + located, "GEOADD" + key + located, "{GEOPOS|GEOHASH}" + key + place + place,
		"GEODIST" + key + place + place + " {|" + unit + "}", "GEOSEARCH" + key + search + with, "GEOSEARCHSTORE @found" + key + search,
		"{GEORADIUS{|_RO}" + key + point + "|GEORADIUSBYMEMBER{|_RO}" + key + place + "}" + size + unit + order + " {" + with + "|STORE @found}",
		"{ZRANGE @{g1|found} 0 -1 WITHSCORES|GEOSEARCHSTORE @distances" + key + search + " STOREDIST}",
		"{GEOSEARCH" + key + polygon + with + "|GEOSEARCHSTORE @found" + key + polygon + "}",
	}
}

func sortPatterns() []string {
	const number = " {1|2|3|10|-7|4.5}"
	const options = " {|LIMIT" + count + count + "} {|ASC|DESC} {|ALPHA} {|||GET #|GET @w* GET @h*->f|GET @h*->f|GET w*}"
	return []string{
		"{RPUSH @numbers|SADD @numberset|ZADD @numberzset" + number + "}" + number, "RPUSH @words {a|b|B|c|10|9}",
		"{MSET @w1 5 @w2 4 @w3 3 @w10 2 @w-7 1 @w4.5 0|HSET @h{1|2|3} f" + number + "}",
		"{SORT|SORT_RO} @{numbers|numberset|numberzset|words|none}" + options + " {||STORE @sorted}",
		"SORT @{numbers|numberzset} BY {nosort|nosort|w*}" + options, "SORT @{numbers|numberset} BY {@w*|@h*->f} {|DESC} {|STORE @sorted}",
	}
}

// waitPatterns are commands that wait until another client serves them.
func waitPatterns() []string {
	return []string{
		"{BLPOP|BRPOP} @l3 @l2 0", "BLMOVE @l3 @{l1|l3|any} LEFT RIGHT 0", "BLMPOP 0 2 @l2 @l3 RIGHT COUNT 2",
		"BZPOPMAX @z3 @z2 0", "BZMPOP 0 1 @z3 MIN COUNT 2", "XREAD BLOCK 0 STREAMS @x1 $",
		"XREADGROUP GROUP g {ann|bob} BLOCK 0 STREAMS @{x1|x2} >", "XREADGROUP GROUP g bob BLOCK 0 CLAIM 999999999 STREAMS @x1 >",
	}
}
