package fleet

import (
	"slices"
	"strings"
)

const idLength = 40

// idArgument returns the index of a command's node ID, or 0 if it takes none.
func idArgument(args []string) int {
	if len(args) < 3 || !strings.EqualFold(args[0], "cluster") {
		return 0
	}
	switch strings.ToLower(args[1]) {
	case "replicate", "forget", "replicas", "slaves", "count-failure-reports":
		return 2
	case "setslot":
		if len(args) > 4 {
			return 4
		}
	}
	return 0
}

// spellID replaces the name of a node with its ID, where a command to a member
// wants one. What is no name stays, for the node to refuse in its own words.
func (f *Fleet) spellID(to *member, args []string) []string {
	at := idArgument(args)
	if at == 0 || len(args[at]) == idLength {
		return args
	}
	var ids []string
	sv := f.Survey()
	if n, err := sv.Describe(f.Settings.ClientHost()).Find(args[at]); err == nil {
		ids = []string{n.ID}
	} else if len(args[at]) > len("65535") {
		// An ID that no node has any more is known only from the table that lists it.
		for _, b := range sv.At(to.port).View() {
			if strings.HasPrefix(b.ID, strings.ToLower(args[at])) {
				ids = append(ids, b.ID)
			}
		}
	}
	if len(ids) != 1 {
		return args
	}
	return slices.Concat(args[:at], ids, args[at+1:])
}
