package enginetest

import (
	"math/rand/v2"
	"strings"

	"github.com/shardlab/shardlab/node/internal/resp"
)

// Generate returns a command made from one of the patterns. In a pattern, {a|b|}
// stands for one of its alternatives, which may be empty or hold more braces.
func Generate(random *rand.Rand, patterns ...string) []string {
	line := patterns[random.IntN(len(patterns))]
	for {
		end := strings.IndexByte(line, '}')
		if end < 0 {
			args, _ := resp.SplitArgs(line)
			return args
		}
		start := strings.LastIndexByte(line[:end], '{')
		choices := strings.Split(line[start+1:end], "|")
		line = line[:start] + choices[random.IntN(len(choices))] + line[end+1:]
	}
}
