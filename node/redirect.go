package node

import (
	"strconv"
	"strings"
)

// Redirect is a MOVED, or an ASK.
type Redirect struct {
	Ask  bool
	Slot int
	// Addr is as the node gave it: its host may be empty, or IPv6 without brackets.
	Addr string
	Port int
}

// Redirect returns where the reply sends the client, if it is a redirect.
func (r Reply) Redirect() (to Redirect, ok bool) {
	if r.Type != ErrorReply {
		return to, false
	}
	words := strings.Fields(r.Text)
	if len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" {
		return to, false
	}
	slot, slotErr := strconv.Atoi(words[1])
	port, portErr := strconv.Atoi(words[2][strings.LastIndexByte(words[2], ':')+1:])
	return Redirect{Ask: words[0] == "ASK", Slot: slot, Addr: words[2], Port: port}, slotErr == nil && portErr == nil
}
