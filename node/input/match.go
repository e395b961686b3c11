package input

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Match reports whether a text fits a pattern, as KEYS reads one.
func Match(pattern, text string) bool { return glob.Match(pattern, text) }

// Join returns one printable line that [Split] cuts into these words.
func Join(words []string) string {
	line := make([]string, len(words))
	for i, word := range words {
		if line[i] = resp.Quote(word); word != "" && !strings.ContainsAny(word, " '") && len(line[i]) == len(word)+2 {
			line[i] = word
		}
	}
	return strings.Join(line, " ")
}
