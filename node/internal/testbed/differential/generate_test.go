package differential_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// generator makes commands from patterns, which are command lines in which
//
//	{a|b|}  stands for one of its alternatives, which may be empty or hold more braces;
//	@       stands for the hash tag that keeps keys in one slot;
//	<n>     stands for the number that lies n below a counter that slowly rises.
type generator struct {
	*rand.Rand
	patterns []string
	made     int
}

const tag = "{t}"

var counterMark = regexp.MustCompile(`<-?\d+>`)

// newGenerator mixes a few families, so that their keys get to be large.
func newGenerator(seed uint64) *generator {
	g, all := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}, families()
	g.patterns = slices.Concat(all[seed%uint64(len(all))], all[g.IntN(len(all))])
	return g
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// directives move the sizes at which values change their encoding to where a
// short sequence may cross them.
func (g *generator) directives() map[string]string {
	chosen := map[string]string{}
	for _, setting := range []string{
		"hash-max-listpack-entries {4|128}", "zset-max-listpack-entries {4|128}", "set-max-intset-entries {4|512}",
		"list-max-listpack-size {4|-2}", "stream-node-max-entries {4|6|100}", "stream-node-max-bytes {190|4096}",
		"hll-sparse-max-bytes {100|3000}", "proto-max-bulk-len 1mb",
	} {
		words := g.expand(setting)
		chosen[words[0]] = words[1]
	}
	return chosen
}

// command returns the next command, which is sometimes spoilt.
func (g *generator) command() []string {
	g.made++
	patterns := g.patterns
	if g.oneIn(8) {
		patterns = keyPatterns()
	}
	args := g.expand(patterns...)
	for g.oneIn(6) {
		args = g.spoil(args)
	}
	if unspecified(args) {
		return g.command()
	}
	return args
}

// unspecified reports whether a mistake has made a command whose result the
// documentation leaves open: the order of a set, or a range of members among unequal scores.
func unspecified(args []string) bool {
	switch name := args[0]; {
	case name == "ZADD" && has(args, tag+"lex"):
		return len(args) != 6 || args[2] != "0" || args[4] != "0"
	case strings.HasSuffix(name, "LEX") || name == "ZLEXCOUNT" || has(args, "BYLEX"):
		return has(args, tag+"any") || has(args, tag+"other") || has(args, tag+"z3") && !has(args, tag+"lex")
	case among(name, "SORT SORT_RO") && has(args, "BY"):
		return !among(args[1], tag+"numbers "+tag+"numberzset") && !strings.Contains(after(args, "BY"), "*")
	}
	return false
}

func (g *generator) expand(patterns ...string) []string {
	line := patterns[g.IntN(len(patterns))]
	for end := strings.IndexByte(line, '}'); end >= 0; end = strings.IndexByte(line, '}') {
		start := strings.LastIndexByte(line[:end], '{')
		choices := strings.Split(line[start+1:end], "|")
		line = line[:start] + choices[g.IntN(len(choices))] + line[end+1:]
	}
	line = counterMark.ReplaceAllStringFunc(line, func(mark string) string {
		below, _ := strconv.Atoi(strings.Trim(mark, "<>"))
		return strconv.Itoa(100 + g.made/8 - below)
	})
	args, _ := resp.SplitArgs(strings.ReplaceAll(line, "@", tag))
	return args
}

// spoil makes one of the mistakes that programs make.
func (g *generator) spoil(args []string) []string {
	const (
		junk    = `{junk|""|@any|@other|@any|elsewhere|nan|1x|" 1"|"\xff\r\n"}`
		extreme = "{0|1|-1|2|-2|1.5|-0|01|+1|1e2|0x10|inf|-inf|2147483648|4294967296|4611686018427387904|" +
			"9223372036854775807|9223372036854775808|-9223372036854775808|18446744073709551615}"
	)
	if len(args) == 1 {
		return append(args, "junk")
	}
	at, kinds := 1+g.IntN(len(args)-1), 8
	if strayNumberMatters(args[0]) {
		kinds = 4
	}
	switch g.IntN(kinds) {
	case 0:
		return args[:at]
	case 1:
		return append(args, g.expand(junk)...)
	case 2:
		args[at] = g.expand(junk)[0]
	case 3:
		args[at] = strings.ToLower(args[at])
	case 4:
		return slices.Delete(args, at, at+1)
	case 5:
		return append(args, args[at:]...)
	default:
		args[at] = g.expand(extreme)[0]
	}
	return args
}

// strayNumberMatters reports whether one could make the command wait for ever,
// make a key expire between one server's answer and the other's, or be a cursor.
func strayNumberMatters(name string) bool {
	return strings.HasPrefix(name, "BL") || strings.HasPrefix(name, "BR") || strings.HasPrefix(name, "BZ") ||
		slices.Contains(strings.Fields("SCAN HSCAN SSCAN ZSCAN SET MSETEX SETEX PSETEX GETEX EXPIRE PEXPIRE HEXPIRE HPEXPIRE HGETEX HSETEX RESTORE XREAD XREADGROUP XCLAIM XAUTOCLAIM XPENDING INCREX XCFGSET"), name)
}
