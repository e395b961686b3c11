package flavor

import "strings"

// rewording is a phrase of an error as the handlers have it, and as a version does.
type rewording struct{ usual, own string }

// theEnd closes a phrase that counts only at the end of a text.
const theEnd = "\x00"

// Reword returns the text of an error as the version has it. A text that passes
// twice, as one from a script does, changes once.
func (f Flavor) Reword(text string) string {
	for _, r := range versions[f].rewordings {
		if usual, last := strings.CutSuffix(r.usual, theEnd); last {
			if start, found := strings.CutSuffix(text, usual); found {
				return start + r.own
			}
		} else if strings.Contains(text, r.usual) && !strings.Contains(text, r.own) {
			return strings.Replace(text, r.usual, r.own, 1)
		}
	}
	return text
}

var (
	redisWords = []rewording{
		{"NOSCRIPT No matching script.", "NOSCRIPT No matching script. Please use EVAL."},
		{"Unknown command called from script", "Unknown Redis command called from script"},
		{"calling command from script", "calling Redis command from script"},
		{"one argument for this call", "one argument for this redis lib call"},
		{"ERR Command arguments must be", "ERR Lua redis lib command arguments must be"},
		{"server.acl_check_cmd()", "redis.acl_check_cmd()"},
		{"server.log()", "redis.log()"},
		{"server.set_repl()", "redis.set_repl()"},
		{"server.register_function", "redis.register_function"},
	}
	wordsBeforeRedis74 = []rewording{
		{"ERR Invalid log level.", "ERR Invalid debug level."},
		{"in Cluster mode when keys formed by the pattern may be in different slots.", "in Cluster mode."},
	}
	redis70Words = []rewording{
		{"ERR Invalid base port", "ERR Invalid TCP base port"},
		{"ERR Invalid bus port", "ERR Invalid TCP bus port"},
		{"Unbalanced 'xread' list", "Unbalanced XREAD list"},
		{"'xreadgroup' list of streams: for each stream key an ID or '>'", "XREAD list of streams: for each stream key an ID or '$'"},
		{"NOPERM No permissions to access a key", "NOPERM this user has no permissions to access one of the keys used as arguments"},
		{"NOPERM No permissions to access a channel", "NOPERM this user has no permissions to access one of the channels used as arguments"},
	}
)
