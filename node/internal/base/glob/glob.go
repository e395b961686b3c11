// Package glob matches the patterns of KEYS, SCAN, PSUBSCRIBE and ACL rules.
package glob

import "context"

// Match reports whether s matches a pattern of *, ?, [a-z], [^abc] and \
// escapes. Every pattern is valid, and the time is at most the product of the
// two lengths.
func Match(pattern, s string) bool { return MatchUntil(context.Background(), pattern, s) }

// MatchUntil is Match for a pattern and a text that clients chose, which can
// take minutes. It gives up, and reports false, once ctx has ended.
func MatchUntil(ctx context.Context, pattern, s string) bool {
	const shortPattern = 64 // and so quick, whatever the text
	if s == "" {
		return pattern == "" || pattern == "*"
	}
	// Only the latest star ever needs to take more, so one way back is enough.
	var afterStar, starEnd string
	starred := false
	for s != "" {
		if pattern != "" && pattern[0] == '*' {
			pattern = pattern[1:]
			afterStar, starEnd, starred = pattern, s, true
		} else if rest, ok := matchByte(pattern, s[0]); ok {
			pattern, s = rest, s[1:]
		} else if starred && (len(afterStar) <= shortPattern || ctx.Err() == nil) {
			starEnd = starEnd[1:]
			pattern, s = afterStar, starEnd
		} else {
			return false
		}
	}
	for pattern != "" && pattern[0] == '*' {
		pattern = pattern[1:]
	}
	return pattern == ""
}

func matchByte(pattern string, b byte) (rest string, ok bool) {
	switch {
	case pattern == "":
		return "", false
	case pattern[0] == '?':
		return pattern[1:], true
	case pattern[0] == '[':
		return matchClass(pattern[1:], b)
	case pattern[0] == '\\' && len(pattern) > 1:
		return pattern[2:], pattern[1] == b
	}
	return pattern[1:], pattern[0] == b
}

func matchClass(class string, b byte) (rest string, ok bool) {
	negated := class != "" && class[0] == '^'
	if negated {
		class = class[1:]
	}
	for class != "" {
		switch {
		case class[0] == '\\' && len(class) > 1:
			ok, class = ok || class[1] == b, class[2:]
		case class[0] == ']':
			return class[1:], ok != negated
		case len(class) > 2 && class[1] == '-':
			ok, class = ok || min(class[0], class[2]) <= b && b <= max(class[0], class[2]), class[3:]
		default:
			ok, class = ok || class[0] == b, class[1:]
		}
	}
	return "", ok != negated
}
