package input

import (
	"strconv"
	"strings"
)

// Plural writes a number of things, as in "1 slot" or "2 primaries".
func Plural(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	if stem, ok := strings.CutSuffix(thing, "y"); ok && !strings.HasSuffix(stem, "e") {
		thing = stem + "ie"
	}
	return strconv.Itoa(n) + " " + thing + "s"
}
