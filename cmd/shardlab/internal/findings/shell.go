package findings

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
)

var plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// shellLine returns one printable line for any POSIX shell. Not all know $'…',
// so a word with control characters is left to printf, at the price of any
// newlines at its very end.
func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plainWord.MatchString(word):
			quoted[i] = word
		case console.Line(word) == word && !strings.Contains(word, "\t"):
			quoted[i] = singleQuoted(word)
		default:
			quoted[i] = `"$(printf %b ` + singleQuoted(escaped(word)) + `)"`
		}
	}
	return strings.Join(quoted, " ")
}

func singleQuoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// escaped spells a word as printf's %b reads one.
func escaped(word string) string {
	var text strings.Builder
	for _, b := range []byte(word) {
		switch {
		case b == '\n':
			text.WriteString(`\n`)
		case b < ' ' || b > '~' || b == '\\':
			fmt.Fprintf(&text, `\0%03o`, b)
		default:
			text.WriteByte(b)
		}
	}
	return text.String()
}
