package explore

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// longestPattern is how much of a key is looked at.
const longestPattern = 120

// anything is the piece of a pattern that stands for an ID. No piece of a key is empty.
const anything = ""

// joiners stand between the parts of one ID.
const joiners = "-_.+=/"

var (
	// A key's pieces are UUIDs, words and single other characters.
	pieces = onDemand(`(?s)[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}|[\pL\pN]+|.`)
	// A numbered word, such as user42, keeps its letters.
	numbered = onDemand(`^(\pL{3,})\pN+$`)
	hex      = regexp.MustCompile(`^[[:xdigit:]]+$`)
	escaper  = strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`, `[`, `\[`)
)

// onDemand spares every start of the program the compiling of Unicode's classes.
func onDemand(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// pattern is a key in pieces, with anything in place of its IDs.
type pattern []string

// patternOf takes for an ID each word that has a digit, and each that lasts,
// unless that is nil, does not vouch for.
func patternOf(key string, lasts func(word string) bool) (p pattern) {
	text := textPrefix(key)
	for _, piece := range pieces().FindAllString(text, -1) {
		stem, isNumbered := stemOf(piece)
		switch {
		case !isWord(piece):
			p = append(p, piece)
		case strings.ContainsFunc(stem, unicode.IsDigit), lasts != nil && !lasts(stem):
			p = p.withID()
		case isNumbered:
			p = append(p, stem, anything)
		default:
			p = append(p, piece)
		}
	}
	if len(text) < len(key) || key == "" {
		p = p.withID()
	}
	return p
}

// wordsOf returns the words that patternOf would ask about.
func wordsOf(key string) (words []string) {
	for _, piece := range pieces().FindAllString(textPrefix(key), -1) {
		if stem, _ := stemOf(piece); isWord(piece) {
			words = append(words, stem)
		}
	}
	return words
}

func isWord(piece string) bool {
	first, _ := utf8.DecodeRuneInString(piece)
	return piece != anything && (unicode.IsLetter(first) || unicode.IsNumber(first))
}

func stemOf(word string) (stem string, isNumbered bool) {
	if parts := numbered().FindStringSubmatch(word); parts != nil && !hex.MatchString(word) {
		return parts[1], true
	}
	return word, false
}

// textPrefix ends a key where it turns binary, or gets too long.
func textPrefix(key string) string {
	for at, r := range key {
		if r == utf8.RuneError || r == 0 || at >= longestPattern {
			return key[:at]
		}
	}
	return key
}

// withID adds an ID. One in several parts, such as a date or base64, stays one.
func (p pattern) withID() pattern {
	for i, piece := range slices.Backward(p) {
		if piece == anything {
			return p[:i+1]
		}
		if !strings.Contains(joiners, piece) {
			break
		}
	}
	return append(p, anything)
}

// cuts returns ever wider patterns, from the one that leaves open all after the first ID.
func (p pattern) cuts() (wider []pattern) {
	for n := slices.Index(append(slices.Clip(p), anything), anything); n >= 0; n-- {
		wider = append(wider, append(p[:n:n], anything))
	}
	return wider
}

// opened returns the pattern with an ID in place of one piece.
func (p pattern) opened(at int) (open pattern) {
	for i, piece := range p {
		if i == at || piece == anything {
			open = open.withID()
		} else {
			open = append(open, piece)
		}
	}
	return open
}

// String returns the pattern as KEYS reads one.
func (p pattern) String() string {
	var glob strings.Builder
	for _, piece := range p {
		if piece == anything {
			glob.WriteByte('*')
		}
		glob.WriteString(escaper.Replace(piece))
	}
	return glob.String()
}
