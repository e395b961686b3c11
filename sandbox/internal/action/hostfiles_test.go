package action

import (
	"regexp"
	"testing"
)

// The mark is all that keeps a caller on another machine from this one's files.
func TestEveryActionThatTakesAPathIsMarked(t *testing.T) {
	path := regexp.MustCompile(`\b(FILE|OUT|DIR|PATH)\b`)
	for _, a := range All() {
		if takesPath := path.MatchString(a.Args + " " + a.Flags().FlagUsages()); takesPath && !a.hostFiles {
			t.Errorf("%s takes a path, and is not marked hostFiles", a.Name)
		}
	}
}
