package table

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// Roll is the tables of a cluster whose nodes agree, as what each node says of
// itself. It grows with the number of nodes, and the tables with its square.
type Roll struct {
	Members []Member `json:"members"`
	// Guests are the lines of servers that are not the sandbox's.
	Guests []string `json:"guests,omitempty"`
}

// Member is a node's own part of its table.
type Member struct {
	// Line lacks the slots that were open.
	Line string `json:"line"`
	Vars string `json:"vars"`
	// Alone says that it knew no other node.
	Alone bool `json:"alone,omitempty"`
}

var (
	openSlot  = regexp.MustCompile(` \[\d+-[<>]-\w+\]`)
	missingIP = regexp.MustCompile(`^(\S+) (:\d+@)`)
)

// Add takes in one node's table, and keeps none of its memory. ours reports whether an ID is that of a node of the sandbox.
func (r *Roll) Add(table []byte, ours func(id string) bool) error {
	own, _ := Owner(table)
	if own == "" {
		return errors.New("its nodes.conf does not say who it is")
	}
	member := Member{Alone: true}
	for line := range bytes.Lines(table) {
		line = bytes.TrimSpace(line)
		switch id, _, _ := bytes.Cut(line, []byte(" ")); string(id) {
		case "":
		case "vars":
			member.Vars = string(line)
		case own:
			member.Line = string(openSlot.ReplaceAll(line, nil))
		default:
			member.Alone = false
			if !ours(string(id)) && !slices.ContainsFunc(r.Guests, func(guest string) bool { return strings.HasPrefix(guest, string(id)) }) {
				r.Guests = append(r.Guests, string(line))
			}
		}
	}
	r.Members = append(r.Members, member)
	return nil
}

// Tables returns each member's table.
func (r *Roll) Tables() [][]byte {
	asSeen := make([]string, len(r.Members))
	for i, m := range r.Members {
		if !m.Alone {
			// A node learns its own IP from others, and may not have. Readdress corrects this one.
			asSeen[i] = missingIP.ReplaceAllString(strings.Replace(m.Line, " myself,", " ", 1), "$1 127.0.0.1$2") + "\n"
		}
	}
	tables := make([][]byte, len(r.Members))
	for i, m := range r.Members {
		text := m.Line + "\n"
		if !m.Alone {
			text += strings.Join(slices.Concat(asSeen[:i], asSeen[i+1:]), "")
			for _, guest := range r.Guests {
				text += guest + "\n"
			}
		}
		tables[i] = []byte(text + m.Vars + "\n")
	}
	return tables
}
