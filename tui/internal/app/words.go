package app

import (
	"errors"
	"strconv"
	"strings"
)

// splitWords splits a line at spaces. Single quotes keep what is between them
// as it is, and double quotes take escapes such as \n and \x00.
func splitWords(line string) (words []string, err error) {
	for {
		if line = strings.TrimLeft(line, " "); line == "" {
			return words, nil
		}
		var word string
		switch line[0] {
		case '\'':
			var closed bool
			if word, line, closed = strings.Cut(line[1:], "'"); !closed {
				return nil, errors.New("a ' is not closed")
			}
		case '"':
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return nil, errors.New(`a " is not closed, or has an unknown \ escape in it`)
			}
			word, _ = strconv.Unquote(quoted)
			line = line[len(quoted):]
		default:
			word, _, _ = strings.Cut(line, " ")
			line = line[len(word):]
		}
		if line != "" && line[0] != ' ' {
			return nil, errors.New("a closing quote must be followed by a space")
		}
		words = append(words, word)
	}
}
